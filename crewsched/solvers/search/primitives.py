"""Random numbers and stacks for compiled code, which cannot allocate."""

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.jit import inlined

# A stack is an array whose element 0 is its length.
Stack = NDArray[np.int32]


@inlined
def uniform(state: NDArray[np.uint64]) -> float:
    """The next number in [0, 1) from Marsaglia's xorshift generator."""
    bits = state[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state[0] = bits
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@inlined
def below(state: NDArray[np.uint64], limit: int) -> int:
    return int(uniform(state) * limit)


@inlined
def push(stack: Stack, value: int) -> None:
    stack[0] += 1
    stack[stack[0]] = value


@inlined
def holds(stack: Stack, value: int) -> bool:
    for slot in range(1, stack[0] + 1):  # noqa: SIM110 (Numba has no generators)
        if stack[slot] == value:
            return True
    return False


@inlined
def push_once(stack: Stack, value: int) -> None:
    if not holds(stack, value):
        push(stack, value)

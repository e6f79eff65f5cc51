"""A long storm's state, saved now and then so that opening it need not fold days of entries.

The log alone is the truth. A checkpoint counts only for the very entries and the very code that
made it, and is otherwise passed over.
"""

import hashlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from crewsched.storm.log.codec import decode_state, encode_state
from crewsched.storm.state import Storm

EVERY = 100  # entries
TOPIC = "checkpoint"


def of(storm: Storm, texts: Sequence[str]) -> str:
    """`texts` are the entries that `storm` is the fold of, as they are stored."""
    return f"{len(texts)} {_seal(texts)} {encode_state(storm)}"


def state_in(checkpoint: str, texts: Sequence[str]) -> Storm | None:
    match str(checkpoint).split(" ", 2):
        case [count, seal, state] if count.isdecimal() and seal == _seal(texts[: int(count)]):
            return decode_state(state)
    return None


def _seal(texts: Sequence[str]) -> str:
    return hashlib.sha256(_code() + "\n".join(texts).encode()).hexdigest()


@cache
def _code() -> bytes:
    package = Path(__file__).parents[2]
    files = sorted(path for part in ("model", "storm") for path in (package / part).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).digest()

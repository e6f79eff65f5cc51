"""Errors that a user can mend, and the checks that raise them."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real

MAX_MINUTES = 1_000_000


class InputError(ValueError):
    """Bad input. Each of `problems` is one plain sentence, fit to show to a user."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class FieldError(InputError):
    """A bad value in one field, so that a file reader can add the row and column."""

    def __init__(self, field: str, complaint: str) -> None:
        super().__init__(f"{field} {complaint}")
        self.field = field
        self.complaint = complaint


@contextmanager
def collecting(problems: list[str]) -> Iterator[None]:
    """Adds to `problems` in place of raising, so that they can all be reported at once."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def check_whole(field: str, value: object, low: int = 0, high: int = MAX_MINUTES) -> None:
    is_whole = type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))
    if not (is_whole and low <= value <= high):  # type: ignore[operator]
        raise FieldError(field, f"must be a whole number from {low:,} to {high:,}, not {value!r}")


def check_number(field: str, value: object, low: float, high: float) -> None:
    if not (isinstance(value, float | Real) and low <= float(value) <= high):
        raise FieldError(field, f"must be a number from {low:g} to {high:g}, not {value!r}")


def check_text(field: str, value: object, *, may_be_empty: bool = False) -> None:
    if not isinstance(value, str):
        raise FieldError(field, f"must be text, not {value!r}")
    if not (may_be_empty or value.strip()):
        raise FieldError(field, "must not be empty")


def check_choice(field: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        raise FieldError(field, f"must be one of {', '.join(choices)}, not {value!r}")

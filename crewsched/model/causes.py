"""What a fault's cause implies, such as that a wire down must be made safe within the hour."""

from dataclasses import dataclass, replace

from crewsched.model.errors import MAX_MINUTES, check_text, check_whole
from crewsched.model.fault import Fault


@dataclass(frozen=True, slots=True)
class CauseRule:
    """Such faults are due `within` so many minutes of being known, and have these `needs`."""

    within: int | None = None
    needs: str | None = None

    def __post_init__(self) -> None:
        if self.within is not None:
            check_whole("The minutes until a deadline", self.within)
        if self.needs is not None:
            check_text("needs", self.needs)

    def filling_in(self, fault: Fault, known_since: int) -> Fault:
        """What the fault says for itself stands."""
        due = fault.due_minute
        if due is None and self.within is not None:
            due = min(MAX_MINUTES, known_since + self.within)
        return replace(fault, due_minute=due, needs=fault.needs or self.needs)


def cause_key(cause: str) -> str:
    """What rules are kept by: letter case and spacing make no other cause."""
    return " ".join(cause.casefold().split())

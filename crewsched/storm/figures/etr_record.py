"""How the first ETRs of a storm have fared."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from crewsched.model.likely import Etr


class EtrRecord(NamedTuple):
    """Faults by where they ended against their first range.

    One that is still out counts as `late` once its range has passed, and until then as `open`.
    """

    early: int
    within: int
    late: int
    open: int

    @classmethod
    def of(cls, etrs: Iterable[Etr], restored: Mapping[str, int], now: int) -> "EtrRecord":
        """`restored` has only the faults that really are."""
        counts = dict.fromkeys(cls._fields, 0)
        for etr in etrs:
            if (minute := restored.get(etr.fault_id, now)) > etr.late:
                counts["late"] += 1
            elif etr.fault_id not in restored:
                counts["open"] += 1
            else:
                counts["early" if minute < etr.early else "within"] += 1
        return cls(**counts)

    @property
    def settled(self) -> int:
        return self.early + self.within + self.late

    def describe(self) -> str:
        hits = f"{self.within:,} of {self.settled:,} within their range"
        return f"{hits}; {self.early:,} early, {self.late:,} late"

"""How the first ETRs of a storm have fared."""

from collections.abc import Iterable, Mapping
from statistics import fmean, median
from typing import NamedTuple

from crewsched.model.likely import Etr
from crewsched.storm.state import Storm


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


class EtrScore(NamedTuple):
    """The share of faults back by their first ETR, and the median of its error in minutes."""

    share_back: float
    median_error: int


def against_the_utility(storm: Storm) -> tuple[EtrScore, EtrScore] | None:
    """Ours and the feed's, on the restored faults that had both.

    Ours is a range: it is kept by its late end, and errs from its median.
    """
    scored = [
        (ticket.back, ours, storm.clock.minute_of(theirs))
        for ticket in storm.tickets
        if ticket.back is not None and ticket.is_finished and not ticket.is_repeat
        if (ours := storm.first_etrs.get(ticket.id)) and (theirs := ticket.first_utility_etr)
        if storm.clock.minute_of(theirs) >= 0  # or it is from an old export, practised on
    ]

    def score(times: list[tuple[int, int, int]]) -> EtrScore:
        errors = (abs(back - expected) for back, expected, _ in times)
        return EtrScore(fmean(back <= latest for back, _, latest in times), round(median(errors)))

    if not scored:
        return None
    return (
        score([(back, etr.median, etr.late) for back, etr, _ in scored]),
        score([(back, etr, etr) for back, _, etr in scored]),
    )

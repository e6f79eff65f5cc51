"""The situation report: a table by area, and one printable page with the restoration curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from crewsched.files.exports.handout import Sheet
from crewsched.files.exports.pages import render
from crewsched.model import Clock

_WIDTH, _HEIGHT = 640, 170  # of the curve's plot
_AREAS_ON_A_PAGE = 22

Curve = Sequence[tuple[int, int]]


class Area(NamedTuple):
    """A town, a feeder or the like. `crews` are at its faults, or on their way."""

    name: str
    customers_out: int
    affected: int
    faults_left: int
    crews: int
    most_back: int | None  # the minute for 90% of those affected
    all_back: int | None


@dataclass(frozen=True, kw_only=True)
class Situation:
    """A storm's state, for managers and the public.

    `figures` are each a label, a value and a detail. The curves count customers out.
    """

    title: str
    provenance: str
    clock: Clock
    now: int
    figures: Sequence[tuple[str, str, str]]
    column: str
    areas: Sequence[Area]
    so_far: Curve
    expected: Curve
    counts_customers: bool

    def sheet(self) -> Sheet:
        def time(minute: int | None) -> datetime | None:
            return (
                None if minute is None else self.clock.at(minute).replace(second=0, microsecond=0)
            )

        header = "area customers_out customers_affected faults_left crews 90_percent_back all_back"
        return [tuple(header.split()), *((*area[:5], *map(time, area[5:])) for area in self.areas)]


def to_situation_report(situation: Situation) -> bytes:
    points = [*situation.so_far, *situation.expected]
    end, peak = max(60, points[-1][0]), max(1, *(out for _, out in points))

    def x(minute: int) -> float:
        return round(_WIDTH * minute / end, 1)

    def steps(curve: Curve) -> str:
        moves = [(x(minute), round(_HEIGHT * (1 - out / peak), 1)) for minute, out in curve]
        return "".join(f"H{a}V{b}" if index else f"M{a} {b}" for index, (a, b) in enumerate(moves))

    return render(
        Path(__file__).with_suffix(".html"),
        situation=situation,
        time=lambda minute: "Not known" if minute is None else situation.clock.label(minute),
        shown=situation.areas[:_AREAS_ON_A_PAGE],
        others=situation.areas[_AREAS_ON_A_PAGE:],
        plot={"width": _WIDTH, "height": _HEIGHT, "peak": peak},
        ticks={x(minute): label for minute, label in situation.clock.ticks(0, end).items()},
        steps=steps,
    ).encode()

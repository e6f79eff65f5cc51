"""The counterparts of the thesis's Tables 8 to 11."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from statistics import fmean
from typing import NamedTuple

from crewsched.files.exports.handout import Sheet
from crewsched.study.generator import Size
from crewsched.study.results import Entrant, Trial

METHODS: tuple[Entrant, ...] = ("exact1", "exact2", "heuristic", "search")
IN_PARTS: Entrant = "exact2 in parts"  # which a small scenario never is

_Row = Mapping[Entrant, Trial]
_Column = Callable[[_Row], float]


class StudyTable(NamedTuple):
    number: int
    title: str
    rows: Sheet  # a row per scenario, then the means


def tables(trials: Iterable[Trial]) -> list[StudyTable]:
    """Of the scenarios on which every method has run."""
    by_scenario: dict[tuple[Size, int], dict[Entrant, Trial]] = defaultdict(dict)
    for trial in trials:
        by_scenario[trial.size, trial.seed][trial.method] = trial

    def table(number: int, title: str, size: Size, columns: Mapping[str, _Column]) -> StudyTable:
        rows: dict[int | str, list[float]] = {
            seed: [column(row) for column in columns.values()]
            for (row_size, seed), row in sorted(by_scenario.items())
            if row_size == size and row.keys() >= {*METHODS}
        }
        if rows:
            rows["mean"] = list(map(fmean, zip(*rows.values(), strict=True)))
        body: Sheet = [(name, *(round(x, 2) for x in row)) for name, row in rows.items()]
        return StudyTable(number, title, [("scenario", *columns), *body])

    makespans = _each_method("makespan")
    small_gap = {"HEURISTIC over EXACT2 %": _gap("heuristic", "exact2")}
    bound: dict[str, _Column] = {
        "lower bound": lambda row: max(t.lower_bound for t in row.values())
    }
    large_gaps = {f"{m.upper()} %": _gap(m, "exact2", "heuristic") for m in METHODS}
    large = [
        row
        for (size, _), row in by_scenario.items()
        if size == "large" and row.keys() >= {*METHODS}
    ]
    if all(IN_PARTS in row for row in large):  # an earlier release's results have none
        bound[IN_PARTS.upper()] = lambda row: row[IN_PARTS].makespan
        large_gaps[f"{IN_PARTS.upper()} %"] = _gap(IN_PARTS, "exact2", "heuristic")
    return [
        table(8, "Restoration times, small scenarios (min)", "small", makespans | small_gap),
        table(9, "Execution times, small scenarios (s)", "small", _each_method("seconds")),
        table(10, "Restoration times, large scenarios (min)", "large", makespans | bound),
        table(
            11, "Gap to the better of EXACT2 and HEURISTIC, large scenarios", "large", large_gaps
        ),
    ]


def _each_method(field: str) -> dict[str, _Column]:
    def column(method: Entrant) -> _Column:
        return lambda row: getattr(row[method], field)

    return {method.upper(): column(method) for method in METHODS}


def _gap(method: Entrant, *references: Entrant) -> _Column:
    return lambda row: 100 * (row[method].makespan / min(row[m].makespan for m in references) - 1)

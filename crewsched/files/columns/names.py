"""How likely a column is to hold each field, by the words in its name alone."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from crewsched.files.columns import words as w
from crewsched.files.columns.words import Words, any_of, words

STANDARD_NAME = 100
NAMED_COORDINATE = 3  # the least likeness of a latitude or longitude that is more than an x or y
OUTAGES_OWN_ID, PLAIN_ID = 8, 6  # as in "Ticket #", and "id"
_Scorer = Callable[[Words], int]


def minutes_per_unit(name: str) -> float | None:
    named = [minutes for minutes, unit in w.UNITS.items() if words(name) & unit]
    return named[0] if named else None


def says_out(name: str) -> bool:
    return bool(words(name) & w.OUT)


def is_clock_time(name: str) -> bool:
    return _is_clock_time(words(name))


def _is_clock_time(found: Words) -> bool:
    if found & w.UNIT and found & {"complete", "completion"}:  # as in "hours to complete"
        return False
    return bool(found & w.CLOCK_TIME) or (found >= {"time", "of"} and not found & w.UNIT)


def _coordinate(own: Words, other: Words, axis: Words) -> _Scorer:
    def score(found: Words) -> int:
        if found & (other | w.BOX | any_of("term description text")):
            return 0
        if found & own:
            if found & any_of("crew truck vehicle substation"):
                return 1
            return NAMED_COORDINATE if found & w.CENTER else NAMED_COORDINATE + 1
        return 2 if found & axis else 0

    return score


def _fault_id(found: Words) -> int:
    if not found or found & (w.NOT_THE_FAULT | w.CUSTOMERS | w.OUT | {"count", "total"}):
        return 0
    if found & w.FAULT and found & w.NUMBER:
        return OUTAGES_OWN_ID
    if found <= w.NUMBER:
        return PLAIN_ID if "id" in found else 4
    if found <= w.FAULT:
        return 5
    if found in ({"object", "id"}, {"fid"}):  # a GIS's row number, which changes between exports
        return 1
    return 3 if found & {"id", "reference", "identifier"} else 0


def _customers(found: Words) -> int:
    if found & (w.NOT_A_COUNT | w.SUBSET) or found in ({"customer", "number"}, {"customer", "no"}):
        return 0
    is_out = found & w.OUT or found >= {"no", "power"} or found >= {"no", "supply"}
    if found & w.CUSTOMERS:
        if found & w.EVER:
            return 2
        return 7 if found & w.NOW else 6 if is_out else 4 if found & w.COUNT else 3
    plain = w.OUT | w.COUNT | w.NOW | any_of("of total confirmed predicted est estimated")
    if is_out and found <= plain:
        return 5 if found & (w.COUNT | w.NOW) else 3
    return int(found == {"ci"} or bool(is_out and found & w.COUNT) or "affected" in found)


def _repair(found: Words) -> int:
    if _is_clock_time(found) or found & (w.NOT_AN_ESTIMATE | w.CUSTOMERS):
        return 0
    if found & w.DURATION:
        qualified = (
            found & (w.UNIT | w.ESTIMATE | {"time", "duration", "dur"}) or found <= w.DURATION
        )
        return 0 if not qualified else 3 if found & (w.ESTIMATE | {"repair"}) else 2
    if found & w.ESTIMATE and (found & w.UNIT or found == {"estimate"}):
        return 2
    return int(bool(found) and found <= w.UNIT - {"h", "day", "hour", "minute"})


def _off_since(found: Words) -> int:
    if found & (w.ETR | w.BACK - {"on"} | w.UPDATED | w.POLLED | any_of("crew work eta")):
        return 0
    if found & w.BEGUN:
        return 2 if found & any_of("reported created creation logged raised seen planned") else 3
    return int(bool(found & w.FAULT and found & w.WHEN))


def _utility_etr(found: Words) -> int:
    if found & any_of("actual confidence start type") or (found & w.UPDATED and "eta" not in found):
        return 0
    earlier = bool(found & (w.EVER | {"auto", "previous", "planned"}))
    if found & w.ETR or (found & w.ESTIMATED and found & w.BACK):
        return 3 if earlier else 4
    if found & {"restoration", "restore"} or found == {"date", "on"}:
        return 2
    is_an_end = bool(
        found & w.WHEN and found & w.BACK - {"on"} and found <= w.WHEN | w.BACK - {"restored"}
    )
    return int(is_an_end or found >= {"repair", "time"} or found - w.UPDATED == {"eta"})


def _crew_status(found: Words) -> int:
    if not found & w.CREW or found & (
        w.NUMBER - {"code"} | w.COUNT | w.WHEN - {"on"} | w.ETR | {"eta"}
    ):
        return 0
    return 0 if not found & w.STATUS else 2 if found & {"description", "desc"} else 1


def _named(*names: str) -> _Scorer:
    """For fields that are known by a few whole names, the best first."""
    scores = {words(name): len(names) - rank for rank, name in enumerate(names)}
    return lambda found: scores.get(found, 0)


def _containing(wanted: Words, unless: str = "") -> _Scorer:
    unwanted = any_of(unless)

    def score(found: Words) -> int:
        if not found & wanted or found & unwanted:
            return 0
        return 2 if found <= wanted else 1

    return score


_SHAPES = any_of(
    "geometry geom position pos location loc coordinates coords point points polyline polygon "
    "polygons shape wkt gps lat latitude latlng latlon centroid center geo bbox bounds box extent"
)
_SCORERS: dict[str, _Scorer] = {
    "fault_id": _fault_id,
    "lat": _coordinate(w.LATITUDE, w.LONGITUDE, any_of("y northing")),
    "lon": _coordinate(w.LONGITUDE, w.LATITUDE, any_of("x easting")),
    "position": _containing(_SHAPES),
    "repair_minutes": _repair,
    "customers": _customers,
    "priority": _named("priority", "prio", "priority level", "outage priority", "fault priority"),
    "needs": _named(
        *("needs", "need", "skill", "skill needed", "skills needed", "required skill"),
        *("required skills", "truck type"),
    ),
    "upstream": lambda found: int(
        "upstream" in found and found <= w.FAULT | w.NUMBER | {"upstream"}
    ),
    "reported_minute": _named("reported minute", "reported minutes"),
    "after": _named("after fault", "after fault id"),
    "due_minute": _named("due minute", "due minutes"),
    "leaves_minute": _named("leaves minute", "leaves minutes", "leave minute"),
    "notes": _containing(any_of("notes note comments comment remarks")),
    "cause": _containing(w.CAUSE, unless="id"),
    "town": _containing(w.TOWN, unless="code id count"),
    "feeder": _containing(w.FEEDER, unless="count num"),
    "address": _containing(w.ADDRESS, unless="email id ip count"),
    "crew_status": _crew_status,
    "line_id": _named("line id"),
    "off_since": _off_since,
    "utility_etr": _utility_etr,
    "center_id": _named(
        *(f"{center} {number}" for number in ("id", "code", "") for center in sorted(w.CENTER)),
        "id",
    ),
    "name": _named("name", "center name", "centre name", "depot name"),
    "crews": _named("crews", "crew count", "crew qty", "number of crews", "num crews", "trucks"),
    "crew_id": _named("crew id", "crew", "crew name", "id"),
    "skills": _named("skills", "skill", "truck type"),
    "available_minute": _named("available minute", "available minutes"),
    "work_minutes": _named("work minutes", "work hours", "shift hours", "hours on"),
    "rest_minutes": _named("rest minutes", "rest hours", "hours off"),
    "clears_minute": _named("clears minute", "clear minute", "cleared minute"),
    "actual_minutes": _named("actual minutes", "actual hours", "actual", "actual duration"),
}


@lru_cache(maxsize=16_384)
def likeness(field: str, name: str) -> int:
    """0 if a column of this name does not hold `field`; otherwise, higher is likelier."""
    standard = re.sub(r"[\W_]+", "_", name[:200].casefold()) == field
    return STANDARD_NAME if standard else _SCORERS[field](words(name))


def ranked_columns(field: str, header: Sequence[str]) -> list[int]:
    """Those that may hold `field`, the likeliest first."""
    alike = [column for column, name in enumerate(header) if likeness(field, name)]
    return sorted(alike, key=lambda column: -likeness(field, header[column]))


def best_columns(field: str, header: Sequence[str]) -> list[int]:
    """The likeliest column for `field`: none, one, or several that tie."""
    scores = [likeness(field, name) for name in header]
    best = max(scores, default=0)
    return [column for column, score in enumerate(scores) if score == best > 0]


def header_likeness(cells: Sequence[str]) -> int:
    """How many fields a row names, leaving out those whose words, like "Street", occur in data."""
    is_of_lines = {"from_node", "to_node"} <= {cell.casefold() for cell in cells[:200]}
    if is_of_lines or (cells and cells[0].casefold() == "from"):
        return len(_SCORERS)
    names = [cell for cell in cells[:200] if len(cell) < 80 and words(cell)]
    fields = {max(_HEADINGS, key=lambda field: likeness(field, name)) for name in names}
    return sum(any(likeness(field, name) for name in names) for field in fields)


_HEADINGS = [
    field
    for field in _SCORERS
    if field
    not in ("after", "town", "feeder", "address", "crew_status", "off_since", "utility_etr")
    and field != "line_id"
]

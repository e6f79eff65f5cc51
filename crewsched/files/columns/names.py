"""Recognises what a column holds from the words in its name."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

Words = frozenset[str]
NAMED_COORDINATE = 3  # the least likeness of a latitude or longitude that is more than an x or y


def _any(text: str) -> Words:
    return frozenset(text.split())


_LATITUDE = _any("lat latitude latitud lati")
_LONGITUDE = _any("lon long lng longitude longitud longi")
_NUMBER = _any("id no nr num number ref reference key code identifier uid")
_FAULT = _any("fault outage ticket incident event order job case trouble wo tkt")
_NOT_THE_FAULT = _any(
    "crew truck center centre depot feeder circuit substation device transformer pole county zip "
    "region district upstream parent status cause type of"
)
_CUSTOMERS = _any(
    "customer customers cust custs cus consumers meters members premises accounts clients clientes "
    "people households homes"
)
_OUT = _any("affected impacted interrupted out off aff without")
_COUNT = _any("qty count number num no")
_NOT_A_COUNT = _any(
    "id name phone address type class notes minutes hours served percent pct masked calls restored "
    "critical priority medical"
)
_DURATION = _any("duration dur repair repairs fix")
_ESTIMATE = _any("est estimate estimated work labor labour job")
_CLOCK_TIME = _any(
    "etr etor ert eta ettr restoration restore restored date start end by at due complete "
    "completed completion finished"
)
_NOT_AN_ESTIMATE = _any("actual elapsed status type crew cost notes code id travel drive")
_UNITS = {  # minutes last, as "min" can also mean minimum
    60.0: _any("h hr hrs hour hours"),
    1440.0: _any("day days"),
    1 / 60: _any("sec secs seconds"),
    1.0: _any("min mins minute minutes"),
}
_UNIT = frozenset().union(*_UNITS.values())
_CENTER = _any("center centre depot yard base")

_VOCABULARY = frozenset().union(
    *(_LATITUDE, _LONGITUDE, _NUMBER, _FAULT, _NOT_THE_FAULT, _CUSTOMERS, _OUT, _COUNT, _UNIT),
    *(_NOT_A_COUNT, _DURATION, _ESTIMATE, _CLOCK_TIME, _NOT_AN_ESTIMATE, _CENTER),
    _any("gps geo dd deg coord location source total time object global x y crews reported"),
)


@lru_cache(maxsize=4096)
def words(name: str) -> Words:
    """Splits `custAffected`, `CUST_AFFECTED` and `custaffected` alike."""
    parts = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name[:200].replace("#", " no "))
    return frozenset(word for part in parts for word in _split_compound(part.lower()))


@lru_cache(maxsize=4096)
def _split_compound(part: str) -> tuple[str, ...]:
    if part not in _VOCABULARY:
        for cut in range(min(len(part) - 1, 12), 0, -1):
            if part[:cut] in _VOCABULARY:
                rest = _split_compound(part[cut:])
                if _VOCABULARY.issuperset(rest):
                    return (part[:cut], *rest)
        for word in ("latitude", "longitude", "customers", "duration"):
            if word in part:
                return (word, part.replace(word, ""))
    return (part,)


def minutes_per_unit(name: str) -> float | None:
    named = [minutes for minutes, unit in _UNITS.items() if words(name) & unit]
    return named[0] if named else None


def says_out(name: str) -> bool:
    return bool(words(name) & _OUT)


def is_clock_time(name: str) -> bool:
    return _is_clock_time(words(name))


def _is_clock_time(found: Words) -> bool:
    if found & _UNIT and found & {"complete", "completion"}:  # as in "hours to complete"
        return False
    return bool(found & _CLOCK_TIME) or (found >= {"time", "of"} and not found & _UNIT)


def _coordinate(own: Words, other: Words, axis: Words) -> Callable[[Words], int]:
    def score(found: Words) -> int:
        if found & other or found & _any("term description text"):
            return 0
        if found & own:
            elsewhere = found & _any("crew truck vehicle substation")
            return 1 if elsewhere else NAMED_COORDINATE if found & _CENTER else NAMED_COORDINATE + 1
        return 2 if found & axis else 0

    return score


def _fault_id(found: Words) -> int:
    if found & (_NOT_THE_FAULT | _CUSTOMERS | _OUT):
        return 0
    if found & _FAULT and found & _NUMBER:
        return 4
    if found and found <= _NUMBER:
        return 3 if "id" in found else 1
    return 2 if found and found <= _FAULT else int("id" in found)


def _customers(found: Words) -> int:
    if found & _NOT_A_COUNT or found in ({"customer", "number"}, {"customer", "no"}):
        return 0
    if found & _CUSTOMERS:
        return 5 if found & _OUT else 3 if found & _COUNT else 2
    if found & _OUT and found <= _OUT | _COUNT | {"of", "total"}:
        return 4 if found & _COUNT else 2
    return int(found == {"ci"} or bool(found & _OUT and found & _COUNT))


def _repair(found: Words) -> int:
    if _is_clock_time(found) or found & (_NOT_AN_ESTIMATE | _CUSTOMERS):
        return 0
    if found & _DURATION:
        qualified = found & (_UNIT | _ESTIMATE | {"time", "duration", "dur"}) or found <= _DURATION
        return 0 if not qualified else 3 if found & (_ESTIMATE | {"repair"}) else 2
    if found & _ESTIMATE and (found & _UNIT or found == {"estimate"}):
        return 2
    return int(bool(found) and found <= _UNIT - {"h", "day", "hour", "minute"})


def _named(*names: str) -> Callable[[Words], int]:
    """For fields that are known by a few whole names, the best first."""
    scores = {words(name): len(names) - rank for rank, name in enumerate(names)}
    return lambda found: scores.get(found, 0)


def _containing(wanted: str, unless: str = "") -> Callable[[Words], int]:
    def score(found: Words) -> int:
        if not found & _any(wanted) or found & _any(unless):
            return 0
        return 2 if found <= _any(wanted) else 1

    return score


_SCORERS: dict[str, Callable[[Words], int]] = {
    "fault_id": _fault_id,
    "lat": _coordinate(_LATITUDE, _LONGITUDE, _any("y northing")),
    "lon": _coordinate(_LONGITUDE, _LATITUDE, _any("x easting")),
    "position": _containing(
        "geometry geom position location coordinates coords point polyline polygon shape wkt gps "
        "lat latitude"
    ),
    "repair_minutes": _repair,
    "customers": _customers,
    "priority": _named("priority", "prio", "priority level", "outage priority", "fault priority"),
    "needs": _named(
        *("needs", "need", "skill", "skill needed", "skills needed", "required skill"),
        *("required skills", "truck type"),
    ),
    "upstream": lambda found: int("upstream" in found and found <= _FAULT | _NUMBER | {"upstream"}),
    "reported_minute": _named("reported minute", "reported minutes"),
    "notes": _containing("notes note comments comment remarks"),
    "cause": _containing("cause", unless="code id"),
    "center_id": _named(
        *(f"{center} {number}" for number in ("id", "code", "") for center in sorted(_CENTER)), "id"
    ),
    "name": _named("name", "center name", "centre name", "depot name"),
    "crews": _named("crews", "crew count", "crew qty", "number of crews", "num crews", "trucks"),
    "crew_id": _named("crew id", "crew", "crew name", "id"),
    "skills": _named("skills", "skill", "truck type"),
    "available_minute": _named("available minute", "available minutes"),
    "work_minutes": _named("work minutes", "work hours", "shift hours", "hours on"),
    "rest_minutes": _named("rest minutes", "rest hours", "hours off"),
    "actual_minutes": _named("actual minutes", "actual hours", "actual", "actual duration"),
}
_STANDARD_NAME = 100


@lru_cache(maxsize=16_384)
def likeness(field: str, name: str) -> int:
    """0 if a column of this name does not hold `field`; otherwise, higher is likelier."""
    standard = re.sub(r"[\W_]+", "_", name[:200].casefold()) == field
    return _STANDARD_NAME if standard else _SCORERS[field](words(name))


def best_columns(field: str, header: Sequence[str]) -> list[int]:
    """The likeliest column for `field`: none, one, or several that tie."""
    scores = [likeness(field, name) for name in header]
    best = max(scores, default=0)
    return [column for column, score in enumerate(scores) if score == best > 0]


def header_likeness(cells: Sequence[str]) -> int:
    if cells and cells[0].casefold() == "from":
        return len(_SCORERS)
    names = [cell for cell in cells[:200] if len(cell) < 80 and words(cell)]
    fields = {max(_SCORERS, key=lambda field: likeness(field, name)) for name in names}
    return sum(any(likeness(field, name) for name in names) for field in fields)

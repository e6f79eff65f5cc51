"""Inputs that several forms share."""

from collections.abc import Iterable
from datetime import datetime

import streamlit as st

from crewsched.files import cells
from crewsched.files.suspects import likely_duplicate, suspect_positions
from crewsched.model import OBJECTIVES, Center, Clock, Crew, Fault, InputError, Objective
from crewsched.model.fault import PRIORITY_NAMES
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Storm
from crewsched.ui.widgets.text import OBJECTIVE_NAMES

DURATION_HELP = "Such as 90, 1:30 or 1h 30m."


def minutes_from(text: str, what: str = "") -> int:
    try:
        return cells.typed_duration(text)
    except ValueError as error:
        raise InputError(f"{what}: {error}." if what else f"{error}.") from None


def doubt_once(storm: Storm, item: Fault | Center) -> None:
    """Refuses a far-away position, unless it is given twice."""
    suspects = suspect_positions([item], list(storm.centers.values()), "center")
    if suspects:
        _refuse_once(item, f"{next(iter(suspects))}. If that is right, press again.")


def doubt_duplicate_once(outlook: Outlook, fault: Fault) -> None:
    """Refuses a new fault beside an open one, unless it is given twice."""
    still_out = [f for id_, f in outlook.storm.faults.items() if id_ not in outlook.restored]
    if beside := likely_duplicate(fault, still_out):
        other, metres = beside
        _refuse_once(
            fault,
            f"this may be a duplicate of fault {other.fault_id}, which is open {metres} m away. "
            "If it is another, press again.",
        )


def _refuse_once(item: Fault | Center, why: str) -> None:
    raised = st.session_state.setdefault("doubts", set())
    if (doubt := (item.lat, item.lon, why)) not in raised:
        raised.add(doubt)
        raise InputError(f"Not saved: {why}")


def minute_input(label: str, clock: Clock, minute: int, key: str) -> int:
    """A clock time in the storm's zone, as a minute of the storm."""
    chosen = _time_input(label, clock, minute, key, _shown(clock, minute))
    return minute if chosen is None else chosen


def optional_minute_input(label: str, clock: Clock, minute: int | None, key: str) -> int | None:
    # Streamlit lets a value be cleared only if its widget began with none.
    st.session_state.setdefault(key, None if minute is None else _shown(clock, minute))
    return _time_input(label, clock, minute, key, None)


def _time_input(
    label: str, clock: Clock, minute: int | None, key: str, first: datetime | None
) -> int | None:
    chosen = st.datetime_input(label, first, key=key, step=900, format="YYYY-MM-DD")
    if not isinstance(chosen, datetime):
        return None
    is_unchanged = minute is not None and chosen == _shown(clock, minute)
    return minute if is_unchanged else max(0, clock.minute_showing(chosen))


def _shown(clock: Clock, minute: int) -> datetime:
    return clock.at(minute).replace(tzinfo=None, second=0, microsecond=0)


def position_input(
    labels: tuple[str, str], lat: float | None, lon: float | None, key: str
) -> tuple[float | None, float | None]:
    """Either may be left empty."""
    for name, degrees in (("lat", lat), ("lon", lon)):
        st.session_state.setdefault(f"{key}/{name}", degrees)
    left, right = st.columns(2)
    return (
        left.number_input(labels[0], -90.0, 90.0, None, format="%.5f", key=f"{key}/lat"),
        right.number_input(labels[1], -180.0, 180.0, None, format="%.5f", key=f"{key}/lon"),
    )


def priority_input(priority: int, key: str) -> int:
    levels = list(PRIORITY_NAMES)
    return st.selectbox("Priority", levels, levels.index(priority), PRIORITY_NAMES.__getitem__, key)


def aim_input(objective: Objective, key: str) -> Objective:
    captions = (
        "End the last repair as early as possible",
        "Fewest customer-minutes without power",
        "Customers first, ending at most 5% later",
    )
    index, name = OBJECTIVES.index(objective), OBJECTIVE_NAMES.__getitem__
    return st.radio("Aim, after priorities", OBJECTIVES, index, name, key, captions=captions)


def known_skills(faults: Iterable[Fault], crews: Iterable[Crew]) -> list[str]:
    needed = {skill for fault in faults for skill in fault.skills}
    return sorted(needed.union(*(crew.skills for crew in crews)))

"""Inputs that several forms share."""

from collections.abc import Iterable
from datetime import datetime

import streamlit as st

from crewsched.files import cells
from crewsched.model import Clock, Crew, Fault, InputError
from crewsched.model.fault import PRIORITY_NAMES

DURATION_HELP = "Such as 90, 1:30 or 1h 30m."


def minutes_from(text: str, what: str = "") -> int:
    try:
        return cells.duration(text.strip())
    except ValueError as error:
        raise InputError(f"{what}: {error}." if what else f"{error}.") from None


def minute_input(label: str, clock: Clock, minute: int, key: str) -> int:
    """A clock time in the storm's zone, as a minute of the storm."""
    shown = clock.at(minute).replace(tzinfo=None, second=0, microsecond=0)
    chosen = st.datetime_input(label, shown, key=key, step=900, format="YYYY-MM-DD")
    if not isinstance(chosen, datetime) or chosen == shown:
        return minute
    return max(0, clock.minute_of(Clock(chosen.replace(second=59), clock.zone).start))


def priority_input(priority: int, key: str) -> int:
    levels = list(PRIORITY_NAMES)
    return st.selectbox("Priority", levels, levels.index(priority), PRIORITY_NAMES.__getitem__, key)


def known_skills(faults: Iterable[Fault], crews: Iterable[Crew]) -> list[str]:
    needed = {fault.needs for fault in faults if fault.needs}
    return sorted(needed.union(*(crew.skills for crew in crews)))

"""Carries out what the console asks for. It sends a request until it is answered."""

import threading
from typing import Any

import streamlit as st

from crewsched.model import InputError
from crewsched.model.wording import shift_label
from crewsched.server import resources
from crewsched.storm.events import Undone, bulk_faults
from crewsched.storm.log.journal import ConflictError
from crewsched.storm.log.store import Change
from crewsched.storm.outlook import Outlook
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.selection import Selection, select
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import minutes_from

_ANSWERS, _TURN = "console_answers", "console_turn"
_SENT_BACK = 100

Request = dict[str, Any]
Answer = dict[str, Any]


def answers() -> dict[str, Answer]:
    return dict(list(st.session_state.get(_ANSWERS, {}).items())[-_SENT_BACK:])


def answer(view: View, requests: list[Request] | None) -> None:
    given = st.session_state.setdefault(_ANSWERS, {})
    # After a lost connection, a run with the same requests may start while this one is saving.
    with st.session_state.setdefault(_TURN, threading.Lock()):
        for request in requests or ():
            if request["id"] not in given:
                given[request["id"]] = _answer(view, request)


def _answer(view: View, request: Request) -> Answer:
    try:
        return _carry_out(view, request)
    except ConflictError as error:
        return {"problem": f"{error} Do it again to replace theirs."}
    except InputError as error:
        return {"problem": " ".join(error.problems[:3])}


def _carry_out(view: View, request: Request) -> Answer:
    match request:
        case {"kind": "select", "fault": str(fault_id)}:
            select(Selection("Fault", fault_id))
        case {"kind": "select", "crew": str(crew_id)}:
            select(Selection("Crew", crew_id))
        case {"kind": "point", "point": [lat, lon]}:
            st.session_state[keys.NEW_FAULT_AT] = float(lat), float(lon)
        case {"seen": int(seen)}:
            before = resources.outlook(view.desk.name)
            entry = view.record(_change(before, request), max(0, seen))
            later = resources.outlook(view.desk.name).plan.makespan - before.plan.makespan
            message = f"{entry.describe()}. The storm ends {shift_label(later)}."
            return {"message": message, "undo": entry.number if entry.may_be_undone else None}
    return {}


def _change(outlook: Outlook, request: Request) -> Change:
    storm = outlook.storm
    match request:
        case {"kind": "undo", "number": int(number)}:
            return Undone(number)
        case {"kind": "estimate" | "remaining" as kind, "texts": list(texts)}:
            minutes = {
                id_: minutes_from(text, f"Fault {id_}" * (len(texts) > 1)) for id_, text in texts
            }
            if kind == "remaining":
                minutes = {
                    id_: outlook.total_for_remaining(id_, left) for id_, left in minutes.items()
                }
            return bulk_faults.estimates(storm, minutes)
        case {"kind": "estimates", "faults": list(ids), "value": str(text)}:
            return bulk_faults.one_estimate(storm, ids, text)
        case {"kind": "priority", "faults": list(ids), "value": "1" | "2" | "3" as level}:
            return bulk_faults.priority(storm, ids, int(level))
        case {"kind": "needs", "faults": list(ids), "value": str(text)}:
            return bulk_faults.skill(storm, ids, text)
        case {"kind": "move", "faults": list(ids), "value": str(crew_id)}:
            return bulk_faults.moving(storm, ids, crew_id)
        case {"kind": "finished", "faults": list(ids)}:
            return lambda latest: bulk_faults.finishing(latest, ids)
        case {"kind": "cancel", "faults": list(ids)}:
            return bulk_faults.cancelling(storm, ids)
    raise InputError("This page is out of date. Reload it.")

"""Streamlit's own editor drops what is being typed when its data changes, and cannot put a
message beside a cell. This table keeps drafts, and sends each edit until it is answered."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from crewsched.model import InputError, duration_label
from crewsched.model.fault import NORMAL, PRIORITY_NAMES
from crewsched.server import resources
from crewsched.storm import events
from crewsched.storm.journal import ConflictError
from crewsched.ui.visitor.selection import Selection, select
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.components import mount
from crewsched.ui.widgets.fields import minutes_from
from crewsched.ui.widgets.text import STATUS_NAMES, shift_label

_ANSWERS = "table_answers"
_ANSWERS_KEPT = 200


def fault_table(view: View, fault_ids: Sequence[str], selected: str | None) -> None:
    key = f"table_{view.desk.name.encode().hex()}"
    data = {
        "rows": [_row(view, fault_id) for fault_id in fault_ids],
        "selected": selected,
        "revision": view.storm.revision,
        "readOnly": view.read_only,
        "answers": st.session_state.get(_ANSWERS, {}),
    }
    mount(
        "table",
        data=data,
        key=key,
        on_requests_change=lambda: _answer(view, st.session_state[key]["requests"]),
    )


def _row(view: View, fault_id: str) -> dict[str, Any]:
    outlook, clock, fault = view.outlook, view.storm.clock, view.storm.faults[fault_id]
    job, status = outlook.plan.job_of.get(fault_id), outlook.status(fault_id)
    restored, likely = outlook.forecast.etrs.get(fault_id), outlook.forecast.restored.get(fault_id)
    bounds = (likely.early, likely.late) if likely and likely.early != likely.late else ()
    return {
        "id": fault_id,
        "priority": PRIORITY_NAMES[fault.priority] if fault.priority < NORMAL else "",
        "status": status,
        "statusName": STATUS_NAMES[status],
        "crew": f"{job.crew_id}{' (pinned)' * (fault_id in view.storm.pins)}" if job else "",
        "customers": f"{fault.customers:,}",
        "restored": "" if restored is None else clock.label(restored),
        "likely": " to ".join(map(clock.label, bounds)),
        "estimate": str(fault.repair_minutes),
        "hours": "assumed" if fault.assumed else duration_label(fault.repair_minutes),
    }


def _answer(view: View, requests: list[dict[str, Any]] | None) -> None:
    answers = st.session_state.setdefault(_ANSWERS, {})
    for request in requests or ():
        if request["id"] not in answers:
            try:
                answers[request["id"]] = {"saved": True, "message": _carry_out(view, request)}
            except ConflictError as error:
                answers[request["id"]] = {"message": f"{error} Press Enter to replace it, or Esc."}
            except InputError as error:
                answers[request["id"]] = {"message": str(error)}
    for old in list(answers)[:-_ANSWERS_KEPT]:
        del answers[old]


def _carry_out(view: View, request: dict[str, Any]) -> str:
    fault_id, kind = str(request["fault"]), request["kind"]
    if kind == "select":
        select(Selection("Fault", fault_id))
        return ""
    before = resources.outlook(view.desk.name)
    event: events.AnyEvent
    if kind == "finished":
        event = events.Finished(fault_id)
    else:
        minutes = minutes_from(str(request["text"]))
        total = before.total_for_remaining(fault_id, minutes) if kind == "remaining" else minutes
        event = events.EstimateRevised(fault_id, total)
    view.record(event, max(0, int(request["seen"])))
    later = resources.outlook(view.desk.name).plan.makespan - before.plan.makespan
    return f"Saved. The storm ends {shift_label(later)}."

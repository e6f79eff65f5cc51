"""Draws a crew's page."""

import secrets
from pathlib import Path

from crewsched.files.exports.pages import render
from crewsched.room.crew_links import CrewLink
from crewsched.server.phone.reports import LONGEST_NOTE, MORE_MINUTES
from crewsched.storm.state import Storm

_TEMPLATE = Path(__file__).with_suffix(".html")
_TAKE_BACK_MINUTES = 120


def crew_page(storm: Storm, link: CrewLink, refusal: str = "") -> str:
    state, page = storm.crew(link.crew_id), secrets.token_hex(8)
    ids = [*([state.current.fault_id] if state.current else []), *state.queue]
    faults = [
        storm.faults[id_] for id_ in ids[:2] if storm.faults[id_].reported_minute <= storm.now
    ]
    last = state.done[-1] if state.done else None
    finished = last if last and storm.now - last.finish <= _TAKE_BACK_MINUTES else None

    def form(fault_id: str) -> dict[str, str]:
        fault = fault_id.encode().hex()  # so that an id with a line break in it survives
        return {"fault": fault, "page": page, "seal": link.seal(fault, page)}

    return render(
        _TEMPLATE,
        more_minutes=MORE_MINUTES,
        longest_note=LONGEST_NOTE,
        storm=storm,
        state=state,
        faults=faults,
        finished=finished,
        form=form,
        refusal=refusal,
    )


def notice_page(notice: str) -> str:
    return render(_TEMPLATE, notice=notice)

"""Draws a crew's page."""

import secrets
from pathlib import Path

from crewsched.files.exports.pages import render
from crewsched.room.crew_links import CrewLink
from crewsched.server.phone.reports import LONGEST_NOTE, MORE_MINUTES
from crewsched.storm.state import Storm

_TEMPLATE = Path(__file__).with_suffix(".html")


def crew_page(storm: Storm, link: CrewLink, refusal: str = "") -> str:
    state, page = storm.crew(link.crew_id), secrets.token_hex(8)
    ids = [*([state.current.fault_id] if state.current else []), *state.queue]
    faults = [
        storm.faults[id_] for id_ in ids[:2] if storm.faults[id_].reported_minute <= storm.now
    ]
    # In hexadecimal, an id with a line break in it survives the form.
    fault = faults[0].fault_id.encode().hex() if faults else ""
    return render(
        _TEMPLATE,
        more_minutes=MORE_MINUTES,
        longest_note=LONGEST_NOTE,
        storm=storm,
        state=state,
        faults=faults,
        form={"fault": fault, "page": page, "seal": link.seal(fault, page)},
        refusal=refusal,
    )


def notice_page(notice: str) -> str:
    return render(_TEMPLATE, notice=notice)

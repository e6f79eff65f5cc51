"""Draws a crew's page."""

import base64
import hashlib
import secrets
from pathlib import Path

from crewsched.files.exports.pages import render
from crewsched.room.crew_links import CrewLink
from crewsched.server.phone.briefing import Briefing
from crewsched.server.phone.reports import LONGEST_NOTE, MORE_MINUTES
from crewsched.storm.state import Storm

_TEMPLATE = Path(__file__).with_suffix(".html")
_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
SCRIPT_DIGEST = base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()
WORKER = Path(__file__).with_name("worker.js").read_text("utf-8")


def crew_page(storm: Storm, link: CrewLink, refusal: str = "") -> str:
    page = secrets.token_hex(8)

    def form(fault_id: str) -> dict[str, str]:
        fault = fault_id.encode().hex()  # so that an id with a line break in it survives
        return {"fault": fault, "page": page, "seal": link.seal(fault, page)}

    return render(
        _TEMPLATE,
        more_minutes=MORE_MINUTES,
        longest_note=LONGEST_NOTE,
        storm=storm,
        crew_id=link.crew_id,
        briefing=Briefing.of(storm, link.crew_id),
        form=form,
        refusal=refusal,
        script=_SCRIPT,
    )


def notice_page(notice: str) -> str:
    return render(_TEMPLATE, notice=notice)

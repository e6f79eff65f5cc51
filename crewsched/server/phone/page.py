"""Draws a crew's page."""

import secrets
from functools import cache
from importlib.resources import files

import jinja2

from crewsched.model import duration_label
from crewsched.model.fault import NORMAL, PRIORITY_NAMES
from crewsched.room.crew_links import CrewLink
from crewsched.server.phone.reports import LONGEST_NOTE, MORE_MINUTES
from crewsched.storm.state import Storm


def crew_page(storm: Storm, link: CrewLink, refusal: str = "") -> str:
    state, page = storm.crew(link.crew_id), secrets.token_hex(8)
    ids = [*([state.current.fault_id] if state.current else []), *state.queue]
    faults = [
        storm.faults[id_] for id_ in ids[:2] if storm.faults[id_].reported_minute <= storm.now
    ]
    # In hexadecimal, an id with a line break in it survives the form.
    fault = faults[0].fault_id.encode().hex() if faults else ""
    return _template().render(
        storm=storm,
        state=state,
        faults=faults,
        form={"fault": fault, "page": page, "seal": link.seal(fault, page)},
        refusal=refusal,
    )


def notice_page(notice: str) -> str:
    return _template().render(notice=notice)


@cache
def _template() -> jinja2.Template:
    source = files(__package__).joinpath("page.html").read_text("utf-8")
    template: jinja2.Template = jinja2.Template(
        source, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    template.globals.update(
        duration=duration_label,
        urgency={level: name for level, name in PRIORITY_NAMES.items() if level < NORMAL},
        more_minutes=MORE_MINUTES,
        longest_note=LONGEST_NOTE,
    )
    return template

"""Turns a form from a crew's page into an event."""

import hmac
from collections.abc import Mapping
from contextlib import suppress
from typing import get_args

from crewsched.model import InputError
from crewsched.room.crew_links import CrewLink
from crewsched.server import resources
from crewsched.storm.desk import Desk
from crewsched.storm.events import OrderAcknowledged, after
from crewsched.storm.events.phones import CrewReported, ReportSetAside, Said, weighed
from crewsched.storm.state import Storm

MORE_MINUTES = (30, 60, 120, 240)
LONGEST_NOTE = 200
_MOST_DIGITS = 7  # of the seconds for which a report was kept
_NOT_OURS = "That report did not come from this page."


class _HeardAlreadyError(Exception):
    pass


def record_report(desk: Desk, link: CrewLink, form: Mapping[str, str]) -> None:
    fault, page, seal = (form.get(name, "") for name in ("fault", "page", "seal"))
    if not hmac.compare_digest(seal.encode(), link.seal(fault, page).encode()):
        raise InputError(_NOT_OURS)
    fault_id, (said, _, more) = bytes.fromhex(fault).decode(), form.get("said", "").partition(":")
    if said == "acknowledged":
        _acknowledge(desk, OrderAcknowledged(link.crew_id, fault_id, minutes_ago(form)))
        return
    choices = list(map(str, MORE_MINUTES)) if said == "delayed" else [""]
    kind = next((kind for kind in get_args(Said) if kind == said), None)
    if not (kind and more in choices):
        raise InputError(_NOT_OURS)
    note = " ".join(form.get("note", "").split())[:LONGEST_NOTE] if said == "declined" else ""
    receipt = link.seal(fault, page, said, more, *filter(None, [form.get("tap")]))
    ago = minutes_ago(form)
    _report(desk, CrewReported(fault_id, link.crew_id, kind, receipt, int(more or 0), note, ago))


def minutes_ago(form: Mapping[str, str]) -> int:
    """A phone tells how long ago, and not when, so its clock need not be right."""
    seconds = form.get("ago", "")
    is_number = seconds.isascii() and seconds.isdigit() and len(seconds) <= _MOST_DIGITS
    return resources.pace.minutes_in(int(seconds)) if is_number else 0


def _acknowledge(desk: Desk, word: OrderAcknowledged) -> None:
    """If the order has changed since, the page shows the new one."""
    storm = desk.store.storm(desk.name)
    if after(storm, word).crew(word.crew_id) != storm.crew(word.crew_id):
        desk.store.record(desk.name, word, desk.author)


def _report(desk: Desk, report: CrewReported) -> None:
    heard: list[CrewReported | ReportSetAside] = []

    def once(storm: Storm) -> CrewReported | ReportSetAside:
        if report.receipt in storm.receipts:
            raise _HeardAlreadyError
        heard.append(weighed(storm, report))
        return heard[0]

    with suppress(_HeardAlreadyError):
        desk.record(once)
    if heard and isinstance(heard[0], ReportSetAside):
        raise InputError(heard[0].why)

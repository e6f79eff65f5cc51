"""Turns a form from a crew's page into an event."""

import hmac
from collections.abc import Mapping
from contextlib import suppress
from typing import get_args

from crewsched.model import InputError
from crewsched.room.crew_links import CrewLink
from crewsched.storm.desk import Desk
from crewsched.storm.events.phones import CrewReported, ReportSetAside, Said, weighed
from crewsched.storm.state import Storm

MORE_MINUTES = (30, 60, 120, 240)
LONGEST_NOTE = 200


class _HeardAlreadyError(Exception):
    pass


def record_report(desk: Desk, link: CrewLink, form: Mapping[str, str]) -> None:
    fault_id, page, seal = (form.get(name, "") for name in ("fault", "page", "seal"))
    said, _, more = form.get("said", "").partition(":")
    sealed = hmac.compare_digest(seal.encode(), link.seal(fault_id, page).encode())
    choices = list(map(str, MORE_MINUTES)) if said == "delayed" else [""]
    kind = next((kind for kind in get_args(Said) if kind == said), None)
    if not (sealed and kind and more in choices):
        raise InputError("That report did not come from this page.")
    note = " ".join(form.get("note", "").split())[:LONGEST_NOTE] if said == "declined" else ""
    receipt = link.seal(fault_id, page, said, more)
    report = CrewReported(
        bytes.fromhex(fault_id).decode(), link.crew_id, kind, receipt, int(more or 0), note
    )

    heard: list[CrewReported | ReportSetAside] = []

    def once(storm: Storm) -> CrewReported | ReportSetAside:
        if receipt in storm.receipts:
            raise _HeardAlreadyError
        heard.append(weighed(storm, report))
        return heard[0]

    with suppress(_HeardAlreadyError):
        desk.record(once)
    if heard and isinstance(heard[0], ReportSetAside):
        raise InputError(heard[0].why)

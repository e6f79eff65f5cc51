"""One change to many faults. Those that it cannot apply to are left out, and counted."""

import re
from collections.abc import Callable, Mapping, Sequence

from crewsched.files import cells
from crewsched.model import InputError, count_label, duration_label
from crewsched.model.errors import check_whole
from crewsched.model.fault import CRITICAL, NORMAL, PRIORITY_NAMES
from crewsched.storm import events
from crewsched.storm.events.several import Part, Several
from crewsched.storm.state import Storm

_FACTOR = re.compile(r"[x*\N{MULTIPLICATION SIGN}]\s*(\d{1,3}(?:[.,]\d+)?)", re.IGNORECASE)


def estimates(storm: Storm, minutes: Mapping[str, int], what: str = "") -> events.AnyEvent:
    what = what or "Set the estimates of {}"
    return _for_each(
        storm, list(minutes), what, lambda id_: events.EstimateRevised(id_, minutes[id_])
    )


def one_estimate(storm: Storm, fault_ids: Sequence[str], text: str) -> events.AnyEvent:
    """`text` is a duration, or a factor such as x1.5."""
    if scaling := _FACTOR.fullmatch(text.strip()):
        factor = float(scaling[1].replace(",", "."))
        old = {
            id_: storm.faults[id_].repair_minutes if id_ in storm.faults else 0 for id_ in fault_ids
        }
        scaled = {id_: round(factor * minutes) for id_, minutes in old.items()}
        return estimates(storm, scaled, f"Scaled the estimates of {{}} by {factor:g}")
    try:
        minutes = cells.typed_duration(text)
    except ValueError as error:
        raise InputError(f"{error}. To scale them, type a factor such as x1.5.") from None
    what = f"Set the estimates of {{}} to {duration_label(minutes)}"
    return estimates(storm, dict.fromkeys(fault_ids, minutes), what)


def priority(storm: Storm, fault_ids: Sequence[str], level: int) -> events.AnyEvent:
    check_whole("priority", level, CRITICAL, NORMAL)
    what = f"Gave {{}} {PRIORITY_NAMES[level].lower()} priority"
    return _for_each(
        storm, fault_ids, what, lambda id_: events.FaultEdited(id_, {"priority": level})
    )


def skill(storm: Storm, fault_ids: Sequence[str], text: str) -> events.AnyEvent:
    needs = None if cells.is_blank(text) else text
    what = f"Made {{}} need {needs or 'no skill'}"
    return _for_each(storm, fault_ids, what, lambda id_: events.FaultEdited(id_, {"needs": needs}))


def moving(storm: Storm, fault_ids: Sequence[str], crew_id: str) -> events.AnyEvent:
    """To the end of its queue, pinned to the crew. A re-plan finds their best order."""
    state = storm.crew(crew_id)
    end = len(state.queue) + len(fault_ids)

    def move(fault_id: str) -> Part | None:
        possible = storm.is_waiting(fault_id) and state.crew.can_repair(storm.faults[fault_id])
        return events.FaultMoved(fault_id, crew_id, end, "crew") if possible else None

    why = "finished, begun, or not for that crew"
    return _for_each(storm, fault_ids, f"Pinned {{}} to crew {crew_id}", move, why)


def finishing(storm: Storm, fault_ids: Sequence[str]) -> events.AnyEvent:
    return _for_each(
        storm, fault_ids, "Marked {} finished", lambda id_: events.finishing(storm, id_)
    )


def cancelling(storm: Storm, fault_ids: Sequence[str]) -> events.AnyEvent:
    return _for_each(storm, fault_ids, "Cancelled {}", events.FaultCancelled)


def _for_each(
    storm: Storm,
    fault_ids: Sequence[str],
    what: str,
    change: Callable[[str], Part | None],
    why_not: str = "already over",
) -> events.AnyEvent:
    ids = list(dict.fromkeys(fault_ids))
    for fault_id in ids:
        if not storm.ticket(fault_id).is_in_plan and len(ids) == 1:
            storm.open_ticket(fault_id)  # raises, and says how it ended
    parts = [part for part in map(change, filter(storm.is_open, ids)) if part]
    if not parts:
        raise InputError(
            f"Nothing was changed: {'it is' if len(ids) == 1 else 'they are'} {why_not}."
        )
    if len(ids) == 1:
        return parts[0]
    summary = what.replace("{}", count_label(len(parts), "fault"), 1)
    left_out = f", leaving out {len(ids) - len(parts):,} {why_not}" if len(parts) < len(ids) else ""
    return Several(summary + left_out, tuple(parts))

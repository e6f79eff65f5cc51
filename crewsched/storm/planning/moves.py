"""What one plan changes against another: the stops that move, and each crew's news in words."""

from collections import defaultdict
from collections.abc import Mapping
from difflib import SequenceMatcher
from typing import NamedTuple

from crewsched.model import Clock, Plan, Routes, first_few
from crewsched.model.wording import shift_label

_NAMED = 6
_ALWAYS_MARKED = 5


class Move(NamedTuple):
    """Where a stop was: with which crew, if any, and from when until when, if that is known."""

    old_crew: str | None
    old_span: tuple[int, int] | None = None


def moves_between(before: Plan, after: Plan) -> dict[str, Move]:
    """By fault id. A stop that only follows others to a new time has not moved."""
    moves, old_routes = {}, before.routes
    for crew_id, route in after.routes.items():
        matcher = SequenceMatcher(None, old_routes.get(crew_id, []), route, autojunk=False)
        stayed = {
            id_ for _, at, size in matcher.get_matching_blocks() for id_ in route[at : at + size]
        }
        for fault_id in (fault_id for fault_id in route if fault_id not in stayed):
            old = before.job_of.get(fault_id)
            moves[fault_id] = Move(old.crew_id, (old.start, old.finish)) if old else Move(None)
    return moves


def is_mostly_new(moves: Mapping[str, Move], waiting: Routes) -> bool:
    """Whether so much has moved that marking each move would say nothing."""
    return len(moves) > max(_ALWAYS_MARKED, sum(map(len, waiting.values())) / 2)


def changes_in_words(before: Plan, after: Plan, clock: Clock) -> dict[str, str]:
    """For each crew whose stops change."""
    takes, gives, reorders = (defaultdict[str, list[str]](list) for _ in range(3))
    for fault_id, (old_crew, _) in moves_between(before, after).items():
        crew_id = after.job_of[fault_id].crew_id
        if old_crew == crew_id:
            earlier = after.job_of[fault_id].start < before.job_of[fault_id].start
            reorders[crew_id].append(f"{fault_id} {'earlier' if earlier else 'later'}")
        else:
            takes[crew_id].append(f"{fault_id} from {old_crew}" if old_crew else fault_id)
            gives[old_crew or ""].append(f"{fault_id} to {crew_id}")
    verbs: Mapping[str, Mapping[str, list[str]]] = {
        "takes": takes,
        "gives": gives,
        "does": reorders,
    }
    sentences = {}
    for crew_id, jobs in after.jobs.items():
        news = [
            f"{verb} {first_few(by[crew_id], _NAMED)}"
            for verb, by in verbs.items()
            if crew_id in by
        ]
        if news:
            end, old_jobs = "It has nothing left", before.jobs.get(crew_id)
            if jobs:
                shift = (
                    f", {shift_label(jobs[-1].finish - old_jobs[-1].finish)}" if old_jobs else ""
                )
                end = f"Done {clock.label(jobs[-1].finish)}{shift}"
            sentences[crew_id] = f"{'; '.join(news)}. {end}."
    return sentences

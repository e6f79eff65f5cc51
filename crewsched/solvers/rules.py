"""Lets a method refuse, by name, the rules that it cannot honour."""

from collections.abc import Callable

import numpy as np

from crewsched.model import InputError, Problem
from crewsched.model.travel import IMPASSABLE
from crewsched.solvers.arrays import Arrays

Rule = Callable[[Problem], str | None]
"""Gives the rule's name if the problem uses it."""


class UnsupportedError(InputError):
    """The chosen method cannot plan this problem; the search can."""


def priorities(problem: Problem) -> str | None:
    return "priorities" if problem.has_priorities else None


def customer_objectives(problem: Problem) -> str | None:
    return None if problem.objective == "makespan" else f"the {problem.objective} objective"


def shifts(problem: Problem) -> str | None:
    return "shifts" if any(start.crew.shift for start in problem.starts) else None


def late_reports(problem: Problem) -> str | None:
    first_free = min((start.minute for start in problem.starts), default=0)
    if any(fault.reported_minute > first_free for fault in problem.open_faults):
        return "faults reported later (reported_minute)"
    return None


def stages(problem: Problem) -> str | None:
    waiting = (fault for fault in problem.open_faults if fault.after in problem.faults)
    first_free = min((start.minute for start in problem.starts), default=0)
    if any(problem.settled.get(str(fault.after), first_free + 1) > first_free for fault in waiting):
        return "stages (after)"
    return None


def deadlines(problem: Problem) -> str | None:
    return "deadlines (due_minute)" if problem.deadlines else None


def leaving(problem: Problem) -> str | None:
    leaves = any(start.crew.leaves_minute is not None for start in problem.starts)
    return "crews that leave (leaves_minute)" if leaves else None


NOT_IN_THE_THESIS = (priorities, customer_objectives, stages, deadlines, leaving)


def refuse(method: str, problem: Problem, *rules: Rule) -> None:
    if used := [name for rule in rules if (name := rule(problem))]:
        raise UnsupportedError(f"{method} cannot honour {' or '.join(used)}. Use the search.")


def refuse_dead_ends(method: str, arrays: Arrays) -> None:
    """The thesis's methods take it that a crew can drive between any two of its places."""
    if not arrays.problem.travel.has_gaps:
        return
    for crew, *_ in arrays.interchangeable_crews:
        faults = np.flatnonzero(arrays.allowed[:, crew]).tolist()
        ends = [*faults, arrays.home_node[crew]] if arrays.problem.return_to_center else faults
        if (
            ends
            and (arrays.drive[np.ix_([*faults, arrays.start_node[crew]], ends)] >= IMPASSABLE).any()
        ):
            raise UnsupportedError(
                f"{method} cannot honour faults with no way between them. Use the search."
            )

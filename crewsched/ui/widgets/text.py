"""Wording, and keeping users' text from being read as markup."""

import re
from collections.abc import Iterator, Sequence

import streamlit as st

from crewsched.model import Plan, Problem
from crewsched.model.fault import CRITICAL, HIGH, TEXT_FACTS
from crewsched.model.outage import mean_restored
from crewsched.model.wording import shift_label

OBJECTIVE_NAMES = {
    "makespan": "Finish soonest",
    "customers": "Customers first",
    "balanced": "Balanced",
}
STATUS_NAMES = {
    "done": "Done",
    "closed": "Restored",
    "merged": "Merged",
    "cancelled": "Cancelled",
    "left": "Left unfinished",
    "overdue": "Overdue",
    "working": "In progress",
    "driving": "On the way",
    "planned": "Planned",
    "unassigned": "No crew",
}
_PROBLEMS_SHOWN = 100
# Streamlit finds links, icons and arrows in text after its escapes are gone.
_STILL_ACTIVE = re.compile(
    r":(?=[A-Za-z/]|[\w+-]+:)|(?<=www)(?=\.)|@|[-<>~](?=[->=])", re.IGNORECASE
)
_COMMAND_HINT = re.compile(r" \(--[^)]*\)")


def plain(text: object) -> str:
    """Markdown that shows `text` as it is."""
    inert = _STILL_ACTIVE.sub("\\g<0>\N{WORD JOINER}", " ".join(str(text).split()))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", inert)


def bullets(sentences: Sequence[str]) -> str:
    shown = [plain(_COMMAND_HINT.sub("", sentence)) for sentence in sentences[:_PROBLEMS_SHOWN]]
    if len(sentences) > len(shown):
        shown.append(f"and {len(sentences) - len(shown):,} more")
    return shown[0] if len(shown) == 1 else "\n".join(f"- {sentence}" for sentence in shown)


def show_problems(problems: Sequence[str]) -> None:
    st.error(bullets(problems), icon=":material/error:")


def big_number(number: int) -> str:
    return f"{number / 1e6:,.2f} million" if abs(number) >= 1e6 else f"{number:,}"


def customer_minutes_label(extra: int) -> str:
    return f"{big_number(abs(extra))} {'more' if extra > 0 else 'fewer'} customer-minutes"


def column_label(column: str) -> str:
    return (
        column.removesuffix("_id").replace("_", " ").capitalize()
        if column in TEXT_FACTS
        else column
    )


def urgent_changes(problem: Problem, old: Plan, new: Plan) -> Iterator[str]:
    """Such as "critical faults 20 min sooner on average"."""
    for priority, name in ((CRITICAL, "critical"), (HIGH, "high priority")):
        before, after = (
            mean_restored(problem.faults.values(), plan, priority) for plan in (old, new)
        )
        if before is not None and after is not None and before != after:
            yield f"{name} faults {shift_label(after - before)} on average"

"""What the program suggests between re-plans: a line each, with a button to take it up."""

from functools import lru_cache, partial

import streamlit as st

from crewsched.model import InputError
from crewsched.solvers.tradeoff import Tradeoff, tradeoffs
from crewsched.storm.events import GuessesRescaled, PlanAdjusted, SettingsChanged
from crewsched.storm.figures.experience import Experience
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import DEFAULT_EFFORT, adjustment, is_searched
from crewsched.storm.planning.pulls import Pull, best_pull
from crewsched.storm.state import Storm
from crewsched.ui.dispatch.lines import Action, line
from crewsched.ui.dispatch.toolbar import replan
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import plain

_STORMS_REMEMBERED = 4  # so that ten dashboards work each suggestion out once


def suggestions(view: View) -> bool:
    """Returns whether there are any, as each of its parts does."""
    return any([_adjustment(view), _rescaling(view), _aim(view)])


def pull_suggestion(view: View) -> bool:
    if pull := _best_pull(view.outlook, view.planner.declined_pulls):
        decline = partial(view.planner.decline_pull, pull.crew_id, pull.target.fault_id)
        line(
            view,
            f"**Pull a crew?** {plain(_described(pull, view.outlook))}",
            f"pull/{pull.event}",
            ("Send it", lambda: view.act(pull.event)),
            ("No", lambda: view.attempt(decline)),
        )
    return pull is not None


def _adjustment(view: View) -> bool:
    if view.storm.settings.automatic:
        return False
    searching = is_searched(view.storm) and view.desk.search_ready()
    if adjusted := _proposed_adjustment(view.outlook, searching):
        text = f"**Adjust the plan?** {plain(adjusted.summary())}."
        line(view, text, f"adjust/{adjusted.summary()}", ("Adjust", lambda: view.act(adjusted)))
    return adjusted is not None


def _rescaling(view: View) -> bool:
    rescaling = view.outlook.experience.rescaling
    return rescaling is not None and _dismissible(
        view,
        f"**Repairs are taking {rescaling.pace:g} times their assumed times.** "
        f"ETRs allow for that. Rescale the {len(rescaling.fault_ids):,} left in the plan too?",
        f"rescale/{round(2 * rescaling.pace)}",
        ("Rescale", lambda: view.act(_rescaled)),
    )


def _rescaled(storm: Storm) -> GuessesRescaled:
    if (rescaling := Experience(storm).rescaling) is None:
        raise InputError("The assumed times already match the storm's pace.")
    return rescaling


def _aim(view: View) -> bool:
    def aim_at_customers() -> None:
        if view.act(SettingsChanged.setting(objective="customers")):
            replan(view)

    for tradeoff in _tradeoffs(view):
        text = (
            f"**Finishing soonest costs customers dearly.** Customers first {tradeoff.figures()}."
        )
        return _dismissible(view, text, "aim", ("Aim at customers", aim_at_customers))
    return False


@lru_cache(_STORMS_REMEMBERED)
def _best_pull(outlook: Outlook, declined: frozenset[tuple[str, str]]) -> Pull | None:
    return best_pull(outlook, declined)


_described = lru_cache(_STORMS_REMEMBERED)(Pull.describe)


@lru_cache(_STORMS_REMEMBERED)
def _proposed_adjustment(outlook: Outlook, searching: bool) -> PlanAdjusted | None:
    return adjustment(outlook, DEFAULT_EFFORT if searching else None)


def _tradeoffs(view: View) -> list[Tradeoff]:
    """Worked out once for each plan and each change in the work left, but not for every edit."""
    storm, outlook = view.storm, view.outlook
    plan = (storm.name, storm.settings, storm.planned_minute, storm.method, outlook.faults_left)
    known, found = st.session_state.get("tradeoffs", (None, []))
    if known != plan:
        found = tradeoffs(outlook.problem, outlook.plan, search=False)
        st.session_state["tradeoffs"] = plan, found
    return list(found)


def _dismissible(view: View, text: str, key: str, action: Action) -> bool:
    dismissed, subject = st.session_state.setdefault(keys.DISMISSED, set()), (view.desk.name, key)
    if subject not in dismissed:
        line(view, text, key, action, ("Not now", lambda: dismissed.add(subject)))
    return subject not in dismissed

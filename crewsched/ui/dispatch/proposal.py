"""A re-plan's proposal: whether it is better, and why, to accept or not."""

from collections.abc import Iterator
from functools import partial

import streamlit as st

from crewsched.model import InputError, count_label
from crewsched.model.wording import shift_label
from crewsched.solvers import METHOD_NAMES
from crewsched.storm.events import AnyEvent
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import Review
from crewsched.storm.state import Storm
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.changes import show_changes
from crewsched.ui.widgets.text import customer_minutes_label, plain, urgent_changes


def proposal_bar(view: View, review: Review, *, awaited: bool) -> None:
    proposal, changes = review.proposal, bool(review.changed_crews)
    with st.container(key="proposal"):
        if not (review.worthwhile or awaited):
            st.html('<span class="routine" hidden></span>')
        advice = "Accept the new plan" if review.worthwhile else "Keep the current plan"
        stale = " It is re-timed, as the storm has changed." * review.stale
        st.markdown(f"**{advice}:** {_reason(review)}.{stale}")
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            for label, accept in (("Accept", True), ("Keep current plan", False)):
                if (favoured := accept == review.worthwhile) or changes:
                    view.action(
                        label,
                        partial(_decide, view, review, accept=accept),
                        proposal.made,
                        type="primary" if favoured else "secondary",
                    )
            with st.popover("Details"):
                if changes:
                    st.markdown("\n".join(f"- {effect}" for effect in _effects(review)))
                    show_changes(review.outlook.plan, review.plan, view.storm.clock)
                st.caption(f"{_author(review)} reports: {plain(proposal.note)}")
            if changes:
                st.toggle("Preview", _starts_previewed(review, awaited), key=_preview_key(review))


def is_previewed(review: Review, *, awaited: bool) -> bool:
    wanted = st.session_state.get(_preview_key(review), _starts_previewed(review, awaited))
    return bool(wanted and review.changed_crews)


def _starts_previewed(review: Review, awaited: bool) -> bool:
    """Whoever ran one of the thesis's methods wants to see its plan, better or not.

    A live board stays on the crews' real orders unless its dispatcher asked for another plan.
    """
    if awaited:
        return review.worthwhile or review.proposal.method != "search"
    return review.worthwhile and not review.outlook.storm.live


def _preview_key(review: Review) -> str:
    return f"preview_{review.proposal.made}"


def _decide(view: View, shown: Review, *, accept: bool) -> None:
    """The proposal is re-timed for whatever has changed, unless that takes its gain away."""

    def decision(storm: Storm) -> AnyEvent:
        if view.planner.proposal != shown.proposal:
            raise InputError("Not saved, because that proposal has been decided or replaced.")
        review = Review(shown.proposal, Outlook(storm))
        if accept and shown.worthwhile and not review.worthwhile:
            raise InputError("Not saved: the storm has changed, and the proposal no longer gains.")
        return review.accepted() if accept else review.kept()

    if view.act(decision):
        view.planner.clear()


def _author(review: Review) -> str:
    return METHOD_NAMES[review.proposal.asked_of or review.proposal.method]


def _reason(review: Review) -> str:
    """What the verdict rests on, to follow it in one sentence."""
    method, (worthwhile, ground) = _author(review), review.verdict
    match ground:
        case "no change":
            return f"{method} found no better one"
        case "faults with no crew" if review.given_a_crew <= 0:
            return f"{method} leaves {'less' if worthwhile else 'more'} that matters with no crew"
        case "deadlines":
            return f"{method} meets deadlines {shift_label(-review.minutes_less_late)}, in all"
        case "faults with no crew":
            return f"{method} gives {count_label(review.given_a_crew, 'more fault')} a crew"
        case "urgent faults":
            changes = urgent_changes(review.outlook.problem, review.outlook.plan, review.plan)
            return f"{method} restores {', and '.join(changes) or 'urgent faults a little apart'}"
        case "customer-minutes":
            gain = review.customer_minutes_saved
            effect = f"costs {customer_minutes_label(-gain)}"
        case "finish":
            gain = review.minutes_sooner
            effect = f"finishes {shift_label(-gain)}"
        case "likely finish":
            gain = review.likely_minutes_sooner
            effect = f"would likely finish {shift_label(-gain)}, as some repairs will overrun"
    too_little = ", which is too little to change the crews' orders" * (gain > 0 and not worthwhile)
    return f"{method}'s plan {effect}{too_little}"


def _effects(review: Review) -> Iterator[str]:
    """With the faults that have no crew simply fitted in, if there are any."""
    outlook = review.outlook
    if review.given_a_crew:
        yield f"Against just fitting {count_label(review.given_a_crew, 'fault')} in:"
    yield from map(str.capitalize, urgent_changes(outlook.problem, review.baseline, review.plan))
    yield f"If every estimate is right, it finishes {shift_label(-review.minutes_sooner)}"
    yield f"Allowing for overruns, it finishes {shift_label(-review.likely_minutes_sooner)}"
    if outlook.counts_customers:
        yield customer_minutes_label(-review.customer_minutes_saved)
    yield f"{count_label(review.reassigned, 'fault')} moved to another crew"

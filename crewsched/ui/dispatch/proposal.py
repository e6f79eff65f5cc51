"""A re-plan's progress, and then its proposal: what it changes and gains, to accept or not."""

from collections.abc import Iterator
from functools import partial

import streamlit as st

from crewsched.model import InputError, count_label
from crewsched.model.wording import shift_label
from crewsched.solvers import METHOD_NAMES
from crewsched.storm.events import AnyEvent
from crewsched.storm.outlook import Outlook
from crewsched.storm.replanning import Review
from crewsched.storm.state import Storm
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.changes import show_changes
from crewsched.ui.widgets.text import customer_minutes_label, plain, urgent_changes


def proposal_bar(view: View, review: Review) -> None:
    proposal, changes = review.proposal, bool(review.changed_crews)
    with st.container(key="proposal"):
        verdict = "proposes" if review.worthwhile else "does not beat the current plan"
        summary = "; ".join(_effects(review)) if changes else "the plan stays as it is"
        if placed := len(review.outlook.plan.unassigned) - len(review.plan.unassigned):
            against = f"Against just fitting {'them' if placed > 1 else 'it'} in"
            summary = f"{count_label(placed, 'fault')} given a crew. {against}: {summary}"
        stale = " **The storm has changed since, so this was re-timed.**" if review.stale else ""
        st.markdown(f"**{METHOD_NAMES[proposal.method]} {verdict}:** {summary}.{stale}")
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            for label, accept in (("Accept", True), ("Keep current plan", False)):
                if (favoured := accept == review.worthwhile) or changes:
                    view.action(
                        label,
                        partial(_decide, view, review, accept=accept),
                        proposal.made,
                        type="primary" if favoured else "secondary",
                    )
            if changes:
                with st.popover("Changes"):
                    show_changes(review.outlook.plan, review.plan, view.storm.clock)
                st.toggle("Preview", review.worthwhile, key=_preview_key(review))
        st.markdown(f":small[{plain(proposal.note)}]")


def is_previewed(review: Review) -> bool:
    return bool(st.session_state.get(_preview_key(review), review.worthwhile))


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


def _effects(review: Review) -> Iterator[str]:
    old, new = review.baseline, review.plan
    yield from urgent_changes(review.outlook.problem, old, new)
    on_paper, likely = (
        shift_label(-review.minutes_sooner),
        shift_label(-review.likely_minutes_sooner),
    )
    yield f"finish {on_paper} (allowing for overruns, {likely})"
    if review.outlook.storm.settings.objective != "makespan":
        yield customer_minutes_label(-review.customer_minutes_saved)
    yield f"{count_label(review.reassigned, 'fault')} moved to another crew"

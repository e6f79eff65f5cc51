"""The settings that are folded away."""

import streamlit as st

from crewsched.storm.events import SettingsChanged
from crewsched.storm.state import Settings
from crewsched.ui.dispatch.cause_rules import cause_rules
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.drafts import draft_of, forget_draft
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import aim_input


def settings_menu(view: View) -> None:
    menu = st.popover("Settings", key="settings_menu", on_change=lambda: forget_draft("settings"))
    if not menu.open:
        return
    draft = draft_of(view, "settings", "", view.storm.settings)
    old, key = draft.original, draft.key
    with menu:
        with st.form(key, border=False):
            interval = st.number_input(
                "Re-plan every T minutes", 1, 10_080, old.interval, 15, key=f"{key}/T"
            )
            objective = aim_input(old.objective, f"{key}/aim")
            automatic = st.checkbox(
                "Adjust the plan without asking",
                old.automatic,
                f"{key}/automatic",
                help="A new fault gets its place, and a free crew its next job. Otherwise these "
                "are proposed. Work that a crew has been sent to is never touched.",
            )
            explicit = st.checkbox(
                "Crews leave only when sent",
                old.explicit,
                f"{key}/explicit",
                help="By a dispatcher, or by their own word from their phones. Otherwise a crew "
                "is taken to leave when the plan says.",
            )
            error = st.number_input(
                "Typical error of estimates, %",
                0,
                200,
                round(100 * old.sigma),
                5,
                key=f"{key}/error",
                help="The sigma of a log-normal error. A drill's likely ranges come from it. "
                "A live storm starts from 60% or more, and learns its own.",
            )
            hedge = st.checkbox(
                "Leave a margin for repairs that overrun",
                old.hedge,
                f"{key}/hedge",
                help="A little longer on paper, and sooner in a real storm.",
            )
            if st.form_submit_button("Save settings", type="primary", disabled=view.read_only):
                new = Settings(
                    interval=interval,
                    objective=objective,
                    sigma=error / 100,
                    hedge=hedge,
                    automatic=automatic,
                    explicit=explicit,
                    roads=view.storm.settings.roads,
                )
                draft.save(view, lambda: SettingsChanged(new))
        cause_rules(view)
        st.number_input(
            "Seconds for each of my re-plans",
            0.1,
            1000.0,
            None,
            1.0,
            "%g",
            keys.SECONDS,
            placeholder="Automatic",
            persist_state="session",
        )

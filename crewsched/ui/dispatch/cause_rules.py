"""Giving every fault with some cause a deadline, or the skill that it needs."""

import streamlit as st

from crewsched.model.causes import CauseRule, cause_key
from crewsched.model.errors import MAX_MINUTES
from crewsched.storm.events import CauseRuled
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.fields import known_skills


def cause_rules(view: View) -> None:
    storm = view.storm
    causes = {key: key for key in storm.causes}
    causes |= {cause_key(t.fault.cause): t.fault.cause for t in storm.tickets if t.fault.cause}
    if not causes:
        return
    with st.expander("Deadlines and skills, by cause"):
        cause = st.selectbox("Cause", sorted(causes.values()), key="ruled_cause")
        old = storm.causes.get(cause_key(cause), CauseRule())
        skills = sorted({*known_skills((), view.outlook.crews), *filter(None, [old.needs])})
        with st.form(key := f"cause/{storm.name}/{cause}/{old}", border=False):
            within = st.number_input(
                "Due within so many minutes of its report",
                0,
                MAX_MINUTES,
                old.within or 0,
                15,
                key=f"{key}/within",
                help="0 for no deadline.",
            )
            needs = st.multiselect(
                "Needs",
                skills,
                [old.needs] if old.needs else [],
                key=f"{key}/needs",
                placeholder="Any crew",
                accept_new_options=True,
            )
            if st.form_submit_button("Save the rule", disabled=view.read_only):
                view.act(CauseRuled(cause, CauseRule(within or None, "|".join(needs) or None)))
                st.rerun()

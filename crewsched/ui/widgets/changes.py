"""What a re-plan changes, crew by crew, in words."""

from html import escape

import streamlit as st

from crewsched.model import Clock, Plan
from crewsched.storm.planning.moves import changes_in_words


def show_changes(before: Plan, after: Plan, clock: Clock) -> None:
    changes = changes_in_words(before, after, clock)
    lines = (f"<p><b>{escape(crew_id)}</b> {escape(news)}</p>" for crew_id, news in changes.items())
    nothing = "<p>No crew's stops change.</p>"
    st.html(f'<div class="changes">{"".join(lines) or nothing}</div>')

"""Forms that keep what is being typed while the storm changes, and notice when it does."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import streamlit as st

from crewsched.model import InputError
from crewsched.storm.events import AnyEvent
from crewsched.storm.log.journal import ConflictError
from crewsched.ui.visitor import notices
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import show_problems

Original = TypeVar("Original")


@dataclass
class Draft(Generic[Original]):
    """A form that is being filled in.

    The form was filled from `original`, at revision `seen`. `key` prefixes its widgets.
    """

    form: str
    subject: str
    original: Original
    seen: int
    key: str

    def save(self, view: View, make_event: Callable[[], AnyEvent | None]) -> None:
        try:
            if event := make_event():
                notices.confirm_change(view.desk.name, view.record(event, self.seen))
        except ConflictError as error:
            self.seen = view.storm.revision
            show_problems([f"{error} Save again to apply yours on top."])
        except InputError as error:
            show_problems(error.problems)
        else:
            forget_draft(self.form)
            st.rerun()


def draft_of(view: View, form: str, subject: str, current: Original) -> Draft[Original]:
    subject, revision = f"{view.desk.name}/{subject}", view.storm.revision
    draft: Draft[Original] | None = st.session_state.get(f"draft_{form}")
    if draft is None or draft.subject != subject:
        draft = Draft(form, subject, current, revision, f"{form}/{subject}/{revision}")
        st.session_state[f"draft_{form}"] = draft
    return draft


def forget_draft(form: str) -> None:
    st.session_state.pop(f"draft_{form}", None)

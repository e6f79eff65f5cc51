"""Buttons whose clicks are never dropped.

Streamlit forgets a button as soon as a refresh leaves it out, and says nothing of a click that was
already on its way. Refreshes come at any moment, whenever a colleague changes something. So a
button that has gone is kept a while longer, hidden, and its action takes effect or says why not.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

_KNOWN = "known_buttons"
_KEPT_SECONDS = 30


@dataclass
class _Button:
    clicked: Callable[[], None]
    drawn: bool = True  # in this run
    gone_since: float | None = None


def button(label: str, action: Callable[[], object], key: str, **options: Any) -> None:
    """`key` must say what the click does, and nothing else, so that it outlives other changes."""
    known: dict[str, _Button] = st.session_state.setdefault(_KNOWN, {})

    def clicked() -> None:
        known.pop(key, None)  # if it now goes, the second half of a double click finds nothing
        action()

    st.button(label, key, on_click=clicked, **options)
    if not options.get("disabled"):
        known[key] = _Button(clicked)
    else:
        known.pop(key, None)


def keep_gone_buttons() -> None:
    """Every page that has such buttons calls this last."""
    known: dict[str, _Button] = st.session_state.setdefault(_KNOWN, {})
    with st.container(key="gone_buttons"):
        for key, gone in list(known.items()):
            if gone.drawn:
                gone.drawn = False
                continue
            gone.gone_since = gone.gone_since or time.monotonic()
            if time.monotonic() - gone.gone_since > _KEPT_SECONDS:
                del known[key]
            else:
                st.button("Gone", key, on_click=gone.clicked)

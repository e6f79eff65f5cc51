"""What outlives a refresh, which begins a new session: a selection, or a half-done form."""

import secrets
import threading
from collections import OrderedDict
from typing import Any

import streamlit as st

from crewsched.ui.visitor import keys

_MOST_VISITS = 100
_VALUES = "visit_values"
_visits: OrderedDict[tuple[str, str], dict[str, Any]] = OrderedDict()
_lock = threading.Lock()


def resume(account: str) -> None:
    """Puts kept values back, also those of widgets that were off the page for a while."""
    with _lock:
        if keys.VISIT not in st.session_state:
            # A copy under a new name, as the address may have been passed on.
            st.session_state[_VALUES] = dict(
                _visits.get((account, st.query_params.get(keys.VISIT, "")), {})
            )
            st.session_state[keys.VISIT] = secrets.token_urlsafe(9)
        _visits[visit := (account, st.session_state[keys.VISIT])] = st.session_state[_VALUES]
        _visits.move_to_end(visit)
        while len(_visits) > _MOST_VISITS:
            _visits.popitem(last=False)
    for key, value in st.session_state[_VALUES].items():
        st.session_state.setdefault(key, value)


def keep() -> None:
    kept = (key for key in map(str, st.session_state) if key.startswith(keys.KEPT))
    st.session_state[_VALUES].update({key: st.session_state[key] for key in kept})


def forget(prefix: str) -> None:
    for values in (st.session_state[_VALUES], st.session_state):
        for key in [key for key in values if str(key).startswith(prefix)]:
            del values[key]

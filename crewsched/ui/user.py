"""Who is looking at the page."""

from collections.abc import Mapping
from typing import NamedTuple

import streamlit as st

from crewsched.model import InputError
from crewsched.ui import access, keys
from crewsched.ui.text import plain

_LONGEST_NAME = 60


class User(NamedTuple):
    name: str
    may_dispatch: bool

    def check_may_dispatch(self) -> None:
        if not self.may_dispatch:
            raise InputError("You are signed in as a viewer, and cannot make changes.")


def require_user() -> User:
    """Stops the script unless the visitor may see storms."""
    if not access.sign_in_required():
        name = st.session_state.setdefault(keys.AUTHOR, st.query_params.get(keys.AUTHOR, ""))
        return User(name[:_LONGEST_NAME].strip() or "Dispatcher", may_dispatch=True)
    claims = st.user.to_dict()
    if (role := access.role_of(claims)) is None:
        _ask_to_sign_in(claims)
        st.stop()
    name = f"{claims['name']} ({claims['email']})" if claims.get("name") else str(claims["email"])
    return User(name, role == "dispatcher")


def _ask_to_sign_in(claims: Mapping[str, object]) -> None:
    st.title("crewsched")
    if claims.get("is_logged_in"):
        account = plain(claims.get("email", "This account"))
        st.error(f"{account} is not on the list of dispatchers or viewers, or is not verified.")
        st.button("Sign out", on_click=st.logout)
    else:
        st.write("Sign in to see the storm.")
        st.button("Sign in", on_click=st.login, type="primary")


def user_menu(user: User) -> None:
    with st.popover(":material/person:", help="Who you are", key="user_menu"):
        if access.sign_in_required():
            st.write(f"{plain(user.name)}, {'dispatcher' if user.may_dispatch else 'viewer'}")
            st.button("Sign out", on_click=st.logout)
            return
        st.text_input(
            "Your name, for the history",
            st.session_state[keys.AUTHOR],
            max_chars=_LONGEST_NAME,
            key="typed_name",
            on_change=lambda: st.session_state.update(
                {keys.AUTHOR: st.session_state["typed_name"]}
            ),
        )

"""Who is looking at the page."""

import math
import time
from typing import NamedTuple

import streamlit as st

from crewsched.model import InputError
from crewsched.server import access
from crewsched.ui.visitor import keys, notices
from crewsched.ui.widgets.text import plain

_LONGEST_NAME = 60
_ACCOUNT_CLAIMS = ("email", "preferred_username", "oid", "sub")  # for the history, not for access


class User(NamedTuple):
    name: str
    may_dispatch: bool
    expiry: float = math.inf

    @property
    def expired(self) -> bool:
        return time.time() >= self.expiry

    def check_may_dispatch(self) -> None:
        """A click's callback runs before the page, and so before `require_user`."""
        if self.expired:
            raise InputError("Not saved, because your sign-in has expired.")
        if not self.may_dispatch:
            raise InputError("You are signed in as a viewer, and cannot make changes.")


def require_user() -> User:
    """Stops the script unless the visitor may see storms."""
    if (sign_in := access.sign_in()) is None:
        name = st.session_state.setdefault(keys.AUTHOR, st.query_params.get(keys.AUTHOR, ""))
        return User(name[:_LONGEST_NAME].strip() or "Dispatcher", may_dispatch=True)
    claims = st.user.to_dict()
    account = next((str(claims[claim]) for claim in _ACCOUNT_CLAIMS if claims.get(claim)), "")
    name = f"{claims['name']} ({account})" if claims.get("name") else account
    role = sign_in.role_of(claims)
    user = User(name, role == "dispatcher", sign_in.expiry(claims))
    if role is None:
        _ask_to_sign_in(user if claims.get("is_logged_in") else None, sign_in.claim)
        notices.show()
        st.stop()
    return user


def _ask_to_sign_in(user: User | None, claim: str) -> None:
    st.title("crewsched")
    if user and not user.expired:
        how = "or is not verified" if claim == "email" else f"by its claim {claim}"
        st.error(plain(f"{user.name} is not on the list of dispatchers or viewers, {how}."))
        st.button("Sign out", on_click=st.logout)
        return
    st.write(
        "Your sign-in has expired. Every saved change is safe."
        if user
        else "Sign in to see the storm."
    )
    st.button("Sign in", on_click=st.login, type="primary")


def user_menu(user: User) -> None:
    with st.popover(":material/person:", help="Who you are", key="user_menu"):
        if access.sign_in():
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

"""Mounts one of our browser widgets: a JavaScript class that lies beside its Python."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from crewsched.server import assets


def mount(
    module: str, key: str, props: Mapping[str, Any], on_sent: Callable[[Any], None] = lambda _: None
) -> None:
    """The module's class gets `props` at each refresh. What it sends goes to `on_sent`."""
    data = {"address": assets.address(), "files": assets.page_files(), "module": module}
    st.components.v2.component("widget", js=_loader(), isolate_styles=False)(
        data=data | {"props": props},
        key=key,
        on_sent_change=lambda: on_sent(st.session_state[key]["sent"]),
    )


def key_for(kind: str, name: str) -> str:
    """Streamlit refuses some characters in a component's key."""
    return f"{kind}-{name.encode().hex()}"


@cache
def _loader() -> str:
    return Path(__file__).with_name("mount.js").read_text("utf-8")

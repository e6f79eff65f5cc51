"""Mounts one of our browser components: a folder with a script and a style sheet of its name."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


def mount(name: str, **arguments: Any) -> None:
    st.components.v2.component(name, js=_source(name, "js"), css=_source(name, "css"))(**arguments)


@cache
def _source(name: str, kind: str) -> str:
    return (Path(__file__).parent / name / f"{name}.{kind}").read_text("utf-8")

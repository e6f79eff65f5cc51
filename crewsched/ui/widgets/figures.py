"""Headings and key figures."""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

import streamlit as st


class Figure(NamedTuple):
    label: str
    value: str
    detail: str = ""
    explanation: str = ""
    alarm: bool = False


def heading(title: str, subtitle: str = "", alarm: str = "") -> None:
    loud = alarm and f'<strong role="alert">{escape(alarm)}</strong>'
    st.html(
        f'<div class="heading"><h1 title="{escape(title)}">{escape(title)}</h1>'
        f"<span>{escape(subtitle)}</span>{loud}</div>"
    )


def key_figures(figures: Iterable[Figure]) -> None:
    cards = (
        f'<div class="figure{" alarm" * figure.alarm}" title="{escape(figure.explanation)}">'
        f"<span>{escape(figure.label)}</span><b>{escape(figure.value)}</b>"
        f"<small>{escape(figure.detail)}</small></div>"
        for figure in figures
    )
    st.html(f'<div class="figures">{"".join(cards)}</div>')

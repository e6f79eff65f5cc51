"""Shows a long list a page at a time."""

from collections.abc import Sequence
from math import ceil
from typing import TypeVar

import streamlit as st

Item = TypeVar("Item")
_NUMBERS_SHOWN, _BUTTON_PIXELS = 5, 42


def page_of(items: Sequence[Item], size: int, key: str) -> Sequence[Item]:
    pages = ceil(len(items) / size)
    if pages <= 1:
        return items
    page = st.pagination(
        pages,
        key=f"{key}/{pages}",
        max_visible_pages=_NUMBERS_SHOWN,
        width=_BUTTON_PIXELS * (min(pages, _NUMBERS_SHOWN) + 2),  # or else it hides some numbers
    )
    return items[(page - 1) * size : page * size]

"""Shows a long list a page at a time."""

from collections.abc import Sequence
from math import ceil
from typing import TypeVar

import streamlit as st

Item = TypeVar("Item")
_NUMBERS_SHOWN, _BUTTON_PIXELS = 5, 42


def page_of(
    items: Sequence[Item], size: int, key: str, wanted: Item | None = None
) -> Sequence[Item]:
    """Turns to the page of `wanted` when that changes, and otherwise leaves the user's choice."""
    pages = ceil(len(items) / size)
    if pages <= 1:
        return items
    first = 1 + items.index(wanted) // size if wanted in items else 1
    page = st.pagination(
        pages,
        default=first,
        key=f"{key}/{wanted}/{pages}",
        max_visible_pages=_NUMBERS_SHOWN,
        width=_BUTTON_PIXELS * (min(pages, _NUMBERS_SHOWN) + 2),  # or else it hides some numbers
    )
    return items[(page - 1) * size : page * size]

"""Shows a long list a page at a time."""

from collections.abc import Sequence
from math import ceil
from typing import TypeVar

import streamlit as st

Item = TypeVar("Item")


def page_of(
    items: Sequence[Item], size: int, key: str, wanted: Item | None = None
) -> Sequence[Item]:
    """Turns to the page of `wanted` when that changes, and otherwise leaves the user's choice."""
    pages = ceil(len(items) / size)
    if pages <= 1:
        return items
    page = min(st.session_state.get(key, 1), pages)
    if wanted != st.session_state.get(f"{key}_wanted") and wanted in items:
        page = 1 + items.index(wanted) // size
    st.session_state.update({key: page, f"{key}_wanted": wanted})
    st.pagination(pages, key=key, max_visible_pages=5)
    return items[(page - 1) * size : page * size]

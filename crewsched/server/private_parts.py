"""What the dashboard uses of its libraries that they do not promise to keep, and a check of it.

pyproject.toml caps these libraries. This is for an installation that was upgraded regardless.
"""

from collections.abc import Callable
from importlib.metadata import version

import streamlit as st

from crewsched.model import InputError

CLICK_FIELDS = ("trigger_value", "string_trigger_value", "json_trigger_value")


def signed_cookie(cookies: dict[str, str], name: str) -> bytes | None:
    """Streamlit has no public way to read its sign-in cookie outside a script."""
    from streamlit.web.server.starlette.starlette_websocket import _get_signed_cookie_with_chunks

    return _get_signed_cookie_with_chunks(cookies, name)


def _reads_cookies() -> bool:
    return signed_cookie({"name": "unsigned"}, "name") is None


def _tells_polls_from_clicks() -> bool:
    from streamlit.proto.BackMsg_pb2 import BackMsg

    rerun = BackMsg().rerun_script
    fields = rerun.widget_states.widgets.add().DESCRIPTOR.oneofs_by_name["value"].fields
    return not rerun.is_auto_rerun and {field.name for field in fields}.issuperset(CLICK_FIELDS)


def _names_pages_and_their_ends() -> bool:
    from streamlit.proto.BackMsg_pb2 import BackMsg
    from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

    asked, told = BackMsg().rerun_script, ForwardMsg()
    names = (asked.page_script_hash, asked.fragment_id, told.navigation.page_script_hash)
    return not any(names) and told.FINISHED_SUCCESSFULLY != told.FINISHED_WITH_COMPILE_ERROR


def _has_a_message_cache_switch() -> bool:
    return st.get_option("global.minCachedMessageSize") is not None


_PARTS: tuple[tuple[str, str, Callable[[], bool]], ...] = (
    ("streamlit", "reads its sign-in cookie", _reads_cookies),
    ("streamlit", "sends clicks", _tells_polls_from_clicks),
    ("streamlit", "changes pages", _names_pages_and_their_ends),
    ("streamlit", "caches messages", _has_a_message_cache_switch),
)


def check_private_parts() -> None:
    """Better to stop now than to fail in the middle of a storm."""
    changed = [
        f"{name} {version(name)} has changed how it {what}."
        for name, what, works in _PARTS
        if not _holds(works)
    ]
    if changed:
        advice = "Install the tested versions: pip install -c constraints.txt ."
        raise InputError(*changed, advice)


def _holds(check: Callable[[], bool]) -> bool:
    try:
        return check()
    except Exception:
        return False

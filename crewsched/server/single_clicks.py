"""Makes every click count once.

Streamlit's page sends a click a moment after it happens, and a poll that falls due in between
carries it too. In a busy browser, one click on Advance would then advance twice.
"""

from contextlib import suppress

from google.protobuf.message import DecodeError
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from crewsched.server.private_parts import CLICK_FIELDS


class SingleClicks:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def receive_once() -> Message:
            message = await receive()
            if data := message.get("bytes"):
                with suppress(DecodeError):  # Streamlit reports it
                    return {**message, "bytes": _without_polled_clicks(data)}
            return message

        await self.app(scope, receive_once if scope["type"] == "websocket" else receive, send)


def _without_polled_clicks(data: bytes) -> bytes:
    from streamlit.proto.BackMsg_pb2 import BackMsg  # only once start-up has checked for it

    request = BackMsg.FromString(data)
    if not request.rerun_script.is_auto_rerun:
        return data
    widgets = request.rerun_script.widget_states.widgets
    for click in [widget for widget in widgets if widget.WhichOneof("value") in CLICK_FIELDS]:
        widgets.remove(click)
    return bytes(request.SerializeToString())

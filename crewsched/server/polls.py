"""Keeps a page's polls from undoing or repeating what its user did.

Streamlit's page sends a click a moment after it happens, and a poll that falls due in between
carries it too. In a busy browser, one click on Advance would then advance twice.

A poll must not arrive while a page is being drawn, either. At the end of the drawing, it makes
Streamlit drop whatever is not sent yet. And if it comes from the page just left, Streamlit turns
back to that page, draws nothing there, and leaves the screen blank.
"""

from contextlib import suppress
from dataclasses import dataclass

from google.protobuf.message import DecodeError
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from crewsched.server.private_parts import CLICK_FIELDS


class HarmlessPolls:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            await self.app(scope, receive, send)
            return
        conversation = Conversation()

        async def receive_harmless() -> Message:
            while data := (message := await receive()).get("bytes"):
                if (passed := conversation.from_browser(data)) is not None:
                    return {**message, "bytes": passed}
            return message

        async def send_noted(message: Message) -> None:
            if data := message.get("bytes"):
                conversation.from_server(data)
            await send(message)

        await self.app(scope, receive_harmless, send_noted)


@dataclass
class Conversation:
    """One socket: the page that the server is on, and whether it is drawing all of it.

    Streamlit's messages are imported late, once start-up has checked for them.
    """

    page: str | None = None
    drawing: bool = False

    def from_browser(self, data: bytes) -> bytes | None:
        """What to pass on, if anything. A poll that is dropped soon comes again."""
        from streamlit.proto.BackMsg_pb2 import BackMsg

        request = BackMsg()
        with suppress(DecodeError):  # Streamlit reports it
            request.ParseFromString(data)
        rerun = request.rerun_script
        if not rerun.is_auto_rerun:
            if request.HasField("rerun_script"):
                self.drawing = not rerun.fragment_id
            return data
        if self.drawing or self.page not in (None, rerun.page_script_hash):
            return None
        widgets = rerun.widget_states.widgets
        for click in [widget for widget in widgets if widget.WhichOneof("value") in CLICK_FIELDS]:
            widgets.remove(click)
        return bytes(request.SerializeToString())

    def from_server(self, data: bytes) -> None:
        from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

        message = ForwardMsg.FromString(data)
        ends = (message.FINISHED_SUCCESSFULLY, message.FINISHED_WITH_COMPILE_ERROR)
        if message.HasField("navigation"):  # which begins every drawing of a whole page
            self.page, self.drawing = message.navigation.page_script_hash, True
        elif message.HasField("script_finished") and message.script_finished in ends:
            self.drawing = False

"""Keeps a page's polls from undoing or repeating what its user did.

Streamlit's page sends a click a moment after it happens, and a poll that falls due in between
carries it too. In a busy browser, one click on Advance would then advance twice.

A poll also names the page that sent it. If it arrives as another page is being drawn, Streamlit
turns back to the first, draws nothing there, and leaves the screen blank.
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
    """One socket: the page that the server is on, and whether it owes the user an answer.

    Streamlit's messages are imported late, once start-up has checked for them.
    """

    page: str | None = None
    answering: bool = False

    def from_browser(self, data: bytes) -> bytes | None:
        """What to pass on, if anything. A poll that is dropped soon comes again."""
        from streamlit.proto.BackMsg_pb2 import BackMsg

        request = BackMsg()
        with suppress(DecodeError):  # Streamlit reports it
            request.ParseFromString(data)
        rerun = request.rerun_script
        if not rerun.is_auto_rerun:
            # A request for a fragment that has gone gets no answer.
            self.answering |= request.HasField("rerun_script") and not rerun.fragment_id
            return data
        if self.answering or self.page not in (None, rerun.page_script_hash):
            return None
        widgets = rerun.widget_states.widgets
        for click in [widget for widget in widgets if widget.WhichOneof("value") in CLICK_FIELDS]:
            widgets.remove(click)
        return bytes(request.SerializeToString())

    def from_server(self, data: bytes) -> None:
        from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

        message = ForwardMsg.FromString(data)
        match message.WhichOneof("type"):
            case "navigation":
                self.page = message.navigation.page_script_hash
            case "script_finished" if message.script_finished != message.FINISHED_EARLY_FOR_RERUN:
                self.answering = False

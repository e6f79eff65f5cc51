from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from crewsched.server.polls import Conversation


def request(page, **fields):
    return BackMsg(rerun_script={"page_script_hash": page, **fields}).SerializeToString()


def polled_pages(conversation):
    polls = {page: request(page, is_auto_rerun=True, fragment_id="f") for page in ("old", "new")}
    return [page for page, poll in polls.items() if conversation.from_browser(poll)]


def test_polls_wait_for_the_answer_to_a_click_and_pass_only_from_the_page_it_ends_on():
    conversation = Conversation()
    assert polled_pages(conversation) == ["old", "new"]  # as after a lost connection
    assert conversation.from_browser(request("old")) == request("old")
    for message in (
        ForwardMsg(script_finished="FINISHED_FRAGMENT_RUN_SUCCESSFULLY"),  # of an earlier poll
        ForwardMsg(navigation={"page_script_hash": "old"}),
        ForwardMsg(script_finished="FINISHED_EARLY_FOR_RERUN"),
        ForwardMsg(navigation={"page_script_hash": "new"}),
        ForwardMsg(script_finished="FINISHED_SUCCESSFULLY"),
    ):
        assert polled_pages(conversation) == []
        conversation.from_server(message.SerializeToString())
    assert polled_pages(conversation) == ["new"]


def test_polls_wait_for_a_drawing_that_no_click_asked_for():
    conversation = Conversation("new")
    conversation.from_server(ForwardMsg(navigation={"page_script_hash": "new"}).SerializeToString())
    assert polled_pages(conversation) == []


def test_what_may_get_no_answer_stops_no_poll():
    conversation, heartbeat = Conversation("new"), BackMsg(app_heartbeat=True).SerializeToString()
    for data in (request("new", fragment_id="gone"), heartbeat, b"\xff"):
        assert conversation.from_browser(data) == data
        assert polled_pages(conversation) == ["new"]

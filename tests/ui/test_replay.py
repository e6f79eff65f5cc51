from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.ui.harness import button, choose, figure, slow_down, the_map


def test_step_edit_and_play_to_the_end(dashboard, visit):
    page = visit(dashboard.url("replay", replayed="April 2011, small case"))
    choose(page, "Interval", "Re-plan every 720 min")
    expect(page.get_by_text("12 faults left")).to_be_visible()
    button(page, "Step").click()
    expect(page.get_by_text("Status at t = 720")).to_be_visible()
    expect(page.locator(".st-key-figure_9 .gantt")).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_test_id("stSliderThumbValue")).to_contain_text("Tue 18:00")
    expect(the_map(page).locator(".crew, .crew-mark")).to_have_count(4)
    expect(page.locator(".st-key-figure_8").get_by_text("#1: ").first).to_be_visible()

    button(page, "Edit an estimate").click()
    page.get_by_role("textbox", name="New estimate").fill("2999")
    button(page, "Re-plan from here").click()
    expect(page.locator(".st-key-figure_9").get_by_text("(2999)")).to_be_visible()
    page.keyboard.press("Escape")

    button(page, "Play").click()
    expect(figure(page, "Finished")).to_be_visible()
    expect(page.get_by_text("0 faults left", exact=True)).to_be_visible()
    expect(page.locator(".figure", has_text="EXACT2, then Modified HEURISTIC")).to_contain_text(
        "Ends"
    )
    page.get_by_role("slider").press("Home")
    expect(page.get_by_text("Status at t = 0")).to_be_visible()
    page.keyboard.press("ArrowRight")
    expect(page.get_by_text("Status at t = 720")).to_be_visible()


def test_it_keeps_playing_over_a_slow_connection(dashboard, visit):
    slow_down(page := visit(None), 600)
    received = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda f: received.append(f)))
    page.goto(dashboard.url("replay", replayed="April 2011, small case"))
    choose(page, "Interval", "Re-plan every 720 min")
    expect(page.get_by_text("12 faults left")).to_be_visible()
    button(page, "Play").click()
    expect(figure(page, "Finished")).to_be_visible()
    # A reference to a cached message is fatal whenever the page has just dropped that message.
    kinds = {ForwardMsg.FromString(frame).WhichOneof("type") for frame in received}
    assert kinds & {"delta", "ref_hash"} == {"delta"}

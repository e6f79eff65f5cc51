import sys

from playwright.sync_api import expect

from tests.machine import free_port
from tests.ui.harness import button, dashboard_in


def test_the_demo_needs_one_command_and_leaves_nothing_behind(visit, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    command = [sys.executable, "-m", "crewsched", "demo", "--no-browser", "--speed", 120]
    port = free_port()
    with dashboard_in(tmp_path, port, [*command, "--port", port], TMPDIR=str(scratch)) as demo:
        desk = visit(demo.url(), width=1366)
        link = desk.get_by_role("link", name="open its phone").get_attribute("href")
        expect(desk.get_by_text("has arrived at fault").first).to_be_visible()
        phone = visit(link, width=390)
        button(phone, "Got it").click()
        expect(phone.get_by_text("New order")).to_be_hidden()
        assert (desk.outside, phone.outside) == (set(), set())
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["scratch", "server.log"]

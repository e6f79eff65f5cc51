"""The real dashboard in real Chromium, with every request beyond this computer blocked."""

import json
import os
import shutil
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlencode, urljoin, urlsplit

from playwright.sync_api import sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import first_plan
from crewsched.storm.state import Settings, Storm
from tests.machine import free_port, serving

_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, _BROWSERS)), None)
PATIENCE_MS = 90_000
KEY = "a-key-for-tests-and-benchmarks"
_LOCAL = (None, "localhost", "127.0.0.1")
FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    "--disable-background-networking",
    "--no-proxy-server",
    "--disable-gpu",  # emulating one is slower than going without
    # The address bar's pop-ups cost a second in each new window. This flag replaces Playwright's
    # own, so it repeats the two features that upset navigation.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,"
    "PaintHolding,AvoidUnnecessaryBeforeUnloadCheckSync",
]


@dataclass
class Dashboard:
    folder: Path
    port: int
    key: str | None = None

    @property
    def store(self):
        return Store(self.folder / "storms.sqlite")

    def url(self, path="", **query):
        query |= {"key": self.key} if self.key else {}
        return f"http://localhost:{self.port}/{path}?{urlencode(query)}"

    def start(self, name, scenario, live=False, minutes_ago=0, **settings):
        plan = first_plan(Outlook(Storm.of(scenario, Settings(**settings))))
        then = datetime.now(UTC) - timedelta(minutes=minutes_ago)
        store = Store(self.store.database.path, lambda: then)
        store.start(name, scenario, Settings(**settings), "set-up", plan, live=live)

    def outlook(self, name):
        return Outlook(self.store.storm(name))


@contextmanager
def dashboard_in(folder, port=None, command=None, **variables):
    """CREWSCHED_TEST_COMMAND names another installation's `crewsched` to serve it."""
    port = port or free_port()
    command = command or [*_CREWSCHED, "dashboard", "--no-browser", "--port", port]
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith("CREWSCHED_")
    }
    env = inherited | {"CREWSCHED_DB": str(folder / "storms.sqlite")} | variables
    with serving(command, port, folder / "server.log", cwd=folder, env=env):
        yield Dashboard(folder, port, variables.get("CREWSCHED_KEY"))


_CREWSCHED = (
    [os.environ["CREWSCHED_TEST_COMMAND"]]
    if "CREWSCHED_TEST_COMMAND" in os.environ
    else [sys.executable, "-m", "crewsched"]
)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield (browser := playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS))
        browser.close()


class Refreshes:
    """Follows a page's socket, to know when the server has answered all that the user did."""

    def __init__(self, page):
        self.page = page
        self.reset()
        page.on("websocket", self._follow)

    def reset(self):
        self.socket = None
        self.asked = self.begun = self.answered = self.polls = 0

    def _follow(self, socket):
        self.socket = socket
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, frame):
        if (message := BackMsg.FromString(frame)).HasField("rerun_script"):
            self.polls += message.rerun_script.is_auto_rerun
            self.asked += not message.rerun_script.fragment_id

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self.begun = self.asked
        whole_page = message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
        if message.HasField("script_finished") and whole_page:
            self.answered = self.begun

    def wait_until(self, condition, event="framereceived"):
        if self.socket is None:
            self.page.wait_for_event("websocket")
        if not condition():
            self.socket.wait_for_event(event, lambda _: condition(), timeout=PATIENCE_MS)


def new_page(browser, url, width=1366, height=768, **options):
    """`page.outside` collects the hosts that it tried to reach, and `page.errors` its failures.

    The browser's flags block those hosts. Doing so by a route would turn its cache off.
    """
    page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
    page.outside, page.errors, page.refreshes = set(), [], Refreshes(page)

    def note(request):
        if (host := urlsplit(request.url).hostname) not in _LOCAL:
            page.outside.add(host)

    page.context.on("request", note)
    page.on("pageerror", lambda error: page.errors.append(error.message))
    page.set_default_timeout(PATIENCE_MS)
    if url:
        page.goto(url)
    return page


def forget_visit(page):
    """Leaves only the compiled scripts, with which a page loads in under half the time."""
    page.goto(urljoin(page.url, "/_stcore/health"))
    page.evaluate("localStorage.clear(), sessionStorage.clear()")
    page.context.clear_cookies()
    page.mouse.move(0, 0)
    page.outside.clear()
    page.refreshes.reset()


def slow_down(page, milliseconds):
    """From the next load on, whatever the server sends reaches the page this much later."""
    page.add_init_script(
        """
        const listen = WebSocket.prototype.addEventListener;
        WebSocket.prototype.addEventListener = function (type, listener) {
          const late = (event) => setTimeout(listener, DELAY, event);
          listen.call(this, type, type === "message" ? late : listener);
        };
        """.replace("DELAY", str(milliseconds))
    )


@contextmanager
def clicks_held(page):
    """The page sends a click only when this ends, as a busy browser does. Polls go on meanwhile."""
    page.evaluate(
        """() => {
          const [schedule, held] = [setTimeout, []];
          window.setTimeout = (task, wait, ...rest) =>
            event?.type === "click" && !wait ? held.push(task) : schedule(task, wait, ...rest);
          window.release = () => {
            window.setTimeout = schedule;
            for (const task of held) task();
          };
        }"""
    )
    yield
    with refresh(page):
        page.evaluate("release()")


def button(page, name):
    return page.get_by_role("button", name=name).first


def settle(page, asked=0):
    """Until the server has answered all that the page has sent, which is more than `asked`."""
    refreshes = page.refreshes
    refreshes.wait_until(lambda: refreshes.answered == refreshes.asked > asked)
    page.locator('[data-test-script-state="notRunning"]').wait_for()


@contextmanager
def refresh(page):
    """For something done on the page that makes it ask for a refresh."""
    settle(page)
    asked = page.refreshes.asked
    yield
    settle(page, asked)


def open_tab(page, name):
    with refresh(page):
        page.get_by_role("tab", name=name).click()


def choose(page, label, option):
    """`option` must not be the present one."""
    box = page.get_by_role("combobox", name=label).first
    box.wait_for()
    with refresh(page):
        pick(page, box, option)


def pick(page, box, option):
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()


def figure(page, label):
    return page.locator(".figure").filter(has=page.get_by_text(label, exact=True)).locator("b")


def the_map(page):
    return page.frame_locator(".st-key-map iframe").locator("body")


def mark(page, fault_id):
    """Where a fault's mark is on the page, in a storm small enough for numbers."""
    box = the_map(page).locator(".number").get_by_text(fault_id, exact=True).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def map_frame(page):
    return page.locator(".st-key-map iframe").element_handle().content_frame()


def gantt(page):
    return page.locator(".console .gantt")


def table(page):
    return page.locator(".pane.faults")


def row(page, fault_id):
    return page.locator(".tabulator-row", has=estimate(page, fault_id))


def listed(page):
    """The ids of the rows that are drawn."""
    return [name.lstrip("▲") for name in table(page).locator(".name").all_text_contents()]


def search(page, text):
    page.get_by_label("Search the faults").fill(text)


def the_widget(page, expression):
    """Evaluates an expression of the console, `it`."""
    found = "await document.querySelector('.console').parentElement.widget"
    return page.evaluate(f"async () => {{ const it = {found}; return {expression}; }}")


def estimate(page, fault_id):
    return page.get_by_label(f"Estimate for fault {fault_id}", exact=True)


def bring_into_view(page, fault_id):
    table(page).locator(".tabulator-row").first.wait_for()
    if not estimate(page, fault_id).count():
        the_widget(page, f"it.table.grid.scrollToRow({json.dumps(fault_id)}, 'center')")


def revise(page, fault_id, text):
    bring_into_view(page, fault_id)
    estimate(page, fault_id).fill(text)
    estimate(page, fault_id).press("Enter")


def select_fault(page, fault_id):
    bring_into_view(page, fault_id)
    page.get_by_label(f"Show fault {fault_id}", exact=True).click()
    page.get_by_text(f"Fault {fault_id} ·").wait_for()


def upload(page, name, text):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.get_by_role("tabpanel").locator("input[type=file]").set_input_files(file)


def download(page, label):
    with page.expect_download() as started:
        button(page, label).click()
    return started.value

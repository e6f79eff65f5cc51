import pytest
from playwright.sync_api import expect

from tests.machine import free_port, unavailable
from tests.ui import harness

expect.set_options(timeout=harness.PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    if not harness.CHROMIUM:
        unavailable("Browser tests need Chromium on the PATH, such as Debian's `chromium` package.")
    with harness.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def dashboard(browser, tmp_path_factory):
    """Shared, so each test starts a storm of its own."""
    folder, port = tmp_path_factory.mktemp("dashboard"), free_port()
    with harness.dashboard_in(
        folder, port, CREWSCHED_CREW_LINKS=f"http://localhost:{port}", CREWSCHED_KEY=harness.KEY
    ) as running:
        yield running


@pytest.fixture
def visit(browser):
    pages = []

    def open_page(url, **options):
        pages.append(harness.new_page(browser, url, **options))
        return pages[-1]

    yield open_page
    for page in pages:
        failed = page.get_by_text("Something went wrong").count()
        page.context.close()
        assert (failed, page.errors) == (0, [])
        assert page.outside <= {"tile.openstreetmap.org"}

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


@pytest.fixture(scope="session")
def spare_pages():
    return []


@pytest.fixture
def visit(browser, spare_pages):
    """With options, or no `url` yet, the page is a new one, and the test may do anything to it."""
    pages, ordinary = [], []

    def open_page(url, **options):
        if options or not url:
            pages.append(page := harness.new_page(browser, url, **options))
            return page
        pages.append(page := spare_pages.pop() if spare_pages else harness.new_page(browser, None))
        ordinary.append(page)
        page.goto(url)
        return page

    yield open_page
    for page in pages:
        assert (page.get_by_text("Something went wrong").count(), page.errors) == (0, [])
        assert page.outside <= {"tile.openstreetmap.org"}
        if page in ordinary and page.url.startswith("http://localhost"):
            harness.forget_visit(page)
            spare_pages.append(page)
        else:
            page.context.close()

import tomllib
from dataclasses import replace

from playwright.sync_api import expect

from crewsched.model import Center, Crew, Fault, Scenario
from tests.ui.harness import (
    button,
    choose,
    download,
    figure,
    gantt,
    open_tab,
    settle,
    the_map,
    upload,
)

EXPORT = """Störung;Nord;Ost;Kunden;Cause
S-1;35,21;-80,81;40;Tree
S-2;35,25;-80,9;3;Pole
S-3;35,1;-80,7;12;Tree
S-4;0;0;1;
"""


def test_a_status_is_asked_about_and_the_answer_saves_as_a_profile(dashboard, visit):
    page = visit(dashboard.url("storms"))
    open_tab(page, "New from my files")
    upload(page, "coded.csv", "id,lat,lon,customers,Status\na,35.2,-80.8,5,Q7\nb,35.3,-80.9,7,Open")
    expect(page.get_by_text("2 outages and 12 customers out")).to_be_visible()
    expect(page.get_by_text("column Status looks like a status")).to_be_visible()
    settle(page)
    choose(page, "Q7 (1)", "Restored")
    expect(page.get_by_text("1 outage and 7 customers out")).to_be_visible()
    page.get_by_text("More columns, the encoding").click()
    profile = download(page, "Save these answers as a profile").path().read_text("utf-8")
    assert tomllib.loads(profile)["statuses"] == {"Q7": "restored"}


def test_from_a_foreign_export_to_run_sheets(dashboard, visit):
    page = visit(dashboard.url("storms"))
    open_tab(page, "New from my files")
    upload(page, "tuesday.csv", EXPORT)
    expect(page.get_by_text("no column holds lat or lon")).to_be_visible()
    choose(page, "Latitude", "Nord")
    choose(page, "Longitude", "Ost")
    expect(the_map(page).locator(".fault")).to_have_count(3)
    page.locator(".st-key-map iframe").scroll_into_view_if_needed()
    the_map(page).locator(".leaflet-container").click(position={"x": 60, "y": 200})
    the_map(page).get_by_text("Put a center here").click()
    page.get_by_text("Leave out faults with no position").click()
    expect(page.get_by_text("3 faults, 55 customers, 1 center, 5 crews")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_text("3 faults, 55 customers, 1 center, 5 crews")).to_be_visible()
    button(page, "Start the storm").click()
    expect(gantt(page).get_by_text("S-2 (120)")).to_be_visible()

    page.get_by_role("link", name="Crews").click()
    sheets = download(page, "Run sheets").path().read_text("utf-8")
    assert (sheets.count("<section>"), sheets.count("assumed"), "35.25000" in sheets) == (
        5,
        3,
        True,
    )

    page.get_by_role("link", name="Storms").click()
    open_tab(page, "Outage feed")
    upload(page, "later.csv", EXPORT.replace("S-4;0;0", "S-5;35,3;-80,8").replace(";40;", ";41;"))
    expect(figure(page, "New")).to_have_text("1")  # so the columns were remembered
    expect(figure(page, "Changed")).to_have_text("1")
    button(page, "Apply to the storm").click()
    expect(figure(page, "Customers out")).to_have_text("57")


def test_users_text_stays_text_everywhere(dashboard, visit):
    markup = '<img src=x onerror="top.hacked=1">'
    text = f"{markup}**b** [l](x) {{{{7*7}}}} :red[r] :smile: www.a.example `$x$` {{# {{% \\"
    fault = Fault(text, 35.2, -80.8, 600, notes=text, town=text, details={text: f"{text}!"})
    faults = (fault, replace(fault, fault_id=f"2{text}", needs=text, lat=35.1))
    dashboard.start(
        markup,
        Scenario(
            faults,
            [Center(text, 35.15, -80.85, text)],
            [Crew(text, text), Crew("K", text)],
            provenance=text,
        ),
    )
    page = visit(dashboard.url(storm=markup, name=markup))

    crew = dashboard.outlook(markup).storm.crew_of[text]

    def check_inert():
        assert page.evaluate("window.hacked") is None
        marked_up = 'img[src="x"], a[href="x"], a[href*="example"], .katex'
        for frame in page.frames:
            assert frame.locator(marked_up).evaluate_all("all => all.map(e => e.outerHTML)") == []

    expect(gantt(page).get_by_text(f"{text} (600)")).to_be_visible()
    warning = page.locator(".st-key-side").inner_text().replace("\N{WORD JOINER}", "")
    assert f"The work needs {text}, and no crew" in warning
    the_map(page).locator(".center").hover()
    expect(the_map(page).locator(".leaflet-tooltip")).to_have_text(text)
    the_map(page).locator(".fault").last.hover()
    expect(the_map(page).locator(".leaflet-tooltip")).to_have_text(f"Fault {text}, crew {crew}")
    the_map(page).locator(".fault").last.click()
    expect(the_map(page).locator(".leaflet-popup b")).to_have_text(f"Fault {text}")
    button(page, "Assign").click()
    button(page, "Undo").wait_for()
    gantt(page).get_by_text(f"{text} (600)").hover(force=True)
    check_inert()

    page.get_by_role("link", name="Storms").click()
    open_tab(page, "History")
    expect(page.get_by_test_id("stTabs").get_by_text("Made fault")).to_contain_text(markup)
    check_inert()
    page.get_by_role("link", name="Report").click()
    assert markup not in download(page, "Situation report").path().read_text("utf-8")
    page.get_by_role("link", name="Crews").click()
    expect(page.get_by_test_id("stMarkdown").filter(has_text="hacked").nth(1)).to_be_visible()
    check_inert()
    page.set_content(download(page, "Run sheets").path().read_text("utf-8"))
    expect(page.locator(".notes")).to_have_text(text)
    assert page.locator('img:not([alt="QR code"])').count() == 0

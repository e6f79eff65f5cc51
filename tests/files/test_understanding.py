"""Made-up lists, whose statuses, times and repeats are understood or asked about."""

from datetime import UTC, datetime

import pytest

from crewsched import InputError, InputWarning, load
from crewsched.files.cells.statuses import meaning_of
from crewsched.files.options import ReadOptions
from crewsched.files.profile import profile_of, read_profile
from crewsched.files.source import Source
from crewsched.model.clock import Clock
from tests.files.helpers import problems, read
from tests.files.test_doubts import listing
from tests.files.test_feeds import ids, warned

WORDS = {
    "restored": (
        "Power restored",
        "Restablecido",
        "Restabelecido",
        "Rétabli",
        "Behoben",
        "Opgelost",
    ),
    "planned": ("Planned work", "Programado", "Programada", "Planifiée", "Geplant", "Gepland"),
    "cancelled": ("CANCELLED", "Cancelado", "Annulée", "Storniert", "Geannuleerd"),
    "on-site": ("Crew on-site", "En sitio", "No local", "Sur place", "Vor Ort", "Ter plaatse"),
    "merged": ("Merged into T1", "Duplicate"),
    "open": ("Crew assigned", "No crew on site", "Unplanned", "We are working to assign a crew"),
}


@pytest.mark.parametrize("meaning", WORDS)
def test_a_status_is_understood_in_six_languages(meaning):
    assert {text: meaning_of(text) for text in WORDS[meaning]} == dict.fromkeys(
        WORDS[meaning], meaning
    )


@pytest.mark.parametrize("text", ["Not restored", "Partially restored", "To be restored by 5"])
def test_what_is_not_yet_restored_is_never_closed(text):
    assert meaning_of(text) in ("open", None)


CODED = listing("id,customers,Status", "a,5,Q7", "b,7,Z9", "c,9,Z4")


def test_a_word_that_is_not_understood_is_open_until_its_meaning_is_given():
    assert ids(CODED, leave_out_closed=True) == ["a", "b", "c"]
    assert "column Status looks like a status" in warned(CODED)
    told = read(CODED, statuses={"q7": "restored", "Z9": "on-site", "Z4": "open"})
    assert [(f.fault_id, f.on_site) for f in told.faults] == [("b", True), ("c", False)]
    assert "not understood" not in " ".join(told.warnings)


def test_a_status_is_found_by_its_values_under_any_name():
    content = listing("id,customers,Fase", "a,5,Opgelost", "b,7,Gemeld", "c,9,Gepland")
    assert ids(content, leave_out_closed=True) == ["b"]


@pytest.mark.parametrize(
    "text",
    [
        "2030-07-04T11:30:00-04:00",
        "2030-07-04 15:30 UTC",
        "Thu, 04 Jul 2030 17:30:00 +0200",
        "July 4 2030 11:30 AM EDT",
        "/Date(1909409400000)/",
    ],
)
def test_a_written_offset_is_read_as_written(text):
    [fault] = read(listing("id,Start Time", f'a,"{text}"')).faults
    assert fault.off_since == datetime(2030, 7, 4, 15, 30, tzinfo=UTC)


def test_a_time_that_is_dropped_is_named():
    content = listing("id,customers,ETR", "a,5,2030-07-04 15:30", "b,7,2030-13-45 99:99")
    assert "ETR" in warned(content)
    assert read(content).faults[1].details["ETR"] == "2030-13-45 99:99"


@pytest.mark.parametrize("name", ["lastUpdatedEta", "ETR"])
def test_an_etr_with_no_date_is_named(name):
    assert name in warned(listing(f"id,customers,{name}", "a,5,10:30"))


def test_of_several_polls_in_one_file_the_last_is_read():
    early, late = "2030-07-04 15:00", "2030-07-04 15:10"
    content = listing(
        "id,customers,scraped_at", f"a,5,{early}", f"b,7,{early}", f"b,4,{late}", f"c,1,{late}"
    )
    assert [(f.fault_id, f.customers) for f in read(content).faults] == [("b", 4), ("c", 1)]
    assert "2 polls" in warned(content)


def test_an_outage_with_a_row_for_each_street_counts_once():
    found = read(listing("Ticket,customers,street", "a,5,Elm", "a,5,Oak", "b,7,Ash"))
    assert [(f.fault_id, f.customers) for f in found.faults] == [("a", 5), ("b", 7)]


def test_no_hint_offers_to_count_one_outage_twice():
    [problem] = problems(listing("Ticket,customers", "a,5", "a,6"))
    assert "fault_id=" not in problem


def test_a_profile_keeps_every_answer():
    options = ReadOptions(
        columns={"customers": 'The "count"'},
        statuses={"Q7 = é": "restored"},
        default_repair=45,
        lists=("outages",),
        date_order="dmy",
        crews_per_center=3,
    )
    assert read_profile(Source("p.toml", profile_of(options))) == options


@pytest.mark.parametrize(
    "text", ["status = 1", "default_repair = 'soon'", "[statuses]\nA = 'gone'", "= =", "\0"]
)
def test_a_bad_profile_is_refused_by_name(text):
    with pytest.raises(InputError, match=r"p\.toml"):
        read_profile(Source("p.toml", text.encode()))


def test_a_saved_profile_serves_the_next_command_and_options_beat_it(crewsched, tmp_path):
    (faults := tmp_path / "f.csv").write_text(CODED)
    (centers := tmp_path / "c.csv").write_text("center_id,lat,lon\nC,40,-75\n")
    answers = ("--status", "Q7=restored", "--default-repair", 45, "--crews-per-center", 2)
    profile = tmp_path / "utility.toml"
    saving = ("--centers", centers, "--method", "heuristic", "--save-profile", profile)
    assert crewsched("plan", faults, *answers, *saving)[0] == 0
    with pytest.warns(InputWarning):
        scenario = load(faults, centers=centers, profile=profile, default_repair=20)
    assert [(f.fault_id, f.repair_minutes) for f in scenario.faults] == [("b", 20), ("c", 20)]
    assert len(scenario.crews) == 2


def test_zones_come_from_the_pinned_rules(monkeypatch):
    monkeypatch.setattr("zoneinfo._tzpath.TZPATH", ())
    clock = Clock(datetime(2026, 12, 24, 20, tzinfo=UTC), "America/Vancouver")
    assert clock.label(0) == "Thu 13:00"  # it keeps UTC-7 all year from 2026

"""The browser's libraries come in others' packages. These digests are of their makers' releases."""

import hashlib

import pytest

from crewsched.paths import browser_file

MAKERS_DIGESTS = {
    # leaflet 1.9.4 and tabulator-tables 6.3.1
    "leaflet/leaflet.js": "db49d009c841f5ca34a888c96511ae936fd9f5533e90d8b2c4d57596f4e5641a",
    "leaflet/leaflet.css": "a7837102824184820dfa198d1ebcd109ff6d0ff9a2672a074b9a1b4d147d04c6",
    "tabulator/css/tabulator.min.css": (
        "a46d8051944c745cae8a7976b4fb9d93d894d20876a4521cc4f6f035cfef52ea"
    ),
    "tabulator/js/tabulator_esm.min.js": (
        "72bd2d903e9809bfd41127013e0c3709e557ccfda662f94b437ecc6fe7245026"
    ),
}


@pytest.mark.parametrize("name", MAKERS_DIGESTS)
def test_a_repackaged_file_is_its_makers_own(name):
    assert hashlib.sha256(browser_file(name).read_bytes()).hexdigest() == MAKERS_DIGESTS[name]

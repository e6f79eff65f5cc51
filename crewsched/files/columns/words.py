"""The words that utilities name their columns with, and how a name splits into them."""

import re
import unicodedata
from functools import lru_cache

Words = frozenset[str]


def any_of(text: str) -> Words:
    return frozenset(text.split())


LATITUDE = any_of("lat latitude latitud latitudine lati breite breitengrad")
LONGITUDE = any_of("lon long lng longitude longitud longitudine longi lange laenge langengrad")
BOX = any_of("min max bbox bounding bounds box extent envelope viewport northeast southwest ne sw")
NUMBER = any_of("id no nr num number ref reference key code identifier uid guid")
FAULT = any_of(
    "fault outage ticket incident inc event order job case trouble wo tkt interruption powercut"
)
NOT_THE_FAULT = any_of(
    "crew truck center centre depot feeder circuit substation device transformer pole county zip "
    "region district upstream parent status cause type of company utility network area post postal "
    "storm style icon"
)
CUSTOMERS = any_of(
    "customer customers cust custs cus consumer consumers meters members premises accounts clients "
    "clientes clienti people households homes properties services icps usuarios users kunden "
    "klanten kunder"
)
OUT = any_of("affected impacted interrupted out off aff without nopower effected eff afectados")
NOW = any_of("current currently cur curr now remaining still")
EVER = any_of("max maximum peak initial initially init original originally orig cumulative start")
COUNT = any_of("qty count cnt number num nbr nb no")
SUBSET = any_of(
    "critical crit priority medical med psr vulnerable sensitive life support essential key "
    "special residential commercial business industrial major"
)
NOT_A_COUNT = any_of(
    "id name phone address type class notes minutes hours served serving percent percentage pct "
    "masked mask calls call called restored rest tracked time date message text"
)
DURATION = any_of("duration dur repair repairs fix")
ESTIMATED = any_of("est estimate estimated expected predicted planned forecast")
ESTIMATE = any_of("est estimate estimated work labor labour job")
ETR = any_of("etr etor ert ettr")
BACK = any_of("restoration restore restored resolution end on back complete completion fix repair")
CLOCK_TIME = ETR | any_of(
    "eta restoration restore restored date start end by at due complete completed "
    "completion finished"
)
WHEN = any_of("time date datetime timestamp dt at since on")
BEGUN = any_of("start started begin began off out reported created creation logged raised occurred")
NOT_AN_ESTIMATE = any_of("actual elapsed status type crew cost notes code id travel drive")
UNITS = {  # minutes last, as "min" can also mean minimum
    60.0: any_of("h hr hrs hour hours"),
    1440.0: any_of("day days"),
    1 / 60: any_of("sec secs seconds"),
    1.0: any_of("min mins minute minutes"),
}
UNIT = frozenset().union(*UNITS.values())
CENTER = any_of("center centre depot yard base")
TOWN = any_of("town towns city cities municipality suburb suburbs locality village community")
FEEDER = any_of("feeder circuit ckt fdr")
ADDRESS = any_of("address addr street streets")
NAMES_OF_PARTS = (
    BOX
    | CUSTOMERS
    | any_of(
        "crew location position point center device geometry start end cause status etr desc "
        "data meta"
    )
)

_VOCABULARY = frozenset().union(
    *(LATITUDE, LONGITUDE, NUMBER, FAULT, NOT_THE_FAULT, CUSTOMERS, OUT, NOW, EVER, COUNT, UNIT),
    *(NOT_A_COUNT, DURATION, ESTIMATE, CLOCK_TIME, NOT_AN_ESTIMATE, CENTER, TOWN, FEEDER, ADDRESS),
    any_of("gps geo dd deg coord location source total time object global x y crews reported"),
    any_of("confirmed predicted planned unplanned is desc description power cut psr vulnerable"),
)


@lru_cache(maxsize=4096)
def words(name: str) -> Words:
    """Splits `custAffected`, `CUST_AFFECTED` and `custaffected` alike."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[-200:]))
    parts = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", plain.replace("#", " no "))
    return frozenset(word for part in parts for word in _split_compound(part.lower()))


@lru_cache(maxsize=4096)
def _split_compound(part: str) -> tuple[str, ...]:
    if part not in _VOCABULARY:
        for cut in range(min(len(part) - 1, 12), 0, -1):
            if part[:cut] in _VOCABULARY:
                rest = _split_compound(part[cut:])
                if _VOCABULARY.issuperset(rest):
                    return (part[:cut], *rest)
        for word in ("latitude", "longitude", "customers", "duration"):
            if word in part:
                return (word, part.replace(word, ""))
    return (part,)

"""The words that utilities name their columns with, and how a name splits into them."""

from functools import lru_cache

from crewsched.files.vocabulary import column_words, plain_words

Words = frozenset[str]


def any_of(text: str) -> Words:
    return frozenset(text.split())


LATITUDE = column_words("latitude")
LONGITUDE = column_words("longitude")
BOX = column_words("box")
NUMBER = column_words("number")
FAULT = column_words("fault")
NOT_THE_FAULT = column_words("not_the_fault")
CUSTOMERS = column_words("customers")
OUT = column_words("out")
NOW = column_words("now")
EVER = column_words("ever")
COUNT = column_words("count")
SUBSET = column_words("subset")
NOT_A_COUNT = column_words("not_a_count")
DURATION = column_words("duration")
ESTIMATED = column_words("estimated")
ESTIMATE = column_words("estimate")
ETR = column_words("etr")
BACK = column_words("back")
WHEN = column_words("when")
BEGUN = column_words("begun")
NOT_AN_ESTIMATE = column_words("not_an_estimate")
CENTER = column_words("center")
TOWN = column_words("town")
FEEDER = column_words("feeder")
ADDRESS = column_words("address")
CAUSE = column_words("cause")
STATUS = column_words("status")
KIND = column_words("kind")
CREW = column_words("crew")
NOT_THE_OUTAGES = column_words("not_the_outages")
UPDATED = column_words("updated")
POLLED = column_words("polled")
CLOCK_TIME = ETR | column_words("clock_time")
UNITS = {  # minutes last, as "min" can also mean minimum
    60.0: any_of("h hr hrs hour hours"),
    1440.0: any_of("day days"),
    1 / 60: any_of("sec secs seconds"),
    1.0: any_of("min mins minute minutes"),
}
UNIT = frozenset().union(*UNITS.values())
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
    *(CAUSE, STATUS, ESTIMATED, BEGUN),
    any_of("gps geo dd deg coord location source total time object global x y crews reported"),
    any_of("confirmed predicted planned unplanned is desc description power cut psr vulnerable"),
)


@lru_cache(maxsize=4096)
def words(name: str) -> Words:
    """Splits `custAffected`, `CUST_AFFECTED` and `custaffected` alike."""
    parts = plain_words(name[-200:].replace("#", " no "))
    return frozenset(word for part in parts for word in _split_compound(part))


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

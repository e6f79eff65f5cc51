"""A fault: one repair at one place."""

import re
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime

from crewsched.model.errors import check_text, check_whole
from crewsched.model.place import Place, check_position, fault_key

CRITICAL, HIGH, NORMAL = 1, 2, 3
DUE_SOON = 0  # to a rule of thumb, a near deadline is a priority above all
DUE_SOON_MINUTES = 6 * 60
PRIORITY_NAMES = {CRITICAL: "Critical", HIGH: "High", NORMAL: "Normal"}
MAX_CUSTOMERS = 100_000_000
TEXT_FACTS = ("cause", "town", "feeder", "address", "crew_status", "line_id")
TIME_FACTS = ("off_since", "utility_etr")

# For a fault that is not told `on_site`. They decide how format 2 folds, so they must not change.
_ON_SITE = re.compile(
    r"\b(on[ _-]?(site|scene|location)|at (the )?site|arrived|working(?! to)|at work|repairing"
    r"|(repairs?|work|restoration) (in progress|under ?way)|sur place|au travail|vor ort)\b"
)
_NOT_YET = re.compile(r"\b(no|not|awaiting|waiting|pending|left|to|assess\w*|patrol\w*)\b")


def _says_on_site(status: str) -> bool:
    found = _ON_SITE.search(status)
    return bool(found and not _NOT_YET.search(status[: found.start()]))


def skills_in(text: str) -> tuple[str, ...]:
    """The skills that a text such as bucket|digger lists."""
    return tuple(skill.strip() for skill in re.split(r"[|,;]", text) if skill.strip())


@dataclass(frozen=True, slots=True)
class Fault:
    """One repair at one place, and the customers who wait for it.

    Its work waits for the job that it comes `after`; only its power waits for the one `upstream`.
    `assumed` marks a repair time that is a default and not anybody's estimate. The fields after it
    are what the outage system says. A time with no zone is in the storm's. `details` has all the
    export's other columns, as text by their names.
    """

    fault_id: str
    lat: float
    lon: float
    repair_minutes: int
    _: KW_ONLY
    customers: int = 1
    priority: int = NORMAL
    needs: str | None = None
    upstream: str | None = None
    after: str | None = None
    reported_minute: int = 0
    due_minute: int | None = None
    notes: str = ""
    assumed: bool = False
    cause: str = ""
    town: str = ""
    feeder: str = ""
    address: str = ""
    crew_status: str = ""
    line_id: str = ""  # the damaged line of the network
    on_site: bool | None = None
    off_since: datetime | None = None
    utility_etr: datetime | None = None
    details: dict[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        check_text("fault_id", self.fault_id)
        check_position(self.lat, self.lon)
        check_whole("repair_minutes", self.repair_minutes)
        check_whole("customers", self.customers, high=MAX_CUSTOMERS)
        check_whole("priority", self.priority, CRITICAL, NORMAL)
        check_whole("reported_minute", self.reported_minute)
        check_text("notes", self.notes, may_be_empty=True)
        check_text("line_id", self.line_id, may_be_empty=True)
        if self.needs is not None:
            check_text("needs", self.needs)
        if self.upstream is not None:
            check_text("upstream", self.upstream)
        if self.after is not None:
            check_text("after", self.after)
        if self.due_minute is not None:
            check_whole("due_minute", self.due_minute)
        if self.on_site is None:
            object.__setattr__(self, "on_site", _says_on_site(self.crew_status.casefold()))

    @property
    def place(self) -> Place:
        return Place(fault_key(self.fault_id), self.lat, self.lon)

    @property
    def skills(self) -> tuple[str, ...]:
        """Those that it `needs`. A crew must have them all."""
        return skills_in(self.needs) if self.needs else ()

    def value(self, column: str) -> str:
        """What the export says, by the name of one of `TEXT_FACTS` or of its own columns."""
        return (column in TEXT_FACTS and getattr(self, column)) or self.details.get(column, "")

    @property
    def has_crew_on_site(self) -> bool:
        """By the outage system's word."""
        return bool(self.on_site)

    @property
    def whereabouts(self) -> str:
        """Such as "10 Mill Rd, Duncan, feeder 12F4"; empty if the export says none of that."""
        feeder = self.feeder and f"feeder {self.feeder}"
        return ", ".join(filter(None, (self.address, self.town, feeder)))

    @property
    def other_details(self) -> dict[str, str]:
        """The details that neither `whereabouts` nor the notes show."""
        shown = (
            self.address,
            self.town,
            self.feeder,
            self.cause if self.cause in self.notes else "",
        )
        return {name: text for name, text in self.details.items() if text not in shown}

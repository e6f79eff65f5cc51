"""What each row's outage is, by all the columns that say: open, on site, over or planned."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from crewsched.files import cells
from crewsched.files.cells.moments import is_date, moment
from crewsched.files.cells.statuses import MEANINGS, NEEDING_NO_CREW, Meaning, meaning_of
from crewsched.files.columns import words as w
from crewsched.files.columns.reader import Reader
from crewsched.files.columns.words import any_of, words
from crewsched.files.table import Row
from crewsched.model import first_few

_YES, _NO = ("true", "yes", "y", "1"), ("false", "no", "n", "0")
_FLAGS: Mapping[str, tuple[Meaning, Sequence[str]]] = {
    **dict.fromkeys(("planned", "scheduled"), ("planned", _YES)),
    **dict.fromkeys(("restored", "closed", "resolved", "fixed"), ("restored", _YES)),
    **dict.fromkeys(("cancelled", "canceled"), ("cancelled", _YES)),
    "active": ("restored", _NO),
}
_MOST_WORDS = 12  # in a column that only its values show to be a status
_A_STATE = re.compile("[A-Z]{2}")  # of a country
_PARENT = any_of("parent into master")
_MERGED_INTO = re.compile(r"\w+ (?:into|with|to|of) #?(\S+)", re.IGNORECASE)

_Sense = Callable[[Row], Meaning | None]


class StatusWord(NamedTuple):
    """One of a column's statuses. With no `meaning`, it was not understood and counts as open."""

    column: str
    text: str
    rows: int
    meaning: Meaning | None


class Status(NamedTuple):
    """A row's. It is `told` if the user said what its word means."""

    meaning: Meaning = "open"
    column: str = ""
    told: bool = False


class Statuses:
    """`told` has the user's meanings for words, which beat the vocabulary's."""

    def __init__(self, reader: Reader, told: Mapping[str, Meaning]) -> None:
        self._reader, self._table = reader, reader.table
        self._told = {word.strip().casefold(): meaning for word, meaning in told.items()}
        self.words: list[StatusWord] = []
        self.columns: list[int] = []  # those of words
        self._senses = [
            (column, sense)
            for column in range(len(self._table.header[:200]))
            if self._table.filled(column) and (sense := self._sense_of(column))
        ]

    @property
    def all_columns(self) -> list[int]:
        return [column for column, _ in self._senses]

    def of(self, row: Row) -> Status:
        found = Status()
        for column, sense in self._senses:
            if (meaning := sense(row)) and MEANINGS.index(meaning) > MEANINGS.index(found.meaning):
                is_told = row.cell(column).casefold() in self._told
                found = Status(meaning, self._table.header[column], is_told)
        return found

    def parent_of(self, row: Row) -> str:
        """The ticket that a merged row went into: "Merged into T1", or a column of parents."""
        for column, name in enumerate(self._table.header[:200]):
            if column in self.columns and (named := _MERGED_INTO.fullmatch(row.cell(column))):
                return named[1]
            if words(name) & _PARENT and row.cell(column):
                return row.cell(column)
        return ""

    def warn_of_unknown(self) -> None:
        for name in dict.fromkeys(word.column for word in self.words if not word.meaning):
            unknown = (each.text for each in self.words if each.column == name and not each.meaning)
            listed = first_few(list(map(cells.quoted, unknown)))
            self._reader.warn(
                f"column {name} looks like a status. These are not understood, and count as open "
                f"(--status WORD=MEANING): {listed}."
            )

    def _sense_of(self, column: int) -> _Sense | None:
        reader, name = self._reader, words(self._table.header[column])
        chosen = reader.chosen.get("status")
        if column == reader.columns.get("status"):
            return self._by_words(column, name, is_a_status=True)
        read_as = {field for field, other in reader.columns.items() if other == column}
        if chosen is not None and "crew_status" not in read_as:
            return None
        if read_as - {"crew_status", "cause"}:
            return None
        is_a_status = bool(name & w.STATUS or "crew_status" in read_as)
        return (
            self._by_flag(column, name)
            or self._by_end_time(column, name)
            or self._by_count_of_outages(column, name)
            or self._by_words(
                column, name, is_a_status=is_a_status and not name & w.NOT_THE_OUTAGES
            )
        )

    def _by_words(self, column: int, name: w.Words, *, is_a_status: bool) -> _Sense | None:
        texts = self._table.filled(column)
        is_a_kind = bool(name & (w.KIND | w.CAUSE) or name - w.FAULT == {"planned"})
        if not (is_a_status or is_a_kind) and len(set(texts[:200])) > _MOST_WORDS:
            return None
        counts = Counter(text for text in texts if not cells.is_blank(text))
        if not is_a_status and name & w.NOT_THE_OUTAGES and not self._has_told(counts):
            return None
        if (
            not counts
            or is_date(texts[0])
            or {text.lower() for text in counts} <= {"true", "false"}
        ):
            return None
        meanings = {
            text: self._meaning(text, name, is_a_status=is_a_status, is_a_kind=is_a_kind)
            for text in counts
        }
        # Codes for the kind of outage, such as U and P, may tell planned work from the rest.
        are_codes = (
            name - w.FAULT <= w.KIND
            and name & w.KIND
            and 1 < len(counts) <= 4
            and all(len(t) <= 2 for t in counts)
        )
        if not (is_a_status or are_codes):
            meanings = {text: meaning or "open" for text, meaning in meanings.items()}
            if set(meanings.values()) == {"open"} and not self._has_told(counts):
                return None
        elif (
            name <= w.STATUS and not any(meanings.values()) and all(map(_A_STATE.fullmatch, counts))
        ):
            return None
        self.columns.append(column)
        self.words += [
            StatusWord(self._table.header[column], text, rows, meanings[text])
            for text, rows in counts.most_common()
            if is_a_status or len(counts) <= _MOST_WORDS or meanings[text] != "open"
        ]
        return lambda row: meanings.get(row.cell(column))

    def _meaning(
        self, text: str, name: w.Words, *, is_a_status: bool, is_a_kind: bool
    ) -> Meaning | None:
        # A code such as 5 is in many columns, and is a status only in one that is named so.
        if (told := self._told.get(text.casefold())) and (
            is_a_status or is_a_kind or not text.isdecimal()
        ):
            return told
        is_the_crews = bool(name & w.CREW)  # which may be done, and the power still off
        meaning = meaning_of(text, is_a_status=(is_a_status or is_a_kind) and not is_the_crews)
        if is_the_crews and meaning != "restored":
            return (
                "open" if meaning in NEEDING_NO_CREW or meaning_of(text) == "restored" else meaning
            )
        if not is_a_status and meaning in ("on-site", "merged"):
            return None
        is_whole = len(text.split()) <= 2  # so no note that begins "Planned to..."
        return meaning if is_a_status or is_a_kind or is_whole else None

    def _has_told(self, counts: Mapping[str, int]) -> bool:
        return any(text.casefold() in self._told and not text.isdecimal() for text in counts)

    def _by_flag(self, column: int, name: w.Words) -> _Sense | None:
        texts = self._table.filled(column)
        own = words(self._table.header[column].rpartition(".")[2])
        match list(own - w.FAULT - any_of("is flag work power cut")):
            case [flag] if flag in _FLAGS and {t.lower() for t in texts} <= {*_YES, *_NO}:
                meaning, answers = _FLAGS[flag]
                may_be_a_count = "is" not in name and set(texts) <= {"0", "1"}
                if not (may_be_a_count and flag not in ("planned", "scheduled", "active")):
                    return lambda row: meaning if row.cell(column).lower() in answers else None
        return None

    def _by_end_time(self, column: int, name: w.Words) -> _Sense | None:
        """A mere "end" may be an estimate, so it counts only where nobody is out, or it is past."""
        is_estimate = name & (w.ESTIMATED | w.ETR | w.NOT_THE_OUTAGES | {"by"})
        if is_estimate or not name & w.BACK - {"on"} or not is_date(self._table.filled(column)[0]):
            return None
        if name & {"restored", "actual"}:
            return lambda row: "restored" if moment(row.cell(column), "dmy") else None
        reader = self._reader
        starts = [start.timestamp() for start in _moments(reader.texts("off_since"))]
        latest = max(starts, default=0)

        def sense(row: Row) -> Meaning | None:
            end = moment(row.cell(column), "dmy")
            is_past = (
                end and end.timestamp() < latest and len(starts) > len(self._table.filled(column))
            )
            return "restored" if end and (is_past or reader.text(row, "customers") == "0") else None

        return sense if name & {"end"} else None

    def _by_count_of_outages(self, column: int, name: w.Words) -> _Sense | None:
        """A map's marker for several outages, which are listed too, has no customers of its own."""
        if name - w.COUNT not in ({"incidents"}, {"outages"}) or not name & w.COUNT:
            return None

        def sense(row: Row) -> Meaning | None:
            is_group = row.cell(column).isdecimal() and row.cell(column) not in ("0", "1")
            return "merged" if is_group and self._reader.text(row, "customers") == "0" else None

        return sense


def _moments(texts: Sequence[str]) -> Iterator[datetime]:
    return filter(None, (moment(text, "dmy") for text in texts))

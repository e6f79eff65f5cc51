"""A feed that comes in pages: where the next one is, and all of them as one export."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

from crewsched.files.columns.names import likeness
from crewsched.model import InputError

_MOST_PAGES, _MOST_PASSES = 200, 3
_SOCRATA_PATH, _SOCRATA_ROWS = re.compile(r"/resource/\w{4}-\w{4}\b"), 1_000
_NEXT_KEYS = ("@odata.nextLink", "odata.nextLink", "next", "nextLink", "next_page", "nextPage")
_ESRIS_MORE = "exceededTransferLimit"
_ABOUT = ("links", "fields")  # lists that are not of records


class Reply(NamedTuple):
    url: str
    content: bytes
    headers: Mapping[str, str]
    next_link: str | None = None  # in its Link header


class Whole(NamedTuple):
    """Unless it is `settled`, the list changed while it was read, and may lack some records."""

    content: bytes
    settled: bool


def all_pages(first: Reply, fetch: Callable[[str], Reply]) -> Whole | None:
    """None if there is only the one.

    When a record goes while pages are being read, the later ones shift, and one is skipped. It
    is then missing from that pass alone. So only a pass with all that the last one had is believed.
    """
    if len(pages := _pass_from(_Page(first), fetch)) == 1:
        return None
    for _ in range(_MOST_PASSES - 1):
        earlier, pages = _by_identity(pages), _pass_from(_Page(fetch(first.url)), fetch)
        if settled := earlier.keys() <= _by_identity(pages).keys():
            break
    return Whole(pages[0].holding(list(_by_identity(pages).values())), settled)


def _pass_from(first: "_Page", fetch: Callable[[str], Reply]) -> list["_Page"]:
    pages, count = [first], len(first.records)
    while url := pages[-1].next_url(first.reply.url, count, empty_pages=_empty(pages)):
        page = _Page(fetch(url))
        is_stuck = page.records and page.records == pages[-1].records
        if is_stuck and first.is_only_round:
            break
        if is_stuck or len(pages) == _MOST_PAGES or not page.is_a_list:
            raise InputError("The feed cut its list short, and does not give the rest.")
        pages.append(page)
        count += len(page.records)
    return pages


def _empty(pages: Sequence["_Page"]) -> int:
    return sum(not page.records for page in pages)


def _by_identity(pages: Sequence["_Page"]) -> dict[str, Any]:
    """A record comes twice if the list grew between two pages. The later one is kept."""
    found: dict[str, Any] = {}
    for page in pages:
        keys = list(map(_identity, page.records))
        if len(set(keys)) < len(keys):  # so an outage has several records
            keys = list(map(json.dumps, page.records))
        found.update(zip(keys, page.records, strict=True))
    return found


def _identity(record: Any) -> str:
    if not isinstance(record, dict):
        return json.dumps(record)
    inner = record.get("attributes") or record.get("properties")
    fields = record | inner if isinstance(inner, dict) else record
    name = max(fields, key=lambda name: likeness("fault_id", name), default="")
    is_named = likeness("fault_id", name) > 1 and fields[name] is not None
    return json.dumps(fields[name] if is_named else record)


class _Page:
    """One reply's `records`: those of its longest JSON list, or the lines below a CSV's header."""

    def __init__(self, reply: Reply) -> None:
        self.reply, self._key = reply, None
        self.records: list[Any] = []
        try:
            self._document = json.loads(reply.content)
        except (ValueError, RecursionError):
            self._document = None
        match self._document:
            case {"error": {"code": int(code)}}:  # Esri reports its errors with HTTP 200
                raise InputError(f"The feed answered with error {code}.")
            case dict(parts):
                lists = [k for k, v in parts.items() if isinstance(v, list) and k not in _ABOUT]
                self._key = max(lists, key=lambda k: (k == "features", len(parts[k])), default=None)
                self.records = parts[self._key] if self._key else []
            case list(records):
                self.records = records
        self._is_csv = "csv" in reply.headers.get("Content-Type", "") or urlsplit(
            reply.url
        ).path.endswith(".csv")
        if self._document is None and self._is_csv:
            self._header, *self.records = _csv_rows(reply.content.decode("latin-1")) or [""]
        self.is_a_list = bool(self._key or self._is_csv or isinstance(self._document, list))

    @property
    def is_only_round(self) -> bool:
        """Whether nothing but a count of 1,000 suggests that this is Socrata's first page."""
        return not (self.reply.next_link or self._is_socratas or self._link or self._esri_has_more)

    def next_url(self, first_url: str, count: int, empty_pages: int = 0) -> str | None:
        """`count` is of the records so far."""
        if link := self.reply.next_link or self._link:
            if not self.is_a_list:
                raise InputError("The feed comes in pages, in a format that cannot be joined.")
            return urljoin(self.reply.url, link)
        parts = urlsplit(first_url)
        query = dict(parse_qsl(parts.query, keep_blank_values=True))

        def number(name: str, usual: int = 0) -> int:
            return int(query[name]) if query.get(name, "").isdecimal() else usual

        if self._esri_has_more:
            # A page may be empty, if a filter took all of its records away.
            skipped = empty_pages * number("resultRecordCount", _SOCRATA_ROWS)
            query["resultOffset"] = str(number("resultOffset") + count + skipped)
        elif len(self.records) == number("$limit", _SOCRATA_ROWS) and (
            self._is_socratas or not self._key
        ):
            query["$offset"] = str(number("$offset") + count)
        else:
            return None
        return parts._replace(query=urlencode(query)).geturl()

    def holding(self, records: list[Any]) -> bytes:
        """This page with those records, and no word of there being more."""
        if self._document is None:
            return "".join([self._header, *records]).encode("latin-1")
        if self._key is None:
            return json.dumps(records).encode()
        told = (*_NEXT_KEYS, "links", _ESRIS_MORE, "numberMatched")
        whole = {name: part for name, part in self._document.items() if name not in told}
        if isinstance(about := whole.get("properties"), dict):
            whole["properties"] = {k: v for k, v in about.items() if k != _ESRIS_MORE}
        return json.dumps(whole | {self._key: records}).encode()

    @property
    def _link(self) -> str | None:
        parts = self._document if isinstance(self._document, dict) else {}
        nexts = [parts.get(key) for key in _NEXT_KEYS]
        if isinstance(links := parts.get("links"), list):
            nexts += [
                k.get("href") for k in links if isinstance(k, dict) and k.get("rel") == "next"
            ]
        elif isinstance(links, dict):
            nexts.append(links.get("next"))
        return next((k for k in nexts if isinstance(k, str) and re.match(r"https?:|[/?]", k)), None)

    @property
    def _esri_has_more(self) -> bool:
        parts = self._document if isinstance(self._document, dict) else {}
        return any(
            isinstance(p, dict) and p.get(_ESRIS_MORE) for p in (parts, parts.get("properties"))
        )

    @property
    def _is_socratas(self) -> bool:
        named = any(name.lower().startswith("x-soda2") for name in self.reply.headers)
        return named or is_socrata(self.reply.url)


def is_socrata(url: str) -> bool:
    return bool(_SOCRATA_PATH.search(urlsplit(url).path))


def in_a_steady_order(url: str) -> str:
    """Socrata promises no order from one page to the next, unless one is asked for."""
    parts = urlsplit(url)
    if not is_socrata(url) or {"$order", "$query"} & dict(parse_qsl(parts.query)).keys():
        return url
    return parts._replace(query="&".join(filter(None, (parts.query, "$order=:id")))).geturl()


def _csv_rows(text: str) -> list[str]:
    """Each with its line break. One inside quotes ends no row."""
    rows: list[str] = []
    for line in (text.rstrip("\r\n") + "\n").split("\n")[:-1]:
        if rows and rows[-1].count('"') % 2:
            rows[-1] += f"{line}\n"
        else:
            rows.append(f"{line}\n")
    return rows

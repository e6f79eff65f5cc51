"""What a feed says about itself: its coordinate system, and whether it has left records out."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

_MORE = re.compile(
    r"exceededtransferlimit|hasmore|hasnext(page)?|(is)?truncated|moreresults"
    r"|(odata)?next(link|page|url|cursor|token|pagetoken)?"
)
_TOTAL = re.compile(
    r"total(count|records|results|features|items|rows|elements)|nhits|numbermatched"
)
_PAGING = re.compile(r"limit|offset|page|pagesize|perpage")
_ABOUT = ("properties", "meta", "metadata", "paging", "pagination", "links", "pageinfo", "info")


def declared_system(node: Any) -> str | None:
    """As Esri, GeoJSON of 2008 and GML declare it, at the top or in the first geometry."""
    if isinstance(node, list):
        return declared_system(node[0]) if node else None
    if not isinstance(node, dict):
        return None
    match node:
        case {
            "spatialReference": {"latestWkid": str(name)} | {"wkid": str(name)} | {"wkt": str(name)}
        }:
            return name
        case {"crs": {"properties": {"name": str(name)} | {"code": str(name)}}} | {
            "crs": str(name)
        }:
            return name
        case {"srsName": str(name)}:
            return name
    inner = (value for key, value in node.items() if "extent" not in key.lower())
    return next(filter(None, map(declared_system, inner)), None)


def is_cut_short(tree: Any, path: Sequence[str], records: int) -> bool:
    """Whether anything around the list at `path` says that there is more of it."""
    around = dict(_around(tree, path))
    paged = any(map(_PAGING.fullmatch, around))
    links = around.get("links")
    if isinstance(links, list) and any(
        isinstance(k, dict) and k.get("rel") == "next" for k in links
    ):
        return True
    for name, value in around.items():
        if _MORE.fullmatch(name) and value not in (None, False, "", "false", "0", [], {}):
            return True
        is_total = _TOTAL.fullmatch(name) or (paged and name == "total")
        if is_total and isinstance(value, str) and value.isdecimal() and float(value) > records:
            return True
    return False


def _around(node: Any, path: Sequence[str]) -> Iterator[tuple[str, Any]]:
    for step in path:
        if isinstance(node, list) and node:  # of pages, of which only the last can lack a next
            node = node[-1]
        if not isinstance(node, dict):
            return
        for part in (
            node,
            *(v for k, v in node.items() if k.lower() in _ABOUT and isinstance(v, dict)),
        ):
            yield from ((re.sub(r"[\W_]", "", key.lower()), value) for key, value in part.items())
        node = node.get(step)

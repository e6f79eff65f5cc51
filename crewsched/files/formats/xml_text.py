"""XML, as the same kind of tree that JSON is. No entity is expanded, and nothing is fetched."""

import re
from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from crewsched.files.formats.kml import placemarks
from crewsched.files.formats.trees.tables import tree_tables
from crewsched.files.source import MAX_NESTING, Source
from crewsched.files.table import Table

_WEB_PAGE = re.compile(r"<(!doctype html|html|body|table)\b", re.IGNORECASE)
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_GML_SHAPES = ("pos", "posList")


def xml_tables(source: Source, text: str) -> list[Table]:
    if _WEB_PAGE.match(text.lstrip()[:20]):
        raise source.error(
            "this is a web page. Give the file that it shows, or save its table as CSV."
        )
    try:
        root = fromstring(_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text))
    except DefusedXmlException:
        raise source.error("it defines XML entities, which are never expanded.") from None
    except ParseError as error:
        raise source.error(f"the XML is broken: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag == "Workbook":
        raise source.error("this is an Excel 2003 XML workbook. Save it as .xlsx.")
    with source.within_nesting():
        if root.tag == "kml" or root.find(".//Placemark") is not None:
            return tree_tables(source, {"placemarks": placemarks(source, root)})
        # A tag that repeats under one element is a list under every other of its kind too.
        repeated = {
            (parent.tag, tag)
            for parent in root.iter()
            if len(parent) > 1
            for tag, count in Counter(child.tag for child in parent).items()
            if count > 1
        }
        return tree_tables(source, _tree(root, repeated, 0))


def _tree(element: Element, repeated: set[tuple[str, str]], depth: int) -> Any:
    if depth > MAX_NESTING:
        raise RecursionError
    text = (element.text or "").strip()
    if element.tag in _GML_SHAPES:
        return _gml_shape(text, int(element.get("srsDimension") == "3"))
    fields: dict[str, Any] = {
        key.rpartition("}")[2]: value for key, value in element.items() if "XMLSchema" not in key
    }
    for child in element:
        value = _tree(child, repeated, depth + 1)
        if (element.tag, child.tag) not in repeated:
            fields[child.tag] = value
        elif isinstance(fields.get(child.tag), list):
            fields[child.tag].append(value)
        else:
            fields[child.tag] = [value]
    return (fields | {"value": text} if text else fields) if fields else text


def _gml_shape(text: str, heights: int) -> dict[str, list[list[str]]]:
    """GML writes degrees north first, and most grids east first."""
    numbers, step = text.split(), 2 + heights
    pairs = [numbers[first : first + 2] for first in range(0, len(numbers) - 1, step)]
    in_degrees = all(len(number.lstrip("-").partition(".")[0]) <= 3 for number in numbers[:2])
    return {"coordinates": [pair[::-1] if in_degrees else pair for pair in pairs]}

"""Reads the rows of a table in which each has a position, in one column or two."""

from contextlib import suppress
from typing import Any

from crewsched.files.cells import is_blank
from crewsched.files.cells.positions import degrees, position
from crewsched.files.columns.names import NAMED_COORDINATE, likeness
from crewsched.files.columns.reader import Parser, Reader
from crewsched.files.table import Row, Table

POSITION_FIELDS = ("lat", "lon", "position")
POSITION_PARSERS: dict[str, Parser] = {"lat": degrees, "lon": degrees, "position": position}


def find_position(reader: Reader, *, may_guess: bool = True) -> None:
    """Settle on latitude and longitude, or on one column of shapes. Shapes beat a mere x and y."""
    named = all(
        likeness(field, reader.name_of(field)) >= NAMED_COORDINATE for field in ("lat", "lon")
    )
    settled = named or "position" in reader.columns or reader.undecided & {"lat", "lon"}
    if may_guess and not settled and (column := _shape_column(reader.table)) is not None:
        reader.columns["position"] = column
    if "position" in reader.columns:
        reader.columns.pop("lat", None)
        reader.columns.pop("lon", None)
    else:
        reader.require("lat", "lon", hint=" Name the right one (--column lat=NAME).")


def has_position(table: Table) -> bool:
    reader = Reader(table, ("lat", "lon"))
    find_position(reader)
    return bool(reader.undecided) or not reader.problems


def lacks_position(reader: Reader, row: Row) -> bool:
    fields = reader.columns.keys() & set(POSITION_FIELDS)
    return any(is_blank(reader.text(row, field)) for field in fields)


def place(reader: Reader, row: Row, values: dict[str, Any], hint: str = "") -> bool:
    """Leave a valid `lat` and `lon` in `values`, or complain. `hint` is for an empty position."""
    in_one = "position" in reader.columns
    if not reader.has_all(row, values, *(("position",) if in_one else ("lat", "lon")), hint=hint):
        return False
    if in_one:
        values["lat"], values["lon"] = values.pop("position")
    lat, lon = values["lat"], values["lon"]
    if abs(lat) <= 90 and abs(lon) <= 180:
        return True
    if max(abs(lat), abs(lon)) > 1000:
        why = "looks like projected coordinates, in feet or metres. Export WGS 84 degrees instead."
    elif abs(lon) <= 90 and abs(lat) <= 180:
        why = "is out of range. Are latitude and longitude swapped?"
    else:
        why = "is out of range: latitude ends at 90, and longitude at 180."
    field = "position" if in_one else "lat" if abs(lat) > 90 else "lon"
    reader.complain(f"{lat:.10g}, {lon:.10g} {why}", row, field)
    return False


def _shape_column(table: Table) -> int | None:
    """The column with most positions; between a point and an area, the point."""
    merits = {}
    for column, name in enumerate(table.header[:200]):
        if likeness("position", name):
            texts = [row.cell(column) for row in table.rows[:50]]
            if count := sum(map(_is_position, texts)):
                merits[column] = (count, -sum(map(len, texts)))
    return max(merits, key=merits.__getitem__, default=None)


def _is_position(text: str) -> bool:
    with suppress(ValueError):
        return bool(position(text))
    return False

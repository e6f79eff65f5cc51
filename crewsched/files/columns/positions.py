"""Reads the rows of a table in which each has a position, in one column or two."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from crewsched.files.cells import is_blank
from crewsched.files.cells.positions import (
    Point,
    declared_system,
    degrees,
    is_unmistakable,
    position,
    strands,
)
from crewsched.files.cells.projections import WEB_MERCATOR, System, system_named
from crewsched.files.columns import words as w
from crewsched.files.columns.names import NAMED_COORDINATE, likeness
from crewsched.files.columns.reader import Parser, Reader
from crewsched.files.columns.words import words
from crewsched.files.options import POSITION_FIELDS
from crewsched.files.suspects import share_near
from crewsched.files.table import Row, Table
from crewsched.model import Center, FieldError

POSITION_PARSERS: dict[str, Parser] = {"lat": degrees, "lon": degrees, "position": position}
_SAMPLE = 50  # rows, by which a column is judged
_PAST = w.any_of("history previous past old")
_PAIR = re.compile(r"-?\d{1,2}\.\d+, ?-?\d{1,3}\.\d+")
_NAME_THE_SYSTEM = "Name their coordinate system (--crs EPSG:N)."

Conversion = Callable[[float, float], Point]


def find_position(reader: Reader, *, may_guess: bool = True) -> None:
    """Settle on latitude and longitude, or on one column of shapes. Shapes beat a mere x and y."""
    table = reader.table
    named = all(likeness(f, reader.name_of(f)) >= NAMED_COORDINATE for f in ("lat", "lon"))
    if may_guess and "position" not in reader.columns and not reader.undecided & {"lat", "lon"}:
        column, shapes = _shape_column(table, unplaced="lat" not in reader.columns)
        pairs = sum(point != (0, 0) for point in sampled_points(reader))
        is_past = column is not None and pairs and words(table.header[column]) & _PAST
        stand_in = column in table.joined or (
            column is not None and words(table.header[column]) & w.BOX
        )
        is_better = shapes > pairs or (shapes == pairs and not (named or stand_in))
        if column is not None and is_better and not is_past:
            reader.columns["position"] = column
    if "position" in reader.columns:
        reader.columns.pop("lat", None)
        reader.columns.pop("lon", None)
    elif table.is_unnamed:
        reader.require_numbers()
    else:
        reader.require("lat", "lon", hint=" Name them (--column lat=NAME --column lon=NAME).")


def has_position(table: Table) -> bool:
    if table.is_unnamed:
        return any(
            _is_position(cell) or "." in cell for row in table.rows[:1] for cell in row.cells
        )
    reader = Reader(table, ("lat", "lon"))
    find_position(reader)
    return bool(reader.undecided) or not reader.problems


def line_column(table: Table) -> int | None:
    """The column that has the shapes of lines. A layer may begin with any number of points."""
    columns = ((column, table.filled(column)) for column in range(len(table.header)))
    shapes = ((c, texts) for c, texts in columns if any(map(is_unmistakable, texts[:_SAMPLE])))
    return next((column for column, texts in shapes if any(map(strands, texts))), None)


def lacks_position(reader: Reader, row: Row) -> bool:
    fields = reader.columns.keys() & set(POSITION_FIELDS)
    return any(is_blank(reader.text(row, field)) for field in fields)


def sampled_points(reader: Reader) -> list[Point]:
    points = []
    for row in reader.table.rows[:_SAMPLE]:
        with suppress(ValueError):
            if "position" in reader.columns:
                points.append(position(reader.text(row, "position")))
            else:
                points.append((degrees(reader.text(row, "lat")), degrees(reader.text(row, "lon"))))
    return points


def conversion(reader: Reader, crs: str | None, centers: Sequence[Center]) -> Conversion | None:
    """What turns the table's positions into WGS 84, if anything must. `crs` is the user's word."""
    points = [point for point in sampled_points(reader) if point != (0, 0)]
    projected = 2 * sum(map(_is_projected, points)) > len(points)
    system = _system(reader, crs, needed=projected)
    if system is None and projected and not crs:
        system = _mercator_if_it_fits(reader, points, centers)
    if projected and not (system and system.projected):
        example = "{1:.10g}, {0:.10g}".format(*next(filter(_is_projected, points)))
        reader.complain(f"its positions, such as {example}, are projected. {_NAME_THE_SYSTEM}")
        return None
    # A projected layer can have columns of degrees too.
    convert = _converter(system) if system and (projected or not system.projected) else None
    as_given = [convert(*point) for point in points] if convert else points
    swapped = [convert(x, y) if convert else (x, y) for y, x in points]
    # Nothing says which comes first in a pair, or what x is. Columns that do say are believed.
    said = likeness("lat", reader.name_of("lat")) >= NAMED_COORDINATE or reader.chosen.get("lat")
    if not said and share_near(as_given, centers) == 0 and share_near(swapped, centers) > 0.5:
        reader.warn("its coordinates were swapped, which puts the faults near the centers.")
        return lambda y, x: convert(x, y) if convert else (x, y)
    return convert


def place(
    reader: Reader,
    row: Row,
    values: dict[str, Any],
    hint: str = "",
    convert: Conversion | None = None,
) -> bool:
    """Leave a valid `lat` and `lon` in `values`, or complain. `hint` is for an empty position."""
    in_one = "position" in reader.columns
    if not reader.has_all(row, values, *(("position",) if in_one else ("lat", "lon")), hint=hint):
        return False
    lat, lon = values.pop("position") if in_one else (values["lat"], values["lon"])
    values["lat"], values["lon"] = lat, lon = convert(lat, lon) if convert else (lat, lon)
    if abs(lat) <= 90 and abs(lon) <= 180:
        return True
    if _is_projected((lat, lon)):
        why = "looks like projected coordinates, in feet or metres, where degrees are expected."
    elif abs(lon) <= 90 and abs(lat) <= 180:
        why = "is out of range. Are latitude and longitude swapped?"
    else:
        why = "is out of range: latitude ends at 90, and longitude at 180."
    field = "position" if in_one else "lat" if abs(lat) > 90 else "lon"
    reader.complain(f"{lat:.10g}, {lon:.10g} {why}", row, field)
    return False


def _system(reader: Reader, crs: str | None, *, needed: bool) -> System | None:
    in_cells = filter(None, map(declared_system, reader.texts("position")[:1]))
    if not (name := crs or next(in_cells, reader.table.crs)):
        return None
    try:
        return system_named(name)
    except FieldError:
        if not needed:
            reader.warn("its coordinate system is unknown, and was taken for WGS 84 degrees.")
        return None


def _mercator_if_it_fits(
    reader: Reader, points: Sequence[Point], centers: Sequence[Center]
) -> System | None:
    """It covers the world, so landing near the centers by chance is all but impossible."""
    mercator = system_named(WEB_MERCATOR)
    if mercator and share_near([mercator.to_degrees(*point) for point in points], centers) > 0.5:
        reader.warn("its positions were read as Web Mercator. Another can be named (--crs EPSG:N).")
        return mercator
    return None


def _converter(system: System) -> Conversion:
    return lambda y, x: (0, 0) if (y, x) == (0, 0) else system.to_degrees(y, x)


def _is_projected(point: Point) -> bool:
    return max(map(abs, point)) > 1000


def _shape_column(table: Table, *, unplaced: bool) -> tuple[int | None, int]:
    """The column with most positions, and how many of the sample. A point beats an area."""
    merits = {}
    for column, name in enumerate(table.header[:200]):
        texts = [text for row in table.rows[:_SAMPLE] if (text := row.cell(column))]
        may_be = likeness("position", name) or any(map(is_unmistakable, texts[:1]))
        may_be = may_be or (
            unplaced and not table.is_unnamed and any(map(_PAIR.fullmatch, texts[:1]))
        )
        if may_be and (count := sum(map(_is_position, texts))):
            own = not words(name) & (w.BOX | {"crew", "truck"})
            is_current = not words(name) & _PAST
            merits[column] = (
                is_current,
                count,
                own,
                column not in table.joined,
                -sum(map(len, texts)),
            )
    best = max(merits, key=merits.__getitem__, default=None)
    return best, 0 if best is None else merits[best][1]


def _is_position(text: str) -> bool:
    """A long word would pass for an encoded polyline, and two small numbers for degrees."""
    with suppress(ValueError):
        lat, lon = position(text)
        is_bare = text[0] not in "[{"
        return not (is_bare and text.isalpha()) and not (
            is_bare and lat % 1 == lon % 1 == 0 and max(abs(lat), abs(lon)) < 1000
        )
    return False

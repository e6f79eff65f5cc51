"""The backdrop as map tiles, so that a map of any place fetches only what it shows."""

import math
from functools import lru_cache

import msgspec
import numpy as np
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from crewsched.backdrop import STROKES, Box, Point, lines_in, towns_in

_TILE_PIXELS, _DEEPEST_ZOOM, _LAST_LATITUDE = 256, 19, 85.1
_MOST_TOWNS = 400
_KEPT = {"Cache-Control": "private, max-age=86400"}


def _tile(request: Request) -> Response:
    zoom, column, row = (request.path_params[name] for name in "zxy")
    if zoom > _DEEPEST_ZOOM or max(column, row) >= 2**zoom:
        raise HTTPException(404)
    return Response(tile_picture(zoom, column, row), media_type="image/svg+xml", headers=_KEPT)


def _towns(request: Request) -> Response:
    try:
        west, south, east, north = map(float, request.query_params.get("box", "").split(","))
        towns = towns_in(Box(south, west, north, east), _MOST_TOWNS)
    except (ValueError, OverflowError):
        raise HTTPException(400, "Give box=west,south,east,north, in degrees.") from None
    return Response(msgspec.json.encode(towns), media_type="application/json", headers=_KEPT)


ROUTES = [Route("/{z:int}/{x:int}/{y:int}.svg", _tile), Route("/towns", _towns)]


@lru_cache(500)
def tile_picture(zoom: int, column: int, row: int) -> str:
    """One square of the Web Mercator grid, as SVG."""
    tiles = 2**zoom
    north, south = (
        math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * edge / tiles))))
        for edge in (row, row + 1)
    )
    box = Box(south, 360 * column / tiles - 180, north, 360 * (column + 1) / tiles - 180)

    def drawn(line: list[Point]) -> str:
        lat, lon = np.array(line).T
        up = np.arcsinh(np.tan(np.radians(lat.clip(-_LAST_LATITUDE, _LAST_LATITUDE)))) / math.pi
        shares = np.column_stack([(lon + 180) / 360, (1 - up) / 2])
        pixels = (_TILE_PIXELS * (tiles * shares - (column, row))).round(1)
        return f"M{' '.join(map(str, pixels.ravel().tolist()))}"

    paths = (
        f'<path d="{"".join(map(drawn, lines_in(box, kind)))}" stroke="{colour}" '
        f'stroke-width="{width}" opacity="{opacity}"/>'
        for kind, (colour, width, opacity) in STROKES.items()
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_TILE_PIXELS} {_TILE_PIXELS}" '
        f'fill="none" stroke-linejoin="round">{"".join(paths)}</svg>'
    )

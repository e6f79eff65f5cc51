"""Turns positions in another coordinate system into WGS 84 degrees."""

import math
import re
from functools import lru_cache
from typing import Any

from crewsched.model import FieldError

WEB_MERCATOR = "EPSG:3857"
_DEGREES = re.compile(r"(.*\D)?(4326|CRS:?84)", re.IGNORECASE)
_CODE = re.compile(r"(?:.*(EPSG|ESRI).*\D)?(\d{4,6})", re.IGNORECASE)
_WKT = re.compile(r"\s*(PROJCS|GEOGCS|PROJCRS|GEOGCRS|GEODCRS|COMPD_CS|COMPOUNDCRS)\[")
_LONGEST = 20_000


class System:
    """A coordinate system. Its x is to the east and its y to the north, whatever EPSG's order."""

    def __init__(self, crs: Any) -> None:
        from pyproj import Transformer

        self.name: str = crs.name
        self.projected: bool = crs.is_projected
        self._transform = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform

    def to_degrees(self, y: float, x: float) -> tuple[float, float]:
        """(lat, lon). A place that the system cannot have stays as it is."""
        lon, lat = self._transform(x, y)
        return (round(lat, 7), round(lon, 7)) if math.isfinite(lat + lon) else (y, x)


@lru_cache(maxsize=32)
def system_named(name: str) -> System | None:
    """By an EPSG or Esri code, or WKT; None for WGS 84 itself. Nothing is ever downloaded."""
    name = name.strip()
    if len(name) < 100 and _DEGREES.fullmatch(name):
        return None
    import pyproj  # slow to import

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    definitions = []
    if len(name) < _LONGEST and _WKT.match(name):
        # A definition can name a grid file, and no file may make us open another.
        definitions = [] if re.search("PARAMETERFILE|EXTENSION.*grids", name) else [name]
    elif len(name) < 100 and (code := _CODE.fullmatch(name)):
        definitions = [f"{authority}:{code[2]}" for authority in ("EPSG", "ESRI")]
    for definition in definitions:
        try:
            crs = pyproj.CRS(definition)
            if crs.is_projected or crs.is_geographic:
                return System(crs)
        except (pyproj.exceptions.ProjError, ValueError):
            continue
    raise FieldError("crs", f"must be a coordinate system such as EPSG:27700, not {name[:40]!r}")

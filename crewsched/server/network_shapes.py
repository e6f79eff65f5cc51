"""A network's lines for the map. They are many and never change, so a browser fetches them once."""

import hashlib
from functools import lru_cache

import msgspec
import numpy as np
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from crewsched.model.network import Network

_SHOWN = 8  # networks, at one time
_shapes: dict[str, bytes] = {}


def shapes_of(network: Network) -> bytes:
    """For feeders.js. Each span is its zone, its start less the last one's, and its own extent."""
    starts, ends = np.split(np.rint(network.spans[:, 1:] / 10).astype(np.int64), 2, axis=1)
    zones = network.line_zones[network.spans[:, :1]]
    spans = np.hstack([zones, np.diff(starts, axis=0, prepend=0), ends - starts])
    parents = [zone.parent for zone in network.zones]
    return msgspec.json.encode({"parents": parents, "spans": spans.ravel().tolist()})


def published(network: Network) -> str:
    """The name under which it is now served."""
    name, shapes = _named(network)
    _shapes.pop(name, None)
    _shapes[name] = shapes
    for outdated in list(_shapes)[:-_SHOWN]:
        _shapes.pop(outdated, None)
    return name


@lru_cache(_SHOWN)
def _named(network: Network) -> tuple[str, bytes]:
    return hashlib.sha256(shapes := shapes_of(network)).hexdigest()[:24], shapes


def _serve(request: Request) -> Response:
    if (shapes := _shapes.get(request.path_params["name"])) is None:
        return Response(status_code=404)
    lasting = {"Cache-Control": "private, max-age=31536000, immutable"}
    return Response(shapes, headers=lasting, media_type="application/json")


ROUTES = [Route("/{name}", _serve)]

"""Numba decorators, with a compilation cache that cannot go stale."""

import hashlib
import re
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _if_known(**options: bool) -> dict[str, Any]:
    """These options are private. Should one go, the search is slower and no less right."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


# Without Numba's runtime, kernels cannot allocate, and so need not count references to arrays,
# which otherwise takes more time than the work itself.
_FLAGS: dict[str, Any] = {"nogil": True, "error_model": "numpy", **_if_known(_nrt=False)}
_INTERNAL = _FLAGS | _if_known(no_cpython_wrapper=True, no_cfunc_wrapper=True)
_config: Any = numba.config
_choosing_cache = threading.Lock()  # the setting is global, and threads import kernels
_PACKAGE = Path(__file__).parents[1]
_OWN_IMPORT = re.compile(r"^from crewsched\.([\w.]+) import", re.MULTILINE)


def compiled(function: _Function) -> _Function:
    """A function that only other compiled functions call."""
    return cast(_Function, numba.njit(**_INTERNAL)(function))


def inlined(function: _Function) -> _Function:
    """Like `compiled`, for the small functions of an inner loop."""
    return cast(_Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def kernel(function: _Function) -> _Function:
    """A compiled function that Python calls. It is cached on disk and releases the GIL."""
    # Numba notices a change only to the function's own file, not to those of its callees or of
    # the constants that it compiles in. So the cache folder is named after all of those.
    source = Path(function.__code__.co_filename)
    with _choosing_cache:
        configured = _config.CACHE_DIR
        root = Path(configured or platformdirs.user_cache_dir("crewsched"))
        _config.CACHE_DIR = str(root / _digest(source))
        try:
            return cast(_Function, numba.njit(cache=True, **_FLAGS)(function))
        except RuntimeError:  # nowhere to write: compile in every process
            return cast(_Function, numba.njit(**_FLAGS)(function))
        finally:
            _config.CACHE_DIR = configured


@cache
def _digest(source: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources(source))).hexdigest()[:16]


def sources(kernel_file: Path) -> list[Path]:
    """A file, and the modules of ours that it imports, however indirectly."""
    found = [kernel_file]
    for path in found:  # grows as it is read
        for module in _OWN_IMPORT.findall(path.read_text("utf-8")):
            imported = _PACKAGE.joinpath(*module.split(".")).with_suffix(".py")
            if imported not in found and imported.exists():
                found.append(imported)
    return found

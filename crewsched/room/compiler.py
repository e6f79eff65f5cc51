"""Compiles the search in another process, where that cannot slow a page down."""

import subprocess
import threading

from crewsched.solvers.processes import spawn

_process: "subprocess.Popen[bytes] | None" = None


def start() -> None:
    global _process
    _process = spawn("crewsched.solvers.search.warmup")


def stop() -> None:
    if _process:
        _process.kill()
        _process.communicate()


def is_busy() -> bool:
    return _process is not None and _process.poll() is None


def wait(stop: threading.Event) -> bool:
    """Whether the search is ready, which it is not if `stop` came first."""
    while is_busy():
        if stop.wait(0.1):
            return False
    return True


def search_ready() -> bool:
    """Loads the search, unless it is still being compiled."""
    from crewsched.solvers.search.warmup import warm_up  # slow to import

    if not is_busy():
        warm_up()
        return True
    return False

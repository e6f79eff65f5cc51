"""What tests need from the machine that they run on."""

import os
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

import pytest
import uvicorn


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def served(app):
    """The address of an ASGI `app`, on loopback."""
    port = free_port()
    server = uvicorn.Server(uvicorn.Config(app, port=port, lifespan="off", log_level="critical"))
    threading.Thread(target=server.run, daemon=True).start()
    wait_until(lambda: server.started)
    yield f"http://localhost:{port}"
    server.should_exit = True


@contextmanager
def serving(command, port, log, **options):
    """Runs a program of the test's own: a server on loopback, if it has a `port`."""
    with log.open("w") as output:
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output, **options)
    try:
        for _ in range(600 if port else 0):
            assert process.poll() is None, log.read_text()
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
        process.kill()
        process.wait()

"""Starts one of our modules in a Python process of its own."""

import os
import subprocess
import sys
from pathlib import Path


def spawn(module: str) -> "subprocess.Popen[bytes]":
    path = os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": path, "PYTHONIOENCODING": "utf-8"},
        # On Windows, a server with no console would flash one up for each.
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )

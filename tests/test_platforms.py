"""What differs on other systems and after upgrades, as far as this one can show it."""

import errno
import re
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from crewsched.paths import ROOT
from crewsched.solvers import jit
from crewsched.solvers.search import anneal


def test_the_tests_run_on_the_versions_that_users_get():
    pins = dict(
        re.findall(r"^([\w-]+)==(\S+)$", (ROOT / "constraints.txt").read_text("utf-8"), re.M)
    )
    capped = re.findall(
        r'"([\w-]+)(?:\[\w+\])?>=[\d.]+,<', (ROOT / "pyproject.toml").read_text("utf-8")
    )
    installed = {name: version(name) for name in capped if name != "pyvrp"}
    assert len(installed) >= 4
    assert installed.items() <= pins.items()


def test_a_kernel_is_compiled_again_if_a_constant_or_a_callee_changes():
    assert {"layout.py", "costs.py", "jit.py"} <= {
        p.name for p in jit.sources(Path(anneal.__file__))
    }


def test_the_private_options_that_make_the_search_fast_are_still_there():
    assert {"_nrt", "no_cpython_wrapper", "no_cfunc_wrapper"} <= jit._INTERNAL.keys()
    assert jit._if_known(gone=True) == {}


def test_a_closed_pipe_on_windows_is_no_error(crewsched, monkeypatch):
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("crewsched.cli.storm._list", closed)
    monkeypatch.setattr("os.dup2", lambda *_: None)
    monkeypatch.setattr(sys.stdout, "fileno", lambda: 1)
    with pytest.raises(OSError, match="Invalid argument"):
        crewsched("storm", "list")
    monkeypatch.setattr(sys, "platform", "win32")
    assert crewsched("storm", "list")[0] == 0


def test_an_input_under_another_name_is_not_overwritten(crewsched, tmp_path):
    """A hard link is the same file, as FAULTS.CSV is on Windows and macOS."""
    (faults := tmp_path / "feed.csv").write_text("lat,lon\n")
    (other := tmp_path / "other.csv").hardlink_to(faults)
    assert "input files" in crewsched("plan", faults, "--out", other)[2]

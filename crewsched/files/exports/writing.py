"""Which export each file name stands for, and how it gets safely onto the disk."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from crewsched.files.exports.geojson import to_geojson
from crewsched.files.exports.handout import Handout
from crewsched.files.exports.run_sheets import to_run_sheets
from crewsched.files.exports.spreadsheets import to_csv, to_xlsx
from crewsched.model import InputError

Export = Callable[[Handout], bytes]

PLAN_EXPORTS: dict[str, Export] = {
    ".csv": lambda handout: to_csv(handout.schedule()),
    ".xlsx": lambda handout: to_xlsx({"Schedule": handout.schedule(), "ETRs": handout.etrs()}),
    ".geojson": to_geojson,
    ".html": to_run_sheets,
}
ETR_EXPORTS: dict[str, Export] = {
    ".csv": lambda handout: to_csv(handout.etrs()),
    ".xlsx": lambda handout: to_xlsx({"ETRs": handout.etrs()}),
}


def write_file(path: Path, content: bytes) -> None:
    """Writes all or nothing: a failed write leaves an older file as it was."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        partial.write_bytes(content)
        put_in_place(partial, path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        # Windows lets nothing replace a file that a program, such as Excel, has open.
        hint = " Is it open somewhere?" if isinstance(error, PermissionError) else ""
        raise InputError(f"{path} cannot be written: {error.strerror}.{hint}") from None


def put_in_place(finished: Path, path: Path) -> None:
    """Renames in one step, and so that a power cut leaves the old file or the whole new one."""
    with finished.open("r+b") as file:  # Windows flushes only what is open for writing
        os.fsync(file.fileno())
    finished.replace(path)
    with suppress(OSError):  # nor can it open a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

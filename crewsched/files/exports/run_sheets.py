"""Printable run sheets: a page per crew."""

from pathlib import Path

from crewsched.files.exports.handout import Handout
from crewsched.files.exports.pages import render


def to_run_sheets(handout: Handout) -> bytes:
    return render(
        Path(__file__).with_suffix(".html"),
        handout=handout,
        time=handout.clock.label,
        qr_code=qr_code,
        estimated=handout.estimated_drives(),
    ).encode()


def qr_code(address: str) -> str:
    """As a data URI."""
    import segno

    return segno.make_qr(address, error="m").svg_data_uri(scale=3, light="white")

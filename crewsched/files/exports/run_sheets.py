"""Printable run sheets: a page per crew."""

from importlib.resources import files

from crewsched.files.exports.handout import Handout
from crewsched.model import duration_label
from crewsched.model.fault import NORMAL, PRIORITY_NAMES


def to_run_sheets(handout: Handout) -> bytes:
    import jinja2  # slow to import

    source = files(__package__).joinpath("run_sheets.html").read_text("utf-8")
    template = jinja2.Template(source, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    page: str = template.render(
        handout=handout,
        time=handout.clock.label,
        duration=duration_label,
        urgency={level: name for level, name in PRIORITY_NAMES.items() if level < NORMAL},
        qr_code=qr_code,
        estimated=handout.estimated_drives(),
    )
    return page.encode()


def qr_code(address: str) -> str:
    """As a data URI."""
    import segno

    return segno.make_qr(address, error="m").svg_data_uri(scale=3, light="white")

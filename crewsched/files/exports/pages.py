"""Fills in our HTML templates. Users' text is always escaped."""

from functools import cache
from pathlib import Path
from typing import Any

from crewsched.model import duration_label
from crewsched.model.fault import NORMAL, PRIORITY_NAMES


def render(template: Path, **values: Any) -> str:
    return str(_loaded(template).render(**values))


@cache
def _loaded(path: Path) -> Any:
    import jinja2  # slow to import

    template = jinja2.Template(
        path.read_text("utf-8"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    urgency = {level: name for level, name in PRIORITY_NAMES.items() if level < NORMAL}
    template.globals.update(duration=duration_label, urgency=urgency)
    return template

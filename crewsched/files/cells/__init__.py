"""Reads one cell's text as a number, a duration or a priority. Raises ValueError if it is none."""

import re

from crewsched.model.errors import MAX_MINUTES
from crewsched.model.fault import CRITICAL, HIGH, NORMAL

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d+)?") for mark in ",."}
_HOURS_AND_MINUTES = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?")
_AMOUNT = r"(\d+(?:[.,]\d+)?)"
_WITH_UNITS = re.compile(
    rf"(?:{_AMOUNT}d(?:ays?)?)?(?:{_AMOUNT}h(?:ours?|rs?)?)?(?:{_AMOUNT}(?:m(?:in(?:ute)?s?)?)?)?"
)
_PRIORITIES = {"1": CRITICAL, "critical": CRITICAL, "2": HIGH, "high": HIGH}
_PRIORITIES |= dict.fromkeys(("3", "normal", "medium", "low"), NORMAL)
_LONGEST = 40  # characters; nothing longer is a number


def quoted(text: str) -> str:
    return repr(text if len(text) <= _LONGEST else text[:_LONGEST] + "…")


def is_blank(text: str) -> bool:
    return text.casefold() in ("", "-", "n/a", "na", "null", "none", "unknown", "tbd")


def number(text: str, decimal_comma: bool = False) -> float:
    """`decimal_comma` settles only what is ambiguous, such as 1,200."""
    plain = re.sub(r"(?<=\d)[\s'](?=\d{3})", "", text[: _LONGEST + 1]).replace(
        "\N{MINUS SIGN}", "-"
    )
    thousands = "." if decimal_comma else ","
    if _GROUPED[thousands].fullmatch(plain):
        plain = plain.replace(thousands, "")
    if len(text) > _LONGEST or not _NUMBER.fullmatch(plain := plain.replace(",", ".")):
        raise ValueError(f"{quoted(text)} is not a number")
    return float(plain)


def _check_not_thousands(text: str, decimal_comma: bool) -> None:
    """Nobody gives customers or minutes to three decimals, so the file's mark may not apply."""
    if re.fullmatch(rf"[1-9]\d{{0,2}}{',' if decimal_comma else '[.]'}\d{{3}}", text):
        raise ValueError(f"{quoted(text)} could be thousands or a fraction. Leave the mark out")


def whole(text: str, decimal_comma: bool = False) -> int:
    _check_not_thousands(text, decimal_comma)
    if not (value := number(text, decimal_comma)).is_integer():
        raise ValueError(f"{quoted(text)} is not a whole number")
    return int(value)


def duration(text: str, unit_minutes: float = 1, decimal_comma: bool = False) -> int:
    """Whole minutes, from `90`, `1:30` or `1h 30m`. A bare number is in `unit_minutes`."""
    if unit_minutes <= 1:
        _check_not_thousands(text, decimal_comma)
    try:
        # No repair takes thousands of hours, so there any mark is a decimal point.
        bare = number(text, decimal_comma) if unit_minutes <= 1 else number(text.replace(",", "."))
        minutes = bare * unit_minutes
    except ValueError:
        minutes = _spelled_duration(text)
    if minutes < 0:
        raise ValueError(f"{quoted(text)} is negative")
    return int(minutes + 0.5)


def typed_duration(text: str) -> int:
    """With no header to give a unit, a fraction is likelier a slip than a part of a minute."""
    if re.fullmatch(r"\d*[.,]\d\d?", text := text.strip()):
        raise ValueError(f"{quoted(text)} could be hours. Type {text}h, or whole minutes")
    if (minutes := duration(text)) > MAX_MINUTES:
        raise ValueError(f"{quoted(text)} is more than {MAX_MINUTES:,} minutes")
    return minutes


def _spelled_duration(text: str) -> float:
    squeezed = re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", text[: _LONGEST + 1].casefold())
    squeezed = re.sub(r"^pt?|(?<=d)t|(?<=[a-z])[.,]", "", squeezed)  # PT1H30M; 1 hr., 5 min.
    if len(text) <= _LONGEST and squeezed:
        if match := _HOURS_AND_MINUTES.fullmatch(squeezed):
            hours, minutes, seconds = map(float, match.groups("0"))
            return hours * 60 + minutes + seconds / 60
        if match := _WITH_UNITS.fullmatch(squeezed):
            days, hours, minutes = map(number, match.groups("0"))
            return days * 1440 + hours * 60 + minutes
    raise ValueError(f"{quoted(text)} is not a duration such as 90, 1:30 or 1h 30m")


def priority(text: str) -> int:
    if (value := _PRIORITIES.get(text.casefold().removeprefix("p").removesuffix(".0"))) is None:
        raise ValueError(
            f"{quoted(text)} is not 1 (critical), 2 (high) or 3 (normal). "
            "The column can be ignored (--column priority=)"
        )
    return value

"""Finds a text file's encoding."""

import codecs
import re

from crewsched.files.source import Source

_MARKS = (  # UTF-32's begins with UTF-16's, so it goes first
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)


def decode(source: Source) -> tuple[str, tuple[str, ...]]:
    """The text, and a remark if the encoding was a guess."""
    encoding, certain = _encoding(source.content)
    try:
        text = source.content.decode(encoding).rstrip("\x00\x1a")
    except UnicodeDecodeError as error:
        line = source.content.count(b"\n", 0, error.start) + 1
        raise source.error(f"line {line} has a byte that is not valid {encoding} text.") from None
    if "\x00" in text:
        raise source.error("this is not CSV, TSV, xlsx, JSON or GeoJSON.")
    remark = f"{source.name} is not UTF-8, so it was read as {encoding}. Check any accented names."
    return text, () if certain else (remark,)


def _encoding(content: bytes) -> tuple[str, bool]:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding, True
    sample = content[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[offset::2].count(0) > len(sample) / 4:
            return encoding, True
    # Mostly UTF-8 is UTF-8 with damage, which decoding then reports.
    attempt = content.decode("utf-8", "replace")
    bad = attempt.count("\ufffd") - content.count("\ufffd".encode())
    if 3 * bad <= len(attempt) - len(attempt.encode("ascii", "ignore")):
        return "utf-8", True
    # Detectors misjudge a few stray accents. Only runs of high bytes suggest another alphabet.
    if run := re.search(rb"[\x80-\xff]{4}", content):
        import charset_normalizer

        line = content.rfind(b"\n", 0, run.start()) + 1
        if guess := charset_normalizer.from_bytes(content[line : line + 200_000]).best():
            return guess.encoding, False
    return ("latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"), False

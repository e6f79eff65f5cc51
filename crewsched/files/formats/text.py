"""Finds a text file's encoding."""

import codecs
import re

from crewsched.files.source import Source

_MARKS = (  # UTF-32's begins with UTF-16's, so it goes first
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]{0,80}encoding=["']((?:iso|win|cp|gb|big|shi|euc|koi)[\w-]+)""", re.IGNORECASE
)
# Only those that exports come in: the rest would win by chance on a few town names.
_LEGACY = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"),
    *("cp866", "koi8-r", "gb18030", "big5hkscs", "cp932", "euc_jis_2004", "cp949"),
)
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-\xff]{0,200}")
_SAMPLE_WORDS = 2_000


def decode(source: Source, named: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a remark if the encoding was a guess. `named` is for what is not Unicode."""
    encoding, remarks = encoding_of(source, source.content, named)
    try:
        text = source.content.decode(encoding).rstrip("\x00\x1a")
    except UnicodeDecodeError as error:
        line = source.content.count(b"\n", 0, error.start) + 1
        raise source.error(
            f"line {line} has a byte that is not valid {encoding} text. "
            "If that is not its encoding, name it (--encoding NAME)."
        ) from None
    if "\x00" in text:
        raise source.error("this is not CSV, JSON, XML, a workbook or anything else that we read.")
    return text, remarks


def encoding_of(source: Source, content: bytes, named: str | None) -> tuple[str, tuple[str, ...]]:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding, ()
    sample = content[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[offset::2].count(0) > len(sample) / 4:
            return encoding, ()
    attempt = content.decode("utf-8", "replace")
    if not (bad := attempt.count("\ufffd") - content.count("\ufffd".encode())):
        return "utf-8", ()
    if told := named or _declared(sample):
        return told, ()
    # Mostly UTF-8 is UTF-8 with damage, which decoding then reports.
    if 3 * bad <= len(attempt) - len(attempt.encode("ascii", "ignore")):
        return "utf-8", ()
    encoding = _guess(content)
    first = _FOREIGN_WORD.search(content)
    example = first[0].decode(encoding, "replace")[:20] if first else ""
    remark = (
        f"{source.name} is not UTF-8, so it was read as {encoding}, as in {example!r}. "
        "If that is wrong, name its encoding (--encoding NAME)."
    )
    return encoding, (remark,)


def _declared(start: bytes) -> str | None:
    try:
        return (found := _DECLARED.match(start)) and codecs.lookup(found[1].decode()).name
    except LookupError:
        return None


def _guess(content: bytes) -> str:
    """From the foreign words alone: among columns of numbers, they would be too few to tell."""
    found = (
        match[0] for match, _ in zip(_FOREIGN_WORD.finditer(content), range(50_000), strict=False)
    )
    sample = b" ".join(list(dict.fromkeys(found))[:_SAMPLE_WORDS])
    # Detectors misjudge a few stray accents, and Western Europe's are the likeliest.
    foreign = sum(byte >= 0x80 for byte in sample)
    if foreign >= 20 or (foreign >= 4 and 2 * foreign >= len(sample.replace(b" ", b""))):
        from charset_normalizer import from_bytes  # slow to import

        # It leaves a short text unjudged, so that is given several times over.
        guesses = from_bytes(sample * (1 + 200 // len(sample)), cp_isolation=list(_LEGACY))
        # Its own order puts a tidy alphabet before a language's letters, and Central Europe first.
        if guess := max(
            guesses,
            key=lambda guess: (guess.coherence / 2 - guess.chaos, guess.encoding == "cp1252"),
            default=None,
        ):
            return codecs.lookup(guess.encoding).name
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"

"""The words in vocabulary.toml, of all its languages together."""

import re
import tomllib
import unicodedata
from pathlib import Path

_LANGUAGES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8")).values()


def column_words(topic: str) -> frozenset[str]:
    return frozenset(" ".join(_entries("columns", topic)).split())


def status_phrases(meaning: str) -> frozenset[str]:
    phrases = ",".join(_entries("statuses", meaning)).split(",")
    return frozenset(" ".join(phrase.split()) for phrase in phrases)


def plain_words(text: str) -> list[str]:
    """As the vocabulary spells them. It splits `custAffected` and `CUST_AFFECTED` alike."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.replace("ß", "ss")))
    return [part.lower() for part in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", plain)]


def _entries(section: str, key: str) -> list[str]:
    found = [each[section][key] for each in _LANGUAGES if key in each.get(section, ())]
    if not found:
        raise LookupError(f"The vocabulary has no {section}.{key}.")
    return found

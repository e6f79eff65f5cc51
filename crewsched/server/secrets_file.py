"""Checks secrets.toml. Streamlit takes one that it cannot load for none, which means no sign-in."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from crewsched.model import InputError

_AUTH_KEYS = ("redirect_uri", "cookie_secret")
_PROVIDER_KEYS = ("client_id", "client_secret", "server_metadata_url")
_LISTS = ("dispatchers", "viewers")
_ACCESS_KEYS = (*_LISTS, "claim", "session_hours")
_LONGEST_SESSION_HOURS = 30 * 24  # as long as Streamlit's cookie lasts

Complaint = tuple[str, str]
"""The section or key that is wrong, and what is wrong with it. Never a value: those are secret."""


def read_secrets(path: Path) -> tuple[str, dict[str, Any]]:
    """A file's text and contents; nothing, if there is no such file."""
    try:
        content = path.read_bytes()
    except OSError as error:
        if isinstance(error, FileNotFoundError) and not path.is_symlink():
            return "", {}
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if content.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise InputError(f"{path}, line 1: save it as UTF-8, with no byte-order mark.")
    try:
        secrets = tomllib.loads(text := content.decode())
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        last_line = f"line {len(text.splitlines())}, where the file ends"
        raise InputError(f"{path}: {str(error).replace('end of document', last_line)}.") from None
    if not secrets:
        raise InputError(f"{path}, line 1: it sets nothing. Fill it in, or remove it.")
    return text, secrets


def complaints(secrets: Mapping[str, Any]) -> Iterator[Complaint]:
    """Secrets that have nothing to do with sign-in, such as another app's, are no concern."""
    ours = ("auth", "access", *_AUTH_KEYS, *_PROVIDER_KEYS, *_LISTS)
    if "auth" not in secrets and "access" not in secrets:
        for name, value in secrets.items():
            inner = list(value) if isinstance(value, Mapping) else []
            if get_close_matches(name.lower(), ours, 1, 0.75) or {*inner} & {*_AUTH_KEYS, *_LISTS}:
                yield (
                    name,
                    f"{name} looks like sign-in, which needs the sections [auth] and [access]",
                )
        return
    for name, check in (("auth", _auth_complaints), ("access", _access_complaints)):
        if isinstance(section := secrets.get(name), Mapping):
            yield from check(section)
        else:
            yield "access" if name == "auth" else "auth", f"sign-in needs a section [{name}] too"


def line_of(name: str, text: str) -> int | None:
    found = re.search(rf"""^[ \t]*\[?[ \t"']*{re.escape(name)}\b""", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else None


def _auth_complaints(auth: Mapping[str, Any]) -> Iterator[Complaint]:
    provider = auth["default"] if isinstance(auth.get("default"), Mapping) else auth
    for section, keys in ((auth, _AUTH_KEYS), (provider, _PROVIDER_KEYS)):
        for key in keys:
            if key not in section:
                yield "auth", f"[auth] lacks {key}"
            elif not (isinstance(section[key], str) and section[key].strip(". ")):
                yield key, f"{key} must be filled in, as text in quotes"
    uri = auth.get("redirect_uri")
    if isinstance(uri, str) and not re.fullmatch(r"https?://[^/]+(/.*)?/oauth2callback", uri):
        yield "redirect_uri", "redirect_uri must be the dashboard's address, then /oauth2callback"


def _access_complaints(access: Mapping[str, Any]) -> Iterator[Complaint]:
    for key in access:
        if key not in _ACCESS_KEYS:
            yield key, f"[access] has no setting {key}; it has {', '.join(_ACCESS_KEYS)}"
    for key in _LISTS:
        listed = access.get(key, [])
        entries = listed if isinstance(listed, list) else [listed]
        if not all(isinstance(entry, str) and entry.strip() for entry in entries):
            yield key, f"{key} must be a list of texts in quotes"
    if not any(map(access.get, _LISTS)):
        yield "access", "[access] lists no dispatchers and no viewers"
    if not (isinstance(claim := access.get("claim", "email"), str) and claim.strip()):
        yield "claim", "claim must be the name of a claim, in quotes"
    hours = access.get("session_hours", 1)
    if type(hours) not in (int, float) or not 0 < hours <= _LONGEST_SESSION_HOURS:
        yield "session_hours", f"session_hours must be over 0, and {_LONGEST_SESSION_HOURS} at most"

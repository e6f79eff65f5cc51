"""A profile: all that says how one utility's exports are read, as a small TOML file."""

import tomllib
from dataclasses import asdict, fields

import msgspec
import tomli_w

from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.model import InputError, first_few

_HEADING = "# How crewsched reads one utility's exports. Use it with --profile.\n\n"
_LARGEST = 1_000_000


def profile_of(options: ReadOptions) -> bytes:
    usual = asdict(ReadOptions())
    chosen = {name: value for name, value in asdict(options).items() if value != usual[name]}
    return (_HEADING + tomli_w.dumps(chosen)).encode()


def read_profile(source: Source) -> ReadOptions:
    try:
        if len(source.content) > _LARGEST:
            raise ValueError("it is too large")
        document = tomllib.loads(source.content.decode("utf-8-sig"))
        names = [field.name for field in fields(ReadOptions)]
        if unknown := [name for name in document if name not in names]:
            raise ValueError(f"{first_few(unknown)} is none of {', '.join(names)}")
        return msgspec.convert(document, ReadOptions)
    except (ValueError, InputError, RecursionError, msgspec.ValidationError) as error:
        raise source.error(
            f"it is no profile that can be read: {str(error).rstrip('.')}."
        ) from None

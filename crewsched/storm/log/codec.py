"""Entries as JSON: one by one in the database, and all together in a storm's export file."""

import base64
import math
import zlib
from collections.abc import Sequence
from typing import Any, Literal

import msgspec
import numpy as np

from crewsched.model import InputError
from crewsched.storm.log.formats import FORMAT
from crewsched.storm.log.journal import Entry
from crewsched.storm.state import Storm

EXPORT_OPENING = b'{"format":"crewsched-storm"'
_MAX_MATRIX_CELLS = 150_000_000


class _Heading(msgspec.Struct):
    format: Literal["crewsched-storm"]
    version: int


class _Export(_Heading):
    entries: list[Entry]


def _pack(matrix: Any) -> Any:
    if isinstance(matrix, np.generic):
        return matrix.item()
    packed = base64.b64encode(zlib.compress(matrix.astype("<i4").tobytes(), 1)).decode()
    return {"shape": matrix.shape, "int32_zlib": packed}


def _unpack(_: type, packed: Any) -> Any:
    try:
        shape = tuple(map(int, packed["shape"]))
        if not 0 < (cells := math.prod(shape)) <= _MAX_MATRIX_CELLS:
            raise ValueError("a travel matrix is empty or too large")
        content = zlib.decompressobj().decompress(base64.b64decode(packed["int32_zlib"]), 4 * cells)
        return np.frombuffer(content, "<i4").reshape(shape)
    except (KeyError, zlib.error):
        raise ValueError("a travel matrix is damaged") from None


_encoder = msgspec.json.Encoder(enc_hook=_pack)
_decoder = msgspec.json.Decoder(Entry, dec_hook=_unpack)


def encode_entry(entry: Entry) -> str:
    try:
        return _encoder.encode(entry).decode()
    except UnicodeEncodeError:
        raise InputError("The text has characters that cannot be stored.") from None


def decode_entry(text: str) -> Entry:
    try:
        return _decoder.decode(text)
    except (msgspec.DecodeError, TypeError) as error:
        raise InputError(f"A change cannot be read: {error}.") from None


def encode_state(storm: Storm) -> str:
    return _encoder.encode(storm).decode()


def decode_state(text: str) -> Storm | None:
    try:
        return msgspec.json.decode(text, type=Storm, dec_hook=_unpack)
    except (msgspec.DecodeError, TypeError):
        return None


def encode_export(entries: Sequence[Entry]) -> bytes:
    return _encoder.encode(_Export("crewsched-storm", FORMAT, list(entries)))


def decode_export(content: bytes) -> list[Entry]:
    content = content.removeprefix(b"\xef\xbb\xbf")
    try:
        if (version := msgspec.json.decode(content, type=_Heading).version) > FORMAT:
            raise InputError(f"This storm file has format {version}. Upgrade crewsched to open it.")
        return msgspec.json.decode(content, type=_Export, dec_hook=_unpack).entries
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(
            f"This is not a crewsched storm file, or it is damaged: {error}."
        ) from None

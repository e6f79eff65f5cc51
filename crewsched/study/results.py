"""The study's results file: a line of JSON for each solve, so that a run can be resumed."""

from typing import Annotated

import msgspec

from crewsched.model import InputError
from crewsched.solvers import Method
from crewsched.study.generator import Size

FILE_NAME = "results.jsonl"


class Trial(msgspec.Struct, frozen=True):
    size: Size
    seed: int
    method: Method
    time_limit: float
    makespan: Annotated[int, msgspec.Meta(gt=0)]
    lower_bound: int
    proven_optimal: bool
    seconds: float


def encode(trials: list[Trial]) -> bytes:
    return msgspec.json.Encoder().encode_lines(trials)


def decode(content: bytes) -> list[Trial]:
    try:
        return msgspec.json.Decoder(Trial).decode_lines(content.removeprefix(b"\xef\xbb\xbf"))
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"This is not a study's {FILE_NAME}, or it is damaged: {error}.") from None

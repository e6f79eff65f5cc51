"""The study's results file: a line of JSON for each solve, so that a run can be resumed."""

from codecs import BOM_UTF8
from typing import Annotated, Literal

import msgspec

from crewsched.model import InputError
from crewsched.study.generator import Size

FILE_NAME = "results.jsonl"

# `exact2` is the whole model, as in the thesis.
Entrant = Literal["exact1", "exact2", "heuristic", "search", "exact2 in parts"]


class Trial(msgspec.Struct, frozen=True):
    """One method on one scenario."""

    size: Size
    seed: int
    method: Entrant
    time_limit: float
    makespan: Annotated[int, msgspec.Meta(gt=0)]
    lower_bound: int
    proven_optimal: bool
    seconds: float


def encode(trials: list[Trial]) -> bytes:
    return msgspec.json.Encoder().encode_lines(trials)


def decode(content: bytes, name: str = FILE_NAME) -> list[Trial]:
    trials = []
    for number, line in enumerate(content.removeprefix(BOM_UTF8).splitlines(), 1):
        try:
            if line.strip():
                trials.append(msgspec.json.decode(line, type=Trial))
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
            raise InputError(
                f"{name}, line {number} is not a result of a study ({error}). "
                "Remove the line to have it run again."
            ) from None
    return trials

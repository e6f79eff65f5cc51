"""How soon tickets close with no crew of ours: switched round, merged, or mended by others.

The rate is a Poisson regression on a ticket's age, size and cause. Open tickets count for as long
as they have been open, and the latest hours count most.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Fault

NEVER = 10**7  # minutes
_AGES = np.array([0, 20, 45, 90, 180, 360, 720, 1440, 2880, NEVER], np.float64)  # edges of bands
_SIZES = np.array([2, 10, 100, 1000])  # the same, in customers
_MOST_CAUSES = 6
_MEMORY_MINUTES = 800

# Before any has closed: the rate for each minute at middle age, and how it falls with age.
_USUAL_RATE, _USUAL_AGEING = 1 / 300, -0.45
# How far off the logarithm of the rate may be, for each term of the regression.
_DOUBTS = {"level": 0.7, "ageing": 0.2, "size": 0.25, "both": 0.1}
_BAND_DOUBT, _CAUSE_DOUBT = 0.3, 0.5
_DRIFT = 0.2  # of the rate to come from that of late
_BATCH = 3  # tickets close in batches, so each is weaker evidence than it seems
_CHANCE_OF_ANY = 0.93  # in some storms none closes by itself

_Floats = NDArray[np.float64]


class Watched(NamedTuple):
    """A ticket that was seen open from its report `until` a minute, and then `cleared` or not."""

    fault: Fault
    until: int
    cleared: bool


@dataclass(frozen=True)
class Clearing:
    """What is believed about the rate: its terms' means and spread, and the `chance` of any."""

    causes: dict[str, int]
    means: _Floats
    spread: _Floats
    chance: float
    now: int

    @classmethod
    def learned(cls, watched: Sequence[Watched], now: int) -> "Clearing":
        common = Counter(each.fault.cause for each in watched).most_common(_MOST_CAUSES - 1)
        causes = {cause: number for number, (cause, _) in enumerate(common, 1)}
        minutes, closures = _evidence(watched, causes, now)
        terms, prior, doubts = _regression()
        means, precision = prior.copy(), np.diag(doubts**-2.0)
        for _ in range(25):  # Newton's method, which takes about six
            expected = minutes * np.exp(terms @ means)
            precision = terms.T @ (expected[:, None] * terms) + np.diag(doubts**-2.0)
            slope = terms.T @ (closures - expected) - (means - prior) / doubts**2
            step = np.linalg.solve(precision, slope)
            means += step / max(1.0, np.abs(step).max())
            if np.abs(step).max() < 1e-3:
                break
        chance = 1.0
        if not any(each.cleared for each in watched):
            missed = (minutes * np.exp(terms @ means)).sum()
            likelihood = np.exp(-missed - (((means - prior) / doubts) ** 2).sum() / 2)
            chance = (
                _CHANCE_OF_ANY * likelihood / (_CHANCE_OF_ANY * likelihood + 1 - _CHANCE_OF_ANY)
            )
        return cls(causes, means, np.linalg.cholesky(np.linalg.inv(precision)), chance, now)

    def sample(
        self, open_now: Sequence[Fault], yet_to_come: Sequence[Fault], futures: int, seed: int = 1
    ) -> _Floats:
        """Minutes until each closes, from now or from its report: a row for each future."""
        rng, faults = np.random.default_rng(seed), [*open_now, *yet_to_come]
        ages = np.zeros(len(faults))
        ages[: len(open_now)] = [max(0, self.now - fault.reported_minute) for fault in open_now]
        drawn = self.means + rng.standard_normal((futures, len(self.means))) @ self.spread.T
        drawn[:, 0] += _DRIFT * rng.standard_normal(futures)
        rates = np.exp(drawn @ _regression()[0].T).reshape(futures, -1, len(_AGES) - 1)
        kinds, ahead = _kinds(faults, self.causes), np.diff(np.maximum(_AGES, ages[:, None]))
        luck, minutes = rng.exponential(size=(futures, len(faults))), 0.0
        for band, widths in enumerate(ahead.T):
            rate = rates[:, kinds, band]
            spent = np.minimum(widths, luck / rate)
            minutes, luck = minutes + spent, np.maximum(0, luck - spent * rate)
        any_close = (rng.permutation(futures) + 0.5) / futures < self.chance
        return np.where(any_close[:, None], np.ceil(minutes), NEVER)


@cache
def _regression() -> tuple[_Floats, _Floats, _Floats]:
    """The terms for each kind of ticket in each band of age, and their prior means and doubts."""
    shape = (_MOST_CAUSES, len(_SIZES) + 1, len(_AGES) - 1)
    cause, size, band = (axis.ravel() for axis in np.indices(shape))
    age, bigness = np.log(2) * (band - 3.0), size - 1.5
    trends = [np.ones(len(age)), age, bigness, age * bigness]
    bands = [np.eye(count)[index] for count, index in zip(shape, (cause, size, band), strict=True)]
    terms = np.column_stack([*trends, *bands])
    prior = np.zeros(terms.shape[1])
    prior[:2] = np.log(_USUAL_RATE), _USUAL_AGEING
    doubts = [*_DOUBTS.values(), *[_CAUSE_DOUBT] * shape[0], *[_BAND_DOUBT] * sum(shape[1:])]
    return terms, prior, np.array(doubts)


def _evidence(
    watched: Sequence[Watched], causes: dict[str, int], now: int
) -> tuple[_Floats, _Floats]:
    """The minutes open and the closures in each row of the regression, weighed by recency."""
    since = np.array([each.fault.reported_minute for each in watched], np.float64)
    ages = np.maximum(0, np.array([each.until for each in watched]) - since)
    cleared = np.array([each.cleared for each in watched], np.bool_)
    kinds = _kinds([each.fault for each in watched], causes)

    def weight(age: _Floats) -> _Floats:
        return np.exp((since[:, None] + age - now) / _MEMORY_MINUTES)

    edges = np.minimum(_AGES, ages[:, None])
    minutes, closures = np.zeros((2, _MOST_CAUSES * (len(_SIZES) + 1), len(_AGES) - 1))
    np.add.at(minutes, kinds, _MEMORY_MINUTES * np.diff(weight(edges)))
    bands = np.maximum(0, np.searchsorted(_AGES, ages) - 1)
    np.add.at(closures, (kinds, bands), cleared * weight(ages[:, None])[:, 0])
    return minutes.ravel() / _BATCH, closures.ravel() / _BATCH


def _kinds(faults: Sequence[Fault], causes: dict[str, int]) -> NDArray[np.int64]:
    sizes = np.searchsorted(_SIZES, [fault.customers for fault in faults], side="right")
    numbers = np.array([causes.get(fault.cause, 0) for fault in faults], np.int64)
    return numbers * (len(_SIZES) + 1) + sizes

"""How long repairs really take, given their estimates.

A true length is log-normal about its estimate. Two things about that are uncertain, and a live
storm learns both as repairs end: the pace, which is the mean of true length over estimate, and the
error around it. They are learned apart for guessed times and for people's estimates.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Fault

# Errors and the effect of size are as on four storms recorded from BC Hydro's outage map.
GUESS_ERROR = 1.0
FIELD_ERROR = 0.6  # of a person's estimate, even from the site
_SIZE_EXPONENT = 0.11  # a repair for 1,000 customers takes about twice as long as one for 1
# Before any repair has ended, how far off the logarithms of the pace and of the error may be.
_GUESSED_PACE_DOUBT, _ESTIMATED_PACE_DOUBT, _ERROR_DOUBT = 0.6, 0.3, 0.15

_Floats = NDArray[np.float64]
_Z = np.linspace(-7, 7, 701)
_LOG_TAIL = np.log([NormalDist().cdf(-z) for z in _Z])  # of the standard normal distribution


class Repair(NamedTuple):
    """One repair: its estimate, and the minutes `worked` that count against that estimate.

    A `guessed` time is a default. One that was given `on_site` already reflects the storm's pace.
    """

    estimate: int
    customers: int = 1
    guessed: bool = False
    worked: int = 0
    on_site: bool = False

    @classmethod
    def of(cls, fault: Fault) -> "Repair":
        return cls(fault.repair_minutes, fault.customers, fault.assumed)


def error_factors(rng: np.random.Generator, sigma: float, count: int) -> _Floats:
    """True duration over estimate: log-normal, with mean 1."""
    return rng.lognormal(-(sigma**2) / 2, sigma, count)


@dataclass(frozen=True)
class _Belief:
    """Candidates for the mean and the deviation of log(true / estimate), and their chances."""

    shifts: _Floats
    errors: _Floats
    chances: _Floats

    @classmethod
    def certain(cls, error: float) -> "_Belief":
        return cls(np.array([-(error**2) / 2]), np.array([float(error)]), np.ones(1))

    @classmethod
    def learned(cls, error: float, pace_doubt: float, ended: _Floats, going: _Floats) -> "_Belief":
        """From the log ratios of repairs. Those still `going` count as at least that long.

        Leaving them out would be too hopeful, as the quick repairs are the first to end.
        """
        grid = np.meshgrid(np.linspace(-5, 5, 81), np.linspace(-10, 5, 21))
        pace_z, error_z = (axis.ravel() for axis in grid)
        errors = error * np.exp(_ERROR_DOUBT * error_z)
        shifts = pace_doubt * pace_z - errors**2 / 2
        squares = (ended**2).sum() - 2 * shifts * ended.sum() + len(ended) * shifts**2
        fit = -squares / (2 * errors**2) - len(ended) * np.log(errors)
        fit += np.interp((going[:, None] - shifts) / errors, _Z, _LOG_TAIL).sum(axis=0)
        fit -= (pace_z**2 + error_z**2) / 2
        chances = np.exp(fit - fit.max())
        return cls(shifts, errors, chances / chances.sum())

    def draw(self, rng: np.random.Generator, futures: int) -> _Floats:
        """A row of shifts and a row of errors, with a column for each future.

        They are evenly spread quantiles of the pace: a few draws at random would make ETRs jump.
        """
        by_pace = np.argsort(self.shifts + self.errors**2 / 2, kind="stable")
        quantiles = (rng.permutation(futures) + 0.5) / futures
        chosen = by_pace[np.searchsorted(np.cumsum(self.chances[by_pace]), quantiles)]
        return np.array([self.shifts[chosen], self.errors[chosen]])


@dataclass(frozen=True)
class Durations:
    """What is believed about a storm's repair times."""

    estimated: _Belief
    guessed: _Belief
    on_site: _Belief
    usual_size: float | None = None  # the mean log of customers, if guesses are to allow for size

    @classmethod
    def erring(cls, sigma: float, guess_sigma: float | None = None) -> "Durations":
        """Right on average, with known errors. Guesses err more, unless nothing errs at all."""
        if guess_sigma is None:
            guess_sigma = sigma and max(sigma, GUESS_ERROR)
        return cls(_Belief.certain(sigma), _Belief.certain(guess_sigma), _Belief.certain(sigma))

    @classmethod
    def learned(
        cls, sigma: float, ended: Collection[Repair], unfinished: Collection[Repair]
    ) -> "Durations":
        """For a real storm, in which no estimate starts out trusted beyond `FIELD_ERROR`."""
        guesses = [repair for repair in (*ended, *unfinished) if repair.guessed]
        usual_size = float(_sizes(guesses).mean()) if guesses else None

        def log_ratios(repairs: Collection[Repair], guessed: bool) -> _Floats:
            alike = [r for r in repairs if r.guessed == guessed and r.worked > 0 and r.estimate]
            return np.asarray(np.log([r.worked for r in alike] / _typical(alike, usual_size)))

        def belief(error: float, pace_doubt: float, guessed: bool) -> _Belief:
            evidence = log_ratios(ended, guessed), log_ratios(unfinished, guessed)
            return _Belief.learned(max(sigma, error), pace_doubt, *evidence)

        return cls(
            belief(FIELD_ERROR, _ESTIMATED_PACE_DOUBT, guessed=False),
            belief(GUESS_ERROR, _GUESSED_PACE_DOUBT, guessed=True),
            _Belief.certain(max(sigma, FIELD_ERROR)),
            usual_size,
        )

    @property
    def are_exact(self) -> bool:
        return not (self.estimated.errors.any() or self.guessed.errors.any())

    def sample(self, repairs: Sequence[Repair], futures: int, rng: np.random.Generator) -> _Floats:
        """The minutes of work left, with a row for each future and a column for each repair."""
        beliefs = (self.estimated, self.guessed, self.on_site)
        kinds = [2 if repair.on_site else int(repair.guessed) for repair in repairs]
        shifts, errors = np.stack([b.draw(rng, futures) for b in beliefs], axis=2)[:, :, kinds]
        medians = _typical(repairs, self.usual_size) * np.exp(shifts)
        z = rng.standard_normal(medians.shape)
        worked = np.array([repair.worked for repair in repairs])
        # A repair under way is drawn from the part of its distribution that it has not outlived.
        begun = (worked > 0) & (medians > 0) & (errors > 0)
        outlived = np.log(np.broadcast_to(worked, z.shape)[begun] / medians[begun]) / errors[begun]
        log_tail = np.interp(outlived, _Z, _LOG_TAIL) + np.interp(z[begun], _Z, _LOG_TAIL)
        z[begun] = np.interp(-log_tail, -_LOG_TAIL, _Z)
        return np.asarray(np.maximum(0, medians * np.exp(errors * z) - worked))


def _sizes(repairs: Sequence[Repair]) -> _Floats:
    return np.asarray(np.log([max(1, repair.customers) for repair in repairs]))


def _typical(repairs: Sequence[Repair], usual_size: float | None) -> _Floats:
    """Estimates, with guesses made longer for large outages and shorter for small ones."""
    estimates = np.array([repair.estimate for repair in repairs], np.float64)
    if usual_size is None:
        return estimates
    guessed = np.array([repair.guessed for repair in repairs])
    return np.asarray(estimates * np.exp(_SIZE_EXPONENT * (_sizes(repairs) - usual_size) * guessed))

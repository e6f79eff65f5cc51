"""The faults that are yet to be reported. They, more than any overrun, delay a small repair."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Fault

_RECENT_MINUTES = 90
_STEP_MINUTES, _HORIZON_MINUTES = 30, 48 * 60
# The recent rate dies away: later if it is still rising, and sooner if it is already falling.
# Its next level and its lifetime are both uncertain, log-normally.
_LEVEL_DOUBT = 0.25
_FADING_MINUTES, _FADING_DOUBT, _TREND_EXPONENT = 130, 0.5, 0.4
_STEADYING_REPORTS = 4  # added to both sides of the trend, as a few reports show none
_STEEPEST_TREND = 3  # any more is a map catching up, and not the wind
# Reports also trickle in long after the wind has dropped, and now and then it rises again.
_TRICKLE_MINUTES, _TRICKLE_SHARE, _TRICKLE_DOUBT = 1200, 0.2, 1.0
_WAVE_CHANCE, _WAVE_SHARE, _WAVE_DOUBT, _WAVE_MINUTES = 0.5, 0.35, 0.6, 240
_MOST = 3_000  # in one future, which bounds the work


@dataclass(frozen=True)
class Arrivals:
    """What is believed about faults yet to be reported.

    `seen` are the faults reported by `now`, as first estimated. New ones will be like them.
    """

    seen: tuple[Fault, ...]
    now: int

    def sample(self, futures: int, rng: np.random.Generator) -> list[NDArray[np.int64]]:
        """For each future, the minutes of its new reports."""
        # The list that a storm starts with says nothing of how fast faults are coming.
        ages = np.array(
            [self.now - f.reported_minute for f in self.seen if f.reported_minute], np.int64
        )
        recent = (ages < _RECENT_MINUTES).sum()
        earlier = (ages < 2 * _RECENT_MINUTES).sum() - recent
        trend = (recent + _STEADYING_REPORTS) / (earlier + _STEADYING_REPORTS)
        lifetime = _FADING_MINUTES * min(trend, _STEEPEST_TREND) ** _TREND_EXPONENT
        rate = recent / np.clip(self.now, _RECENT_MINUTES / 2, _RECENT_MINUTES)
        trickle = _TRICKLE_SHARE * np.exp(-ages / _TRICKLE_MINUTES).sum() / _TRICKLE_MINUTES

        def doubted(median: float, doubt: float) -> NDArray[np.float64]:
            return median * rng.lognormal(0, doubt, (futures, 1))

        ahead = np.arange(0, _HORIZON_MINUTES, _STEP_MINUTES)
        fading = np.exp(-(ahead + _STEP_MINUTES / 2) / doubted(lifetime, _FADING_DOUBT))
        rates = doubted(rate, _LEVEL_DOUBT) * fading
        rates += doubted(trickle, _TRICKLE_DOUBT) * np.exp(-ahead / _TRICKLE_MINUTES)
        # A wave is as likely at any time ahead, and is in proportion to the storm's worst day.
        begins = rng.uniform(0, _HORIZON_MINUTES / _WAVE_CHANCE, (futures, 1))
        size = doubted(_WAVE_SHARE * np.bincount(ages // (24 * 60), minlength=1).max(), _WAVE_DOUBT)
        since = np.where(ahead < begins, np.inf, ahead - begins)
        rates += size / _WAVE_MINUTES * np.exp(-since / _WAVE_MINUTES)
        steps = (np.repeat(ahead, counts)[:_MOST] for counts in rng.poisson(rates * _STEP_MINUTES))
        return [self.now + 1 + step + rng.integers(0, _STEP_MINUTES, len(step)) for step in steps]

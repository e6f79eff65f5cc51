"""Time axes are in minutes with clock times as labels, so that daylight saving bends nothing."""

from crewsched.model import Clock

_TICK_HOURS = (1, 2, 3, 4, 6, 12, 24)
_TICKS = 7


def clock_ticks(clock: Clock, begin: int, end: int) -> dict[int, str]:
    """A few round local hours."""
    hours = (end - begin) / 60 / _TICKS
    step = next((step for step in _TICK_HOURS if step >= hours), 24)
    on_the_hour = range(begin + -clock.at(begin).minute % 60, end + 1, 60 * (1 + int(hours) // 240))
    minutes = [minute for minute in on_the_hour if clock.at(minute).hour % step == 0]
    return {minute: clock.label(minute) for minute in minutes[:: 1 + len(minutes) // (_TICKS + 2)]}

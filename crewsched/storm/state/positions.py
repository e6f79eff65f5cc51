"""What a position from a crew's phone changes."""

from crewsched.model.place import km_between
from crewsched.storm.state.crew import CrewState, Fix
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.work import work_from

_SAME_PLACE_KM = 0.3
_FURTHEST_KM = 300
_MOVED_KM, _RENEWED_MINUTES = 0.1, 10


def is_believable(state: CrewState, fix: Fix) -> bool:
    """A link may be opened far from its crew, by a supervisor or at home."""
    return km_between(state.place, fix.place) <= _FURTHEST_KM


def is_news(state: CrewState, fix: Fix) -> bool:
    """Whether it is worth storing: the crew has moved, or its last position is getting old."""
    if (last := state.fix) is None:
        return True
    moved = km_between(last.place, fix.place) >= _MOVED_KM
    return fix.minute - last.minute >= (1 if moved else _RENEWED_MINUTES)


def locate(storm: Storm, state: CrewState, fix: Fix) -> None:
    """A free crew's next drive starts from there, and a driving crew's arrival is re-timed."""
    state, job = state.seen_at(fix), state.current
    here = state.on_the_road(fix.lat, fix.lon)
    is_there = km_between(here, state.place) <= _SAME_PLACE_KM
    if job is None:
        storm.put(state if is_there else state.standing_at(here))
    elif state.confirmed == "arrived" or not storm.live or fix.minute < job.depart:
        storm.put(state)
    elif is_there:
        work_from(storm, state, job, min(job.start, fix.minute))
    else:
        arrival = state.crew.after_working(fix.minute, storm.travel.minutes(here, state.place))
        work_from(storm, state.coming_from(here), job, arrival)

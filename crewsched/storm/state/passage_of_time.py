"""What the passing of time does to a storm."""

from crewsched.storm.state.crew import CrewState
from crewsched.storm.state.endings import close
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.work import finish, unassign


def advance_to(storm: Storm, minute: int) -> None:
    """Crews follow their queues. A crew due to leave at `minute` itself has not left yet."""
    if minute <= storm.now:
        return
    _follow_queues(storm, minute)
    for ticket in [] if storm.live else list(storm.tickets):
        if ticket.attended is not None and ticket.is_open:
            fault = ticket.as_left if storm.rules.keeps_work else ticket.fault
            end = ticket.attended + fault.repair_minutes
            if end <= minute:
                close(storm, [ticket.id], max(end, storm.now), "mended")
    if storm.tickets.staged:  # which other crews' work may have released
        _follow_queues(storm, minute)
    storm.now = minute


def _follow_queues(storm: Storm, minute: int) -> None:
    while True:  # again, as one crew's job may release another's
        before = dict(storm.crews)
        for state in storm.crews.values():
            _follow_queue(storm, state, minute)
        if not storm.tickets.staged or storm.crews == before:
            return


def _follow_queue(storm: Storm, state: CrewState, minute: int) -> None:
    while True:
        if state.current and not storm.live and state.current.finish <= minute:
            finish(storm, state, state.current)
            state = storm.crews[state.crew.crew_id]
        if state.current or not state.queue or storm.settings.explicit:
            return
        if not storm.may_set_out(state):
            if storm.release(state.queue[0]) is not None:  # so it has no time before it leaves
                unassign(storm, state.queue[:1])
            return
        state = storm.departed(state)
        if state.current and state.current.depart >= minute:
            return
        storm.put(state)

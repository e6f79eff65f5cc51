"""What the passing of time does to a storm."""

from crewsched.storm.state.crew import CrewState
from crewsched.storm.state.endings import close
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.work import finish


def advance_to(storm: Storm, minute: int) -> None:
    """Crews follow their queues. A crew due to leave at `minute` itself has not left yet."""
    if minute <= storm.now:
        return
    for state in storm.crews.values():
        _follow_queue(storm, state, minute)
    for ticket in [] if storm.live else list(storm.tickets):
        if ticket.attended is not None and ticket.is_open:
            fault = ticket.as_left if storm.rules.keeps_work else ticket.fault
            end = ticket.attended + fault.repair_minutes
            if end <= minute:
                close(storm, [ticket.id], max(end, storm.now), "mended")
    storm.now = minute


def _follow_queue(storm: Storm, state: CrewState, minute: int) -> None:
    while True:
        if state.current and not storm.live and state.current.finish <= minute:
            finish(storm, state, state.current)
            state = storm.crews[state.crew.crew_id]
        if state.current or not state.queue or storm.settings.explicit:
            return
        state = storm.departed(state)
        if state.current and state.current.depart >= minute:
            return
        storm.put(state)

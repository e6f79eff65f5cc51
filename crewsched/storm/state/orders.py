"""What each crew has been told to do now, and whether it knows."""

from crewsched.storm.state.crew import CrewState, Order
from crewsched.storm.state.storm import Storm

UNANSWERED_MINUTES = 10


def order_of(storm: Storm, state: CrewState) -> Order | None:
    """A crew that knows of a job that is no longer its own has an order too: to stop."""
    job, heard = state.current, state.heard
    if not (job or storm.settings.explicit) and storm.may_set_out(state):
        job = storm.departed(state).current
    if heard and any(done.fault_id == heard.fault_id for done in state.done):
        heard = None
    if job and job.depart <= storm.now:
        if not heard or heard.fault_id != job.fault_id:
            order = Order(job.fault_id, job.depart, instead_of=heard.fault_id if heard else "")
        elif heard.sent == job.depart or state.confirmed:
            order = heard
        else:
            order = Order(job.fault_id, job.depart)
        return order.acknowledged_at(job.depart) if state.confirmed else order
    if heard and heard.fault_id:
        return Order("", min(storm.now, state.free_minute), instead_of=heard.fault_id)
    return heard if heard and heard.acknowledged is None else None


def hear(storm: Storm, state: CrewState, order: Order) -> None:
    """A crew that knows of a new job has set out, so no adjustment takes it back in that minute."""
    is_binding = storm.live or order.acknowledged is not None
    if order.fault_id and is_binding and not state.current:
        state = storm.departed(state)
    storm.put(state.hearing(order))


def phone_orders(storm: Storm) -> dict[str, Order]:
    """By crew id, for those whose phones have been in touch. The others are told by radio."""
    with_phones = (state for state in storm.crews.values() if state.heard)
    orders = ((state.crew.crew_id, order_of(storm, state)) for state in with_phones)
    return {crew_id: order for crew_id, order in orders if order}


def is_unanswered(order: Order, now: int) -> bool:
    return order.acknowledged is None and now - order.sent >= UNANSWERED_MINUTES

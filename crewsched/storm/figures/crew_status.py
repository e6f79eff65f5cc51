"""Where a crew stands, in words: with its order, and on the map."""

from crewsched.model import duration_label
from crewsched.storm.state import Storm
from crewsched.storm.state.orders import order_of


def order_status(storm: Storm, crew_id: str, *, briefly: bool = False) -> str:
    """Empty for a crew whose phone has never been in touch."""
    state = storm.crews[crew_id]
    if not (state.heard and (order := order_of(storm, state))):
        return ""
    steps = {"sent": order.sent, "seen": order.seen, "acknowledged": order.acknowledged}
    told = [f"{step} {storm.clock.label(at)}" for step, at in steps.items() if at is not None]
    return ", ".join(told[-1:] if briefly else told) + ("" if order.fault_id else " (to stop)")


def position_status(storm: Storm, crew_id: str) -> str:
    if (fix := storm.crews[crew_id].fix) is None:
        return "assumed"
    age = storm.now - fix.minute
    when = f"{duration_label(age)} ago" if age else "just now"
    is_current = storm.crews[crew_id].current_fix(storm.now)
    return f"reported {when}" if is_current else f"assumed; last reported {when}"

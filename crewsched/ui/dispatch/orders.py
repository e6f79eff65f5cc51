"""Orders that wait to be sent, and orders that crews have not answered."""

import time
from functools import partial

import streamlit as st

from crewsched.model import count_label, duration_label
from crewsched.storm.events import CrewSent, OrderAcknowledged, together
from crewsched.storm.state.orders import is_unanswered, phone_orders
from crewsched.ui.dispatch.lines import line
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import plain

_MOST_SENT_SINGLY, _HELD_SECONDS = 30, 20
_MOST_UNANSWERED = 4
_SENT = "crews sent"


def unanswered_orders(view: View) -> bool:
    now, orders = view.storm.now, phone_orders(view.storm)
    late = sorted((o.sent, crew_id) for crew_id, o in orders.items() if is_unanswered(o, now))
    for sent, crew_id in late[:_MOST_UNANSWERED]:
        order = orders[crew_id]
        what = f"to go to fault {order.fault_id}" if order.fault_id else "to stop"
        fate = "not seen" if order.seen is None else "seen"
        about = f"{crew_id}, {what}. Sent {duration_label(now - sent)} ago, and {fate}."
        told = OrderAcknowledged(crew_id, order.fault_id)
        key = f"unanswered{crew_id.encode().hex()}-alarm/{told}"
        line(
            view, f"**No answer:** {plain(about)}", key, ("Told by radio", partial(view.act, told))
        )
    if rest := [crew_id for _, crew_id in late[_MOST_UNANSWERED:]]:
        line(view, f"**No answer either:** {plain(', '.join(rest))}.", "unanswered-alarm")
    return bool(late)


def waiting_orders(view: View) -> bool:
    """A crew that was just sent keeps its line, or the next would slide under the cursor."""
    waiting, sent = view.outlook.awaiting_orders, st.session_state.setdefault(_SENT, {})
    lately = {
        id_
        for (name, id_), when in sent.items()
        if name == view.desk.name and time.monotonic() < when + _HELD_SECONDS
    }
    if not (crew_ids := [id_ for id_ in view.storm.crews if id_ in waiting or id_ in lately]):
        return False
    orders = {crew_id: CrewSent(fault_id, crew_id) for crew_id, fault_id in waiting.items()}
    send_all = partial(
        view.act, together(f"Sent {count_label(len(orders), 'crew')}", [*orders.values()])
    )
    text = f"**Waiting for orders:** {count_label(len(orders), 'crew')}."
    if view.preview:
        line(view, f"{text} Switch the preview off to send them.", "orders-alarm")
        return True
    line(view, text, f"orders-alarm/{waiting}", ("Send all", send_all), enabled=bool(orders))

    def send(order: CrewSent) -> None:
        sent[view.desk.name, order.crew_id] = time.monotonic()
        view.act(order)

    for crew_id in crew_ids[:_MOST_SENT_SINGLY]:
        job = view.storm.crews[crew_id].current
        if fault := view.storm.faults.get(job.fault_id if job else waiting.get(crew_id, "")):
            out = view.outlook.problem.brings_back(fault.fault_id)
            about = ", ".join(filter(None, (f"{out:,} out", fault.whereabouts)))
            text = f"**{plain(crew_id)}** to {plain(f'{fault.fault_id}: {about}')}"
            order = CrewSent(fault.fault_id, crew_id)
            action = ("Sent" if job else "Send", partial(send, order))
            line(view, text, f"order{crew_id.encode().hex()}/{order}", action, enabled=not job)
    return True

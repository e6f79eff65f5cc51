"""What a repair is worth, where customers also wait for other repairs."""

import heapq
from collections.abc import Mapping

DRIVE_MINUTES = 10  # assumed for each repair


def shares(
    customers: Mapping[str, int], repairs: Mapping[str, int], upstream: Mapping[str, str]
) -> dict[str, float]:
    """The customers that each fault in `repairs` stands for, in proportion to its work.

    This is Horn's rule for jobs in a tree. The group with most customers for a minute's work joins
    the group above it, as it is best done straight after, until it has nothing left to wait for.
    So a fault gets the best ratio of any subtree that begins with it, but no more than those above.
    """
    work = {fault_id: minutes + DRIVE_MINUTES for fault_id, minutes in repairs.items()}
    weight, minutes = {fault_id: customers[fault_id] for fault_id in work}, dict(work)
    head, complete = {fault_id: fault_id for fault_id in work}, set[str]()

    def head_of(fault_id: str) -> str:
        while head[fault_id] != fault_id:
            head[fault_id] = fault_id = head[head[fault_id]]
        return fault_id

    def entry(group: str) -> tuple[float, str, int]:
        return -weight[group] / minutes[group], group, minutes[group]

    heapq.heapify(best_first := list(map(entry, work)))
    while best_first:
        _, group, size = heapq.heappop(best_first)
        if size != minutes[group]:  # it has grown since
            continue
        if group not in upstream or (above := head_of(upstream[group])) in complete:
            complete.add(group)
        else:
            head[group] = above
            weight[above] += weight[group]
            minutes[above] += minutes[group]
            heapq.heappush(best_first, entry(above))
    return {id_: own * weight[head_of(id_)] / minutes[head_of(id_)] for id_, own in work.items()}

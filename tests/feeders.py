"""A network's rules worked out the slow, plain way, with none of crewsched's code for them."""

import csv
import heapq
from collections import defaultdict
from functools import cache


class Feeders:
    """From rows of nodes and lines, as `csv.DictReader` gives them."""

    def __init__(self, nodes, lines):
        self.nodes, self.lines = {node["node_id"]: node for node in nodes}, list(lines)
        joined = defaultdict(list)
        for line in (line for line in self.lines if line.get("open") != "yes"):
            joined[line["from_node"]].append((line["to_node"], line))
            joined[line["to_node"]].append((line["from_node"], line))
        # For each node, the devices between its source and it. The source counts as the first.
        self.devices = {id_: (("source", id_),) for id_, n in self.nodes.items() if n["source"]}
        self.on_line, reached = {}, list(self.devices)
        for upper in reached:
            for node, line in joined[upper]:
                if node not in self.devices:
                    device = [line["line_id"]] * (line["kind"] in ("fuse", "recloser", "breaker"))
                    self.devices[node] = (*self.devices[upper], *device)
                    self.on_line[line["line_id"]] = self.devices[node]
                    reached.append(node)

    @classmethod
    def at(cls, folder):
        texts = ((folder / f"{part}.csv").read_text("utf-8") for part in ("nodes", "lines"))
        return cls(*(csv.DictReader(text.splitlines()) for text in texts))

    def waits(self, faults):
        """For each node with customers: how many, and the faults that cut them off."""
        opening = defaultdict(list)
        for fault in faults:
            opening[self.on_line[fault.line_id][-1]].append(fault)
        for node, devices in self.devices.items():
            if customers := int(self.nodes[node]["customers"]):
                yield customers, [fault for device in devices for fault in opening.get(device, ())]

    def customer_minutes(self, faults, finish):
        """Customer by customer."""

        @cache
        def minutes_out(over):
            return len({m for f in over for m in range(f.reported_minute, finish[f.fault_id])})

        return sum(customers * minutes_out(tuple(over)) for customers, over in self.waits(faults))

    def customers_out(self, faults):
        return sum(customers for customers, over in self.waits(faults) if over)

    def subtree_rule(self, scenario):
        """The finish of each fault. A zone's ratio is the best of any subtree rooted at it, and a
        free crew takes the highest whose parent has no fault waiting, and the nearest of equals."""
        zones, customers = defaultdict(list), defaultdict(int)
        for fault in scenario.faults:
            zones[self.on_line[fault.line_id]].append(fault)
        for count, over in self.waits(scenario.faults):
            customers[self.on_line[over[-1].line_id] if over else None] += count
        parent = {
            z: next((z[:n] for n in range(len(z) - 1, 0, -1) if z[:n] in zones), None)
            for z in zones
        }
        children = defaultdict(list)
        for zone, above in parent.items():
            children[above].append(zone)

        def best_subtree(zone, ratio):
            parts = [best_subtree(child, ratio) for child in children[zone]]
            parts = [(people, minutes) for people, minutes in parts if people > ratio * minutes]
            parts.append((customers[zone], sum(f.repair_minutes + 10 for f in zones[zone])))
            return tuple(map(sum, zip(*parts, strict=True)))

        ratios = dict.fromkeys(zones, 0)
        for zone in zones:
            while (better := (best := best_subtree(zone, ratios[zone]))[0] / best[1]) > ratios[
                zone
            ]:
                ratios[zone] = better
        centers, drive = {c.center_id: c.place for c in scenario.centers}, scenario.travel.minutes
        free, finish = (
            [(0, n, centers[crew.center_id]) for n, crew in enumerate(scenario.crews)],
            {},
        )
        while waiting := [z for z, faults in zones.items() if faults and not zones.get(parent[z])]:
            minute, crew, place = heapq.heappop(free)
            top = max(map(ratios.get, waiting))
            choices = ((f, zone) for zone in waiting if ratios[zone] == top for f in zones[zone])
            fault, zone = min(choices, key=lambda choice: drive(place, choice[0].place))
            zones[zone].remove(fault)
            finish[fault.fault_id] = minute + drive(place, fault.place) + fault.repair_minutes
            heapq.heappush(free, (finish[fault.fault_id], crew, fault.place))
        return finish

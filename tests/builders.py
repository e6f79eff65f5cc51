"""Small scenarios for tests: by hand, or seeded at random."""

import csv
import random
from dataclasses import replace

import numpy as np

from crewsched.files.network import read_network
from crewsched.files.options import ReadOptions
from crewsched.files.table import Row, Table
from crewsched.model import Center, Crew, Fault, Problem, Scenario, Travel, TravelTable
from crewsched.model.problem import CrewStart
from crewsched.model.timing import time_job
from crewsched.samples.synthetic import synthetic_storm
from tests.feeders import Feeders

ALL_RULES = ("priorities", "skills", "shifts", "available", "upstream", "reported", "customers")
LIMITS = ("stages", "deadlines", "leaving", "away")


def fault(fault_id, repair_minutes, **fields):
    return Fault(fault_id, 35.0, -80.0, repair_minutes, **fields)


def tabled(centers, faults, minutes):
    keys = tuple(item.place.key for item in (*centers, *faults))
    return Travel((TravelTable(keys, keys, np.array(minutes, np.int32)),))


def by_hand(faults, crews=1, drive=10, **fields):
    """One center, C, and the same drive between any two places."""
    centers = [Center("C", 35.0, -80.0)]
    if isinstance(crews, int):
        crews = [Crew(f"K{number}", "C") for number in range(1, crews + 1)]
    size = len(faults) + 1
    travel = tabled(centers, faults, np.full((size, size), drive))
    return Scenario(faults, centers, crews, travel=travel, **fields)


def random_scenario(seed, faults=5, crews=2, rules=(), metric=True):
    """With `metric=False`, travel is arbitrary and asymmetric, and many repairs take no time."""
    rng = random.Random(seed)

    def spot():
        return 35 + rng.random() * 0.2, -80 + rng.random() * 0.2

    def maybe(rule, default, *values):
        return rng.choice(values) if rule in rules and rng.random() < 0.5 else default

    centers = [Center(f"C{number}", *spot()) for number in range(rng.randint(1, 2))]
    fault_list = [
        Fault(
            f"F{number}",
            *spot(),
            rng.randint(5, 120) if metric else rng.choice([0, 0, rng.randint(1, 60)]),
            customers=maybe("customers", 1, 0, 7, 40, 300),
            priority=maybe("priorities", 3, 1, 2),
            needs=maybe("skills", None, "bucket", "digger"),
            upstream=maybe("upstream", None, f"F{rng.randrange(number)}") if number else None,
            reported_minute=maybe("reported", 0, rng.randint(1, 200)),
        )
        for number in range(faults)
    ]
    rng.shuffle(fault_list)
    crew_list = []
    for number in range(crews):
        work, rest = maybe("shifts", (None, 0), (60, 30), (100, 80))
        crew_list.append(
            Crew(
                f"K{number + 1}",
                rng.choice(centers).center_id,
                skills=maybe("skills", (), ("bucket",), ("bucket", "digger")),
                available_minute=maybe("available", 0, rng.randint(1, 300)),
                work_minutes=work,
                rest_minutes=rest,
            )
        )
    if set(rules) & set(LIMITS):
        for index, each in enumerate(fault_list):
            number = int(each.fault_id[1:])
            after = maybe("stages", None, f"F{rng.randrange(number)}") if number else None
            due = maybe("deadlines", None, rng.randint(20, 60 * faults))
            fault_list[index] = replace(each, after=after, due_minute=due)
        for index, crew in enumerate(crew_list):
            lat, lon = maybe("away", (None, None), spot())
            leaves = maybe("leaving", None, rng.randint(30, 80 * faults))
            crew_list[index] = replace(crew, leaves_minute=leaves, lat=lat, lon=lon)
    size = len(centers) + faults
    minutes = [[rng.choice([0, 3, rng.randint(1, 90)]) for _ in range(size)] for _ in range(size)]
    travel = Travel() if metric else tabled(centers, fault_list, minutes)
    return Scenario(fault_list, centers, crew_list, travel=travel)


def under_way(problem: Problem) -> Problem:
    """The same problem as a re-plan: the first crew has already taken a fault that it can."""
    first, *others = problem.starts
    taken = next((f for f in problem.open_faults if first.crew.can_repair(f) and not f.after), None)
    if taken is None:
        return problem
    drive = problem.travel.minutes(first.place, taken.place)
    job = time_job(first.crew, first.minute, drive, taken)
    starts = (CrewStart(first.crew, taken.place, job.finish), *others)
    return replace(problem, starts=starts, fixed=(job,))


TOWNS = ("Duncan", "Duncan Falls", *(f"Town {number}" for number in range(1, 19)))
CAUSES = ("Wire down", "Tree", "Pole broken", "Unknown")


def big_storm(faults=2_000, crews=200):
    """Synthetic, and like an export: towns, causes, and one assumed repair time."""
    rng, storm = random.Random(5), synthetic_storm(faults=faults, crews=crews, centers=10, seed=5)

    def exported(fault):
        town, cause = TOWNS[int(fault.lon * 20) % len(TOWNS)], rng.choice(CAUSES)
        details = {"Town": town, "Cause": cause, "Pole": str(rng.randrange(500))}
        facts = {"town": town, "cause": cause, "notes": cause, "details": details}
        return replace(fault, repair_minutes=120, assumed=True, **facts)

    return replace(storm, faults=tuple(map(exported, storm.faults)), actuals={})


def random_feeders(seed, size=40):
    """Rows of nodes and lines for two feeders, with the lines in any order and direction."""
    rng, nodes, lines = random.Random(seed), [], []
    for number in range(size):
        lat, lon = round(35 + rng.random() / 9, 5), round(-80 + rng.random() / 9, 5)
        source, customers = f"G{number}" * (number < 2), rng.choice([0, 1, 7, 60])
        nodes.append(
            {
                "node_id": f"n{number}",
                "lat": lat,
                "lon": lon,
                "customers": customers,
                "source": source,
            }
        )
        if not source:
            ends = rng.sample([f"n{number}", f"n{rng.randrange(max(0, number - 5), number)}"], 2)
            kind = rng.choice(["overhead", "underground", "switch", "fuse", "fuse", "recloser"])
            lines.append(
                {
                    "line_id": f"L{number}",
                    "from_node": ends[0],
                    "to_node": ends[1],
                    "kind": kind,
                    "open": "no",
                }
            )
    rng.shuffle(lines)
    return nodes, lines


def write_rows(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def on_feeders(scenario, seed):
    """The scenario, with its faults on lines of a network; and that network for checking it."""
    rng, (nodes, lines) = random.Random(seed), random_feeders(seed)
    tables = {
        part: Table(
            part,
            part,
            list(rows[0]),
            [Row(n, list(map(str, row.values()))) for n, row in enumerate(rows)],
        )
        for part, rows in (("nodes", nodes), ("lines", lines))
    }
    faults = [replace(f, line_id=rng.choice(lines)["line_id"]) for f in scenario.faults]
    network, _ = read_network(tables, ReadOptions())
    return replace(scenario, faults=faults, network=network), Feeders(nodes, lines)

"""Runs a MIP in a process of its own, which can be killed at the time limit or on request."""

import json
import pickle
import queue
import subprocess
import threading
from collections.abc import Generator
from contextlib import closing, suppress
from typing import Any

from crewsched.model import count_label
from crewsched.solvers import rules
from crewsched.solvers.heuristic import heuristic_routes
from crewsched.solvers.mip.parameters import Parameters, Request
from crewsched.solvers.mip.parts import CREWS, is_too_large, makespan
from crewsched.solvers.processes import spawn
from crewsched.solvers.run import Run

_MAX_BINARIES = 120_000  # about 1 GB, and half a minute to build


def plan_with_mip(name: str, run: Run) -> None:
    rules.refuse(name, run.problem, *rules.NOT_IN_THE_THESIS, rules.shifts, rules.late_reports)
    rules.refuse_dead_ends(name, run.arrays)
    _refuse_if_too_large(name, run)
    run.offer(heuristic_routes(run.arrays))
    given = Parameters.of(run)
    # (13) links every two jobs of a crew, so EXACT2 overrates routes with a helpful detour.
    exact = name == "EXACT1" or given.detours_never_help()
    options = run.options
    in_parts = (
        name == "EXACT2" and options.strengthen and not options.whole_model and is_too_large(given)
    )
    heard: dict[str, Any] = {}
    request = pickle.dumps(Request(name, given, options.seed, in_parts, options.parts))
    with closing(_messages(run, request)) as messages:
        for message in messages:
            heard.update(message)
            if "routes" in message and makespan(given, message["routes"]) < run.makespan:
                run.offer(message["routes"])
            if "bound" in message and exact:
                run.raise_bound(min(message["bound"], run.plan.makespan))
    run.found_by = "" if run.makespan < given.start_makespan else "heuristic"
    run.note = _note(name, run, given.start_makespan, heard, exact)


def _refuse_if_too_large(name: str, run: Run) -> None:
    faults, crews = run.arrays.fault_count, run.arrays.crew_count
    if (binaries := faults * faults * crews) > _MAX_BINARIES:
        raise rules.UnsupportedError(
            f"{name} would need {binaries:,} variables for {faults:,} faults and {crews:,} crews; "
            f"the limit is {_MAX_BINARIES:,}. Use the search."
        )


def _messages(run: Run, request: bytes) -> Generator[dict[str, Any], None, None]:
    inbox: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    worker = spawn("crewsched.solvers.mip.worker")
    relay = threading.Thread(target=_relay, args=(worker, request, inbox))
    relay.start()
    try:
        while not (run.interrupted or run.proven_optimal):
            with suppress(queue.Empty):
                yield (message := inbox.get(timeout=min(0.05, max(0, run.seconds_left))))
                if "finished" in message or "died" in message:
                    return
    finally:
        worker.kill()
        relay.join()


def _relay(
    worker: "subprocess.Popen[bytes]", request: bytes, inbox: "queue.SimpleQueue[dict[str, Any]]"
) -> None:
    assert worker.stdin and worker.stdout
    with suppress(OSError), worker:
        worker.stdin.write(request)
        worker.stdin.flush()
        for line in worker.stdout:
            with suppress(ValueError):  # HiGHS prints the odd remark of its own
                inbox.put(dict(json.loads(line)))
    inbox.put({"died": True})


def _note(name: str, run: Run, start_makespan: int, heard: dict[str, Any], exact: bool) -> str:
    if run.proven_optimal:
        whose = f" It is HEURISTIC's plan, which {name} started from." if run.found_by else ""
        return f"Proved optimal: no plan ends sooner.{whose}"
    if "died" in heard:
        ending = f"{name}'s solver failed, perhaps for lack of memory,"
    elif "finished" in heard:
        ending = f"{name} finished without a proof,"
    else:
        ending = "Cancelled" if run.options.stop.is_set() else "Stopped at the time limit"
        ending += "," if "solving" in heard else " while the model was being built,"
    if run.plan.makespan < start_makespan:
        outcome = (
            f"{start_makespan - run.plan.makespan} min better than its start, HEURISTIC's plan"
        )
    else:
        outcome = f"with no improvement by {name} on its start, HEURISTIC's plan"
    caveat = "" if exact else " Some detours here beat the direct drive, which EXACT2 cannot see."
    gap = run.plan.makespan - run.lower_bound
    how = ""
    if "parts" in heard:
        times = count_label(heard["parts"], "time")
        how = f" The whole model is too large, so {name} was solved {times} on {CREWS} crews."
    return f"{ending} {outcome}.{how} A gap of {gap} min to the lower bound remains.{caveat}"

"""Reads a scenario's tables into one scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from crewsched.files.faults import FaultList, read_faults
from crewsched.files.options import ReadOptions
from crewsched.files.parts import Tables
from crewsched.files.suspects import suspect_positions
from crewsched.files.times import read_actuals, read_travel
from crewsched.files.workforce import read_centers, read_crews
from crewsched.model import (
    Center,
    Crew,
    Fault,
    InputError,
    Scenario,
    Travel,
    count_label,
    first_few,
)
from crewsched.model.errors import collecting
from crewsched.model.network import Network
from crewsched.model.network.damage import placing_warnings
from crewsched.model.travel import NO_WAY

_LANDMARKS = 500  # enough faults to tell where the storm is


class Reading(NamedTuple):
    scenario: Scenario
    fault_list: FaultList


def read_scenario(
    tables: Tables,
    options: ReadOptions,
    name: str = "",
    typed: tuple[Sequence[Center], Sequence[Crew]] | None = None,
    near: datetime | None = None,
    traced: tuple[Network, list[str]] | None = None,
) -> Reading:
    """Raises every problem found, all at once.

    `typed` stands in for a table of centers. `traced` is the network, if it has been read already.
    """
    problems: list[str] = []
    warnings = [r for part, table in tables.items() if part != "faults" for r in table.remarks]
    centers, crews = typed or ((), ())
    with collecting(problems):
        if "centers" in tables:
            centers, crews = read_centers(
                tables["centers"], warnings, options, with_crews="crews" not in tables
            )
        elif not centers:
            raise InputError("There are no centers: add centers.csv, or give --centers FILE.")
    with collecting(problems):
        if "crews" in tables:
            crews = read_crews(tables["crews"], warnings, {c.center_id for c in centers} or None)
    network = None
    with collecting(problems):
        if "lines" in tables:
            from crewsched.files.network import read_network  # NetworkX is slow to import

            network, remarks = traced or read_network(tables, options)
            warnings += remarks
    with collecting(problems):
        counted = bool(network and network.counts)
        fault_list = read_faults(tables["faults"], options, centers, near=near, counted=counted)
    if problems:
        raise InputError(*problems)

    faults, travel = fault_list.faults, Travel()
    actuals, clears = dict[str, int](), dict[str, int]()
    with collecting(problems):
        if "travel" in tables:
            travel = Travel((read_travel(tables["travel"], centers, faults),))
            if gaps := int((travel.tables[0].minutes == NO_WAY).sum()):
                origin, drives = tables["travel"].origin, count_label(gaps, "drive")
                warnings.append(
                    f"{origin}: empty cells or nines say that there is no way for {drives}."
                )
    with collecting(problems):
        if "actuals" in tables:
            listed = {fault.fault_id for fault in faults} | fault_list.left_out | fault_list.closed
            given = read_actuals(tables["actuals"], warnings, listed, options.duration_unit)
            kept = [fault.fault_id for fault in faults]
            actuals, clears = ({id_: each[id_] for id_ in kept if id_ in each} for each in given)
    with collecting(problems):
        scenario = Scenario(
            faults,
            tuple(centers),
            tuple(crews),
            travel=travel,
            actuals=actuals,
            clears=clears,
            name=name,
            network=network.counted_by_faults()
            if network and "customers" in fault_list.given
            else network,
        )
    if problems:
        raise InputError(*problems)
    warnings += placing_warnings(network, faults) if network else ()
    warnings += [*_doubtful_centers(centers, faults), *fault_list.warnings]
    return Reading(scenario, replace(fault_list, warnings=tuple(warnings)))


def _doubtful_centers(centers: Sequence[Center], faults: Sequence[Fault]) -> Iterator[str]:
    landmarks = faults[:: 1 + len(faults) // _LANDMARKS]
    suspects = suspect_positions(centers, landmarks, "fault")
    if sum(map(len, suspects.values())) < len(centers):  # or else the faults' warning says it all
        for kind, indexes in suspects.items():
            yield f"For center {first_few([centers[i].center_id for i in indexes])}, {kind}."

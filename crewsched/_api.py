"""The three public functions."""

import logging
import os
import warnings
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path

from crewsched import samples, solvers
from crewsched.files.cells.statuses import Meaning
from crewsched.files.options import ReadOptions
from crewsched.files.parts import tables_at
from crewsched.files.profile import read_profile
from crewsched.files.scenario import read_scenario
from crewsched.files.source import Source
from crewsched.model import InputError, Objective, Problem, Scenario
from crewsched.model.likely import DEFAULT_SIGMA
from crewsched.solvers import Method, Options, Result
from crewsched.storm.replay import Procedure, ReplayResult, replay_of
from crewsched.storm.state import DEFAULT_INTERVAL


class InputWarning(UserWarning):
    """Input that was read, but deserves a look."""


def load(
    scenario: str | os.PathLike[str],
    *,
    centers: str | os.PathLike[str] | None = None,
    default_repair: int | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    duration_unit: str | None = None,
    leave_out_suspects: bool = False,
    speed_mph: float | None = None,
    leave_out_closed: bool = False,
    lists: Sequence[str] = (),
    crs: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    statuses: Mapping[str, Meaning] | None = None,
    crews_per_center: int | None = None,
    profile: str | os.PathLike[str] | None = None,
    near: datetime | None = None,
    network: str | os.PathLike[str] | None = None,
) -> Scenario:
    """Read a built-in name, a folder, a workbook, or a fault list with its `centers` file.

    Raises InputError with every problem found, and warns with InputWarning.
    """
    options = ReadOptions(
        columns={field: str(name or "") for field, name in (columns or {}).items()},
        default_repair=default_repair,
        duration_unit=duration_unit,
        leave_out_suspects=leave_out_suspects,
        leave_out_closed=leave_out_closed,
        lists=[lists] if isinstance(lists, str) else lists,
        crs=crs,
        encoding=encoding,
        date_order=date_order,
        statuses=statuses or {},
        crews_per_center=crews_per_center,
    )
    if profile:
        options = options.over(read_profile(Source.at(Path(profile))))
    return read(scenario, centers, options, near, network).at_speed(speed_mph)


def read(
    scenario: str | os.PathLike[str],
    centers: str | os.PathLike[str] | None,
    options: ReadOptions,
    near: datetime | None,
    network: str | os.PathLike[str] | None,
) -> Scenario:
    if isinstance(scenario, str) and scenario in samples.TITLES:
        if centers or options.columns or network:
            raise InputError(
                f"{scenario} is built in, and takes no other centers, columns or network."
            )
        return samples.sample(scenario)
    if not os.path.exists(path := Path(scenario)):  # noqa: PTH110 (Path.exists raises on odd names)
        built_in = ", ".join(samples.TITLES)
        raise InputError(f"{path} is no file or folder, nor a built-in storm ({built_in}).")
    centers_at, network_at = (Path(each) if each else None for each in (centers, network))
    tables = tables_at(path, centers_at, options, network_at)
    loaded, fault_list = read_scenario(tables, options, path.resolve().stem, near=near)
    if fault_list.guesses:
        logging.getLogger("crewsched.reading").info(fault_list.guesses)
    for warning in fault_list.warnings:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return loaded


def solve(
    scenario: Scenario,
    method: Method = "search",
    *,
    objective: Objective = "makespan",
    return_to_center: bool = False,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    sigma: float = 0.0,
    strengthen: bool = True,
    whole_model: bool = False,
) -> Result:
    """Plan a scenario. With `sigma`, the search leaves a margin for estimates that wrong.

    `strengthen=False` builds EXACT1 and EXACT2 as the thesis prints them. With that or
    `whole_model`, EXACT2 is never solved a few crews at a time.
    """
    _check_loaded(scenario)
    problem = Problem.from_scenario(scenario, objective, return_to_center)
    options = Options(time_limit, iterations, seed, strengthen, sigma, whole_model=whole_model)
    return solvers.solve(problem, method, options)


def replay(
    scenario: Scenario,
    method: Method = "search",
    *,
    initial: Method | None = None,
    interval: int = DEFAULT_INTERVAL,
    objective: Objective | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    sigma: float = DEFAULT_SIGMA,
    live: bool = False,
    pull: bool = False,
) -> ReplayResult:
    """Play a scenario out against its true repair times, re-planning every `interval` minutes.

    `live`, it is dispatched as a live storm is, and `pull` accepts the proposals to pull a crew.
    The objective is `makespan` by default; live, it is `customers` where their counts differ.
    """
    _check_loaded(scenario)
    options = Options(time_limit, iterations, seed)
    return replay_of(
        scenario,
        Procedure(initial or method, method, options, live=live, pull=pull),
        interval=interval,
        objective=objective,
        sigma=sigma,
    ).run()


def _check_loaded(scenario: object) -> None:
    if not isinstance(scenario, Scenario):
        raise InputError(f"A Scenario is needed, such as `load` returns, not {scenario!r}.")

"""Runs every method on every scenario, saving as it goes."""

from dataclasses import replace
from itertools import product
from pathlib import Path

from tqdm import tqdm

from crewsched.files.exports.spreadsheets import to_csv
from crewsched.files.exports.writing import write_file
from crewsched.model import InputError, Problem
from crewsched.solvers import Options, solve
from crewsched.study import results
from crewsched.study.generator import Size, thesis_scenario
from crewsched.study.results import Trial
from crewsched.study.tables import IN_PARTS, METHODS, tables


def run_study(
    folder: Path, counts: dict[Size, int], first_seed: int, time_limit: float
) -> list[Trial]:
    options, path = Options(time_limit), folder / results.FILE_NAME
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trials = results.decode(path.read_bytes(), str(path)) if path.exists() else []
    except OSError as error:
        raise InputError(f"{folder} cannot hold the results: {error.strerror}.") from None
    if other := {trial.time_limit for trial in trials} - {time_limit}:
        raise InputError(
            f"{path} was run with --time-limit {other.pop():g}. Use that, or another folder."
        )
    done = {(trial.size, trial.seed, trial.method) for trial in trials}
    wanted = [
        (size, seed, method)
        for size, count in counts.items()
        for seed, method in product(
            range(first_seed, first_seed + count),
            [*METHODS, IN_PARTS] if size == "large" else METHODS,
        )
    ]
    left = [key for key in wanted if key not in done]
    for size, seed, method in tqdm(
        left, total=len(wanted), initial=len(wanted) - len(left), unit="solve"
    ):
        problem = Problem.from_scenario(thesis_scenario(size, seed))
        if method == "exact2 in parts":
            result = solve(problem, "exact2", options)
        else:
            result = solve(problem, method, replace(options, whole_model=True))
        figures = (
            result.makespan,
            result.lower_bound,
            result.proven_optimal,
            round(result.seconds, 3),
        )
        trials.append(Trial(size, seed, method, time_limit, *figures))
        write_file(path, results.encode(trials))
    for table in tables(trials):
        write_file(folder / f"table-{table.number}.csv", to_csv(table.rows))
    return trials

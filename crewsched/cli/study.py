"""`crewsched study`."""

from argparse import Namespace
from pathlib import Path

from crewsched.cli import arguments as shared
from crewsched.model.errors import check_whole
from crewsched.study.generator import SIZES
from crewsched.study.tables import tables


def register(commands: shared.Commands) -> None:
    about = "Repeat the thesis's numerical study. Run it again to resume."
    add = shared.command(commands, "study", _study, about).add_argument
    add("--small", type=int, default=20, metavar="N", help="scenarios of 12 faults (default 20)")
    add("--large", type=int, default=20, metavar="N", help="scenarios of 56 faults (default 20)")
    add("--time-limit", type=float, default=30, metavar="SECONDS", help="per solve (default 30)")
    add("--seed", type=int, default=1, metavar="N", help="of the first scenario (default 1)")
    add("--out", type=Path, default=Path("study-results"), metavar="FOLDER")


def _study(arguments: Namespace) -> None:
    from crewsched.study.running import run_study  # slow to import

    counts = {size: getattr(arguments, size) for size in SIZES}
    for size, count in counts.items():
        check_whole(f"--{size}", count, high=10_000)
    for table in tables(run_study(arguments.out, counts, arguments.seed, arguments.time_limit)):
        print(f"Table {table.number}: {table.title}")
        widths = [max(9, len(str(name))) for name in table.rows[0]]
        for row in table.rows:
            print("  ".join(f"{cell!s:>{width}}" for cell, width in zip(row, widths, strict=True)))
        print()

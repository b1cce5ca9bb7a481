"""Runs the benchmarks that are named, or all of them."""

import argparse
import multiprocessing
from pathlib import Path

from . import (
    big_city,
    cold_solve,
    dock,
    edits,
    layouts,
    optimiser,
    package,
    savings,
    sewers,
    sheets,
    sweeps,
)

BENCHMARKS = {
    "solve": cold_solve.run,
    "edits": edits.run,
    "dock": dock.run,
    "package": package.run,
    "sweeps": sweeps.run,
    "optimiser": optimiser.run,
    "savings": savings.run,
    "sewers": sewers.run,
    "layouts": layouts.run,
    "sheets": sheets.run,
    "city": big_city.run,
}

parser = argparse.ArgumentParser(prog="scripts/benchmark.sh", description=__doc__)
parser.add_argument("names", nargs="*", metavar="name", help=", ".join(BENCHMARKS))
parser.add_argument(
    "--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared/data"
)
arguments = parser.parse_args()
if unknown := set(arguments.names) - set(BENCHMARKS):
    parser.error(f"no such benchmark: {', '.join(unknown)}")
if not arguments.data.is_dir():
    print(f"{arguments.data} is absent, so only the generated networks are timed.")
for name in arguments.names or BENCHMARKS:
    # Apart, since a child's peak memory starts from that of the process that made it.
    process = multiprocessing.get_context("fork").Process(
        target=BENCHMARKS[name], args=(arguments.data,)
    )
    process.start()
    process.join()
    if process.exitcode:
        raise SystemExit(f"The benchmark {name} failed.")

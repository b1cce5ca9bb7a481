#!/usr/bin/env bash
# Prints the tables of docs/benchmarks.md. Arguments name the benchmarks to run.
set -euo pipefail
source "$(dirname "$0")/environment.sh"
install_development_tools
export LD_LIBRARY_PATH="$venv${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" # where a built EPANET lands
PYTHONPATH="$scratch/plugins:$PYTHONPATH" "$python" -m vodohin.benchmarks "$@"

#!/usr/bin/env bash
# Runs the tests in the real QGIS, on every core. Arguments go to pytest: --slow adds the installs,
# the optimiser and the public towns, and -n0 keeps to one process.
set -euo pipefail
source "$(dirname "$0")/environment.sh"
apt_install xvfb xauth git
install_development_tools
cd "$root"
export LD_LIBRARY_PATH="$venv${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" # where a built EPANET lands
export OPENBLAS_NUM_THREADS=1 # each process has a core to itself
"$python" -m pytest -c tests/pytest.ini -n auto --maxprocesses 8 --dist worksteal "$@"

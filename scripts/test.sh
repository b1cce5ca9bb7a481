#!/usr/bin/env bash
# Runs the tests in the real QGIS. Arguments go to pytest.
set -euo pipefail
source "$(dirname "$0")/environment.sh"
apt_install xvfb xauth git
install_development_tools
cd "$root"
export LD_LIBRARY_PATH="$venv${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" # where a built EPANET lands
"$python" -m pytest -c tests/pytest.ini "${@:-tests}"

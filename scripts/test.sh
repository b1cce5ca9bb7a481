#!/usr/bin/env bash
# Runs the tests in the real QGIS. Arguments go to pytest.
set -euo pipefail
source "$(dirname "$0")/environment.sh"
apt_install xvfb xauth
install_development_tools
cd "$root"
"$python" -m pytest -c tests/pytest.ini "${@:-tests}"

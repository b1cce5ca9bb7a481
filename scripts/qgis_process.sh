#!/usr/bin/env bash
# qgis_process with this checkout's plugin enabled: scripts/qgis_process.sh help vodohin:balance
set -euo pipefail
source "$(dirname "$0")/environment.sh"
run_qgis_process "$@"

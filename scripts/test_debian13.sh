#!/usr/bin/env bash
# Runs the tests on Debian 13's QGIS 3.40 and numpy 2, in a chroot of about 3.5 GB.
# Arguments go to pytest.
set -euo pipefail
source "$(dirname "$0")/chroot.sh"
install_debian debian13 "$(dpkg --print-architecture)" trixie
in_debian bash /source/vodohin/scripts/test.sh "$@"

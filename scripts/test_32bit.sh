#!/usr/bin/env bash
# Runs the engine's tests on 32-bit Debian 13, in a chroot of about 2 GB. There numpy's default
# integer has 32 bits, as numpy 1's has on Windows. It needs an x86 machine. Arguments go to pytest.
set -euo pipefail
source "$(dirname "$0")/chroot.sh"
install_debian debian13-i386 i386 trixie
in_debian linux32 bash /source/vodohin/scripts/test_engine.sh "$@"

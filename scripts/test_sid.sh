#!/usr/bin/env bash
# Runs the tests on Debian unstable's QGIS, which is 3.44 or later, in a chroot of about 4 GB. It
# changes daily, so CI leaves it out. Delete the chroot to bring it up to date. Arguments go to pytest.
set -euo pipefail
source "$(dirname "$0")/chroot.sh"
# An older system cannot verify unstable's keys, so Debian 13 is installed and upgraded.
install_debian sid "$(dpkg --print-architecture)" trixie
if [ ! -e "$system/.upgraded" ]; then
    sed -i 's/ trixie / sid /' "$system/etc/apt/sources.list"
    in_debian env DEBIAN_FRONTEND=noninteractive \
        sh -c 'apt-get update -qq && apt-get full-upgrade -y -qq >/dev/null'
    touch "$system/.upgraded"
fi
in_debian bash /source/vodohin/scripts/test.sh "$@"

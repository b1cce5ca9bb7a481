#!/usr/bin/env bash
# Runs the tests on Debian 13's QGIS 3.40 and numpy 2, in a chroot of about 3.5 GB that is kept in
# the user's cache. It needs root. Arguments go to pytest.
set -euo pipefail
[ "$(id -u)" -eq 0 ] || exec sudo bash "$0" "$@"
source "$(dirname "$0")/apt.sh"
root=$(cd "$(dirname "$0")/.." && pwd)
system="${XDG_CACHE_HOME:-$HOME/.cache}/vodohin/debian13"

if [ ! -e "$system/.complete" ]; then
    apt_install debootstrap debian-archive-keyring
    echo "Installing Debian 13 in $system ..." >&2
    rm -rf --one-file-system "$system"
    mkdir -p "$system"
    debootstrap --variant=minbase --include=ca-certificates trixie "$system" >/dev/null
    echo force-unsafe-io >"$system/etc/dpkg/dpkg.cfg.d/unsafe-io"
    touch "$system/.complete"
fi
for file in /etc/hosts /etc/resolv.conf /etc/ssl/certs/ca-certificates.crt; do
    cp "$file" "$system$file"
done

# The mounts live in a namespace of their own, and go when the tests end.
export root system
exec unshare --mount bash -euo pipefail -c '
    mkdir -p "$system/source/vodohin" "$system/source/shared"
    mount --rbind /proc "$system/proc"
    mount --rbind /dev "$system/dev"
    mount --bind "$root" "$system/source/vodohin"
    [ ! -d "$root/../shared" ] || mount --bind -o ro "$root/../shared" "$system/source/shared"
    exec chroot "$system" env -u PIP_FIND_LINKS -u TMPDIR HOME=/root LANG=C.UTF-8 \
        PATH=/usr/sbin:/usr/bin bash /source/vodohin/scripts/test.sh "$@"
' bash "$@"

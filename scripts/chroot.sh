# Sourced by the scripts that run the tests on another Debian, which is kept in the user's cache.
# They need root.

[ "$(id -u)" -eq 0 ] || exec sudo bash "$0" "$@"
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
source "$root/scripts/apt.sh"

# Takes a name for the system, then debootstrap's architecture and suite.
install_debian() {
    system="${XDG_CACHE_HOME:-$HOME/.cache}/vodohin/$1"
    if [ ! -e "$system/.complete" ]; then
        apt_install debootstrap debian-archive-keyring
        echo "Installing Debian $3 ($2) in $system ..." >&2
        rm -rf --one-file-system "$system"
        mkdir -p "$system"
        debootstrap --arch="$2" --variant=minbase --include=ca-certificates "$3" "$system" >/dev/null
        echo force-unsafe-io >"$system/etc/dpkg/dpkg.cfg.d/unsafe-io"
        touch "$system/.complete"
    fi
    for file in /etc/hosts /etc/resolv.conf /etc/ssl/certs/ca-certificates.crt; do
        cp "$file" "$system$file"
    done
}

# Runs a command there, with the checkout at /source/vodohin. The mounts live in a namespace of their
# own, and go when it ends.
in_debian() {
    root="$root" system="$system" unshare --mount bash -euo pipefail -c '
        mkdir -p "$system/source/vodohin" "$system/source/shared"
        mount --rbind /proc "$system/proc"
        mount --rbind /dev "$system/dev"
        mount --bind "$root" "$system/source/vodohin"
        [ ! -d "$root/../shared" ] || mount --bind -o ro "$root/../shared" "$system/source/shared"
        exec chroot "$system" env -u PIP_FIND_LINKS -u TMPDIR HOME=/root LANG=C.UTF-8 \
            PATH=/usr/sbin:/usr/bin "$@"
    ' bash "$@"
}

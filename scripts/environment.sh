# Sourced by the other scripts. Installs what is missing, then points QGIS at this checkout
# through a throwaway profile, so that the user's own QGIS settings are never touched.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
system_python=/usr/bin/python3 # the one that has PyQGIS
source "$root/scripts/apt.sh"

pip_install() {
    "$python" -m pip install -q --disable-pip-version-check "$@" >&2
}

install_development_tools() {
    cmp -s "$root/requirements-dev.txt" "$venv/installed.txt" && return
    apt_install gcc g++ make swig python3-dev # EPANET has no wheel for some Pythons
    # QGIS is built against the system's numpy, so pip must not replace it.
    pip_install -r "$root/requirements-dev.txt" \
        "numpy==$("$system_python" -c 'import numpy; print(numpy.__version__)')"
    cp "$root/requirements-dev.txt" "$venv/installed.txt"
}

apt_install qgis python3-qgis python3-numpy python3-scipy python3-matplotlib python3-jinja2 \
    python3-shapely python3-venv fonts-dejavu-core
venv="$root/.venv/$("$system_python" -V | tr -d ' ')"
python="$venv/bin/python"
[ -x "$venv/bin/pip" ] || "$system_python" -m venv --system-site-packages "$venv"
if ! "$python" -c 'from shapely import STRtree' 2>/dev/null; then
    # From source, because a wheel brings a second GEOS whose symbols get mixed with QGIS's.
    apt_install gcc g++ pkg-config libgeos-dev python3-dev
    echo "Building shapely 2 ..." >&2
    pip_install --no-deps --no-binary shapely 'shapely>=2,<3'
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -m 700 "$scratch/plugins" "$scratch/runtime"
ln -s "$root" "$scratch/plugins/vodohin"
PYTHONPATH=$("$python" -c 'import site; print(site.getsitepackages()[0])')
export PYTHONPATH QT_QPA_PLATFORM=offscreen XDG_RUNTIME_DIR="$scratch/runtime"
export QGIS_PLUGINPATH="$scratch/plugins" QGIS_CUSTOM_CONFIG_PATH="$scratch/profile"

# Debian 12's qgis_process wrapper passes an option that the program refuses.
qgis_process=$(command -v qgis_process.bin || command -v qgis_process)

run_qgis_process() {
    # QGIS's embedded Python takes its library from the first python3 on the path.
    local -x PATH="/usr/bin:$PATH"
    "$qgis_process" plugins enable vodohin >/dev/null 2>&1 || true
    "$qgis_process" "$@"
}

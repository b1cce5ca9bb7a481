#!/usr/bin/env bash
# Runs the engine's tests through the Python package, in an environment that has no QGIS.
# Arguments go to pytest.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
source "$root/scripts/apt.sh"
apt_install python3-venv gcc g++ make swig python3-dev # EPANET has no wheel for some Pythons
cd "$root"
bits=$(getconf LONG_BIT)
venv="$root/.venv/package-$(/usr/bin/python3 -V | tr -d ' ')-$bits"
options=() tools=$(grep -vxE 'bandit|mypy|ruff' requirements-dev.txt)
if [ "$bits" = 32 ]; then
    # PyPI has no 32-bit wheels of these, and SWMM cannot be built without its repository.
    apt_install cmake python3-{geopandas,rasterio,pyogrio,scipy,matplotlib,jinja2,lxml}
    options=(--system-site-packages) tools=$(grep -v swmm <<<"$tools")
    export PROJ_DATA=/usr/share/proj # Debian's pyproj looks for it beside the Python that runs
fi
if ! cat pyproject.toml requirements-dev.txt | cmp -s - "$venv/installed.txt"; then
    /usr/bin/python3 -m venv "${options[@]}" "$venv"
    # For its dependencies alone: the tests load the checkout.
    "$venv/bin/pip" install -q --disable-pip-version-check . -r <(echo "$tools")
    "$venv/bin/pip" uninstall -q -y vodohin
    cat pyproject.toml requirements-dev.txt >"$venv/installed.txt"
fi
export LD_LIBRARY_PATH="$venv${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" OPENBLAS_NUM_THREADS=1
"$venv/bin/python" -m pytest -c tests/pytest.ini -n auto --maxprocesses 8 --dist worksteal "$@"

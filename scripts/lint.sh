#!/usr/bin/env bash
# ruff on all the code, and mypy on the source.
set -euo pipefail
source "$(dirname "$0")/environment.sh"
install_development_tools
cd "$root"
"$python" -m ruff check .
"$python" -m ruff format --check .
# Through the link, so that the package has its own name whatever the checkout is called.
cd "$scratch/plugins"
PYTHONPATH= "$python" -m mypy --config-file "$root/pyproject.toml" --cache-dir "$root/.mypy_cache" vodohin

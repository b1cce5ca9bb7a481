#!/usr/bin/env bash
# Writes docs/reference.md, api/functions.pyi and models/ again from the code's declarations.
set -euo pipefail
source "$(dirname "$0")/environment.sh"
cd "$scratch/plugins"
"$python" -m vodohin.scripts.write_reference
"$python" -m vodohin.scripts.write_stub
QT_HASH_SEED=0 "$python" -m vodohin.scripts.write_models

#!/usr/bin/env bash
# Writes docs/reference.md again from the code's declarations.
set -euo pipefail
source "$(dirname "$0")/environment.sh"
cd "$scratch/plugins"
"$python" -m vodohin.scripts.write_reference

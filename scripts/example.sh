#!/usr/bin/env bash
# Designs the example town through qgis_process and draws its map: scripts/example.sh [folder]
set -euo pipefail
source "$(dirname "$0")/environment.sh"
output=${1:-$root/output}
town="$root/examples/town.gpkg|layername"

run_qgis_process run vodohin:designwater -- \
    PIPES="$town=mains" SOURCES="$town=sources" QUARTERS="$town=quarters" \
    CONSUMERS="$town=consumers" DEM="$root/examples/dem.tif" \
    OUTPUT_PIPES="$output/pipes.gpkg" OUTPUT_NODES="$output/nodes.gpkg" \
    OUTPUT_QUARTERS="$output/quarters.gpkg" OUTPUT_FINDINGS="$output/findings.gpkg" \
    REPORT="$output/note.html" REPORT_DOCX="$output/note.docx" REPORT_XLSX="$output/tables.xlsx"
"$python" "$root/scripts/draw_map.py" "$output/map.png" --contours "$town=contours" \
    "$output"/{findings,nodes,pipes,quarters}.gpkg
echo "Note: $output/note.html"
echo "Map: $output/map.png"

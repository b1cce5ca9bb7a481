#!/usr/bin/env bash
# Takes the example town from its streets to its sheets: scripts/example.sh [folder]
set -euo pipefail
source "$(dirname "$0")/environment.sh"
output=${1:-$root/output}
town="$root/examples/town.gpkg|layername"
water="$output/water" sewers="$output/sewers"

draw() {
    PYTHONPATH="$scratch/plugins:$PYTHONPATH" "$python" -m vodohin.scripts.draw_map "$@" \
        --contours "$town=contours"
}

run_qgis_process run vodohin:streetstosheets -- \
    STREETS="$town=streets" QUARTERS="$town=quarters" CONSUMERS="$town=consumers" \
    SOURCES="$town=sources" OUTFALLS="$town=outfalls" DEM="$root/examples/dem.tif" \
    TITLE="Example town" designwater:OUTPUT_QUARTERS="$output/quarters.gpkg" \
    report:OUTPUT_PIPES="$water/pipes.gpkg" report:OUTPUT_NODES="$water/nodes.gpkg" \
    report:OUTPUT_FINDINGS="$water/findings.gpkg" report:REPORT="$water/note.html" \
    placefittings:OUTPUT_FITTINGS="$water/fittings.gpkg" \
    designsewer:OUTPUT_PIPES="$sewers/sewers.gpkg" designsewer:OUTPUT_NODES="$sewers/manholes.gpkg" \
    designsewer:REPORT="$sewers/note.html" drawings:OUTPUT="$output/sheets.pdf" \
    drawings:OUTPUT_DXF="$output/plan.dxf" drawings:OUTPUT_XLSX="$output/specification.xlsx" \
    drawings:OUTPUT_FINDINGS="$output/sheets-findings.gpkg"
draw water "$water/map.png" "$water"/{findings,fittings,nodes,pipes}.gpkg "$output/quarters.gpkg"
draw sewers "$sewers/map.png" "$sewers"/{manholes,sewers}.gpkg "$output/quarters.gpkg"
echo "Notes, maps and layers: $water and $sewers"
echo "For building: $output/sheets.pdf, plan.dxf and specification.xlsx"

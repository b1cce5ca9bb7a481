#!/usr/bin/env bash
# Designs the example town through qgis_process and draws its maps: scripts/example.sh [folder]
set -euo pipefail
source "$(dirname "$0")/environment.sh"
output=${1:-$root/output}
town="$root/examples/town.gpkg|layername"
plan=(QUARTERS="$town=quarters" CONSUMERS="$town=consumers" DEM="$root/examples/dem.tif")

draw() {
    PYTHONPATH="$scratch/plugins:$PYTHONPATH" "$python" -m vodohin.scripts.draw_map "$@" \
        --contours "$town=contours"
}

run_qgis_process run vodohin:designwater -- \
    PIPES="$town=mains" SOURCES="$town=sources" "${plan[@]}" \
    OUTPUT_PIPES="$output/pipes.gpkg" OUTPUT_NODES="$output/nodes.gpkg" \
    OUTPUT_QUARTERS="$output/quarters.gpkg" OUTPUT_FINDINGS="$output/findings.gpkg" \
    REPORT="$output/note.html" REPORT_DOCX="$output/note.docx" REPORT_XLSX="$output/tables.xlsx"
draw water "$output/map.png" "$output"/{findings,nodes,pipes,quarters}.gpkg

sewers="$output/sewers"
run_qgis_process run vodohin:streetstosewers -- \
    STREETS="$town=streets" OUTFALLS="$town=outfalls" "${plan[@]}" \
    designsewer:OUTPUT_PIPES="$sewers/sewers.gpkg" designsewer:OUTPUT_NODES="$sewers/manholes.gpkg" \
    designsewer:REPORT="$sewers/note.html"
draw sewers "$sewers/map.png" "$sewers"/{manholes,sewers}.gpkg "$output/quarters.gpkg"
echo "Water supply: $output/note.html and map.png"
echo "Sewers: $sewers/note.html and map.png"

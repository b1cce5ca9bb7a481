"""A whole town from its streets to its sheets, beside the two designs alone."""

import tempfile
from pathlib import Path

from .city import qgis_process
from .support import print_table
from .towns import towns_in


def run(data: Path) -> None:
    rows = []
    for town, given in towns_in(data).items():
        with tempfile.TemporaryDirectory() as folder:
            site, pdf = {"STREETS": given.streets, **given.site}, Path(folder) / "sheets.pdf"
            water, sewers = (
                {f"{step}:REPORT": f"{folder}/{step}.html"} for step in ("report", "designsewer")
            )
            papers = {
                "drawings:OUTPUT": pdf,
                "drawings:OUTPUT_DXF": pdf.with_suffix(".dxf"),
                "drawings:OUTPUT_XLSX": pdf.with_suffix(".xlsx"),
            }
            whole = qgis_process(
                "vodohin:streetstosheets", **site, **given.sources, **water, **sewers, **papers
            )
            designs_s = qgis_process(
                "vodohin:streetstowater", **site, **given.sources, **water, DISTRIBUTION=1
            ).seconds
            designs_s += qgis_process("vodohin:streetstosewers", **site, **sewers).seconds
            rows.append(
                {
                    "Town": town,
                    "Sheets": str(pdf.read_bytes().count(b"/Type /Page ")),
                    "Streets to sheets, s": f"{whole.seconds:.0f}",
                    "The two designs alone, s": f"{designs_s:.0f}",
                    "Ratio": f"{whole.seconds / designs_s:.2f}",
                    "Peak memory, MB": f"{whole.peak_mb:.0f}",
                }
            )
    print_table("From streets to sheets", rows)

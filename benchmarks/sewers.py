"""How the time to design a sewer grows with its size."""

import tempfile
from pathlib import Path

from .city import qgis_process, write_city
from .support import print_table

REACHES = (1250, 2500, 5000, 10_000)


def run(_: Path) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        outputs = {f"OUTPUT_{one}": folder / f"{one}.gpkg" for one in ("PIPES", "NODES")}
        first_ms = 0.0
        for reaches in REACHES:
            city = write_city(folder, reaches)
            done = qgis_process(
                "vodohin:designsewer", OUTFALLS=city.pop("POINTS"), **city, **outputs
            )
            each_ms = 1000 * done.seconds / reaches
            first_ms = first_ms or each_ms
            rows.append(
                {
                    "Reaches": f"{reaches:,}",
                    "Time, s": f"{done.seconds:.1f}",
                    "For each reach, against the smallest": f"{each_ms / first_ms:.2f}",
                    "Peak memory, MB": f"{done.peak_mb:.0f}",
                    "Rules kept": "yes" if done.results["PASSES"] else "NO",
                }
            )
    print_table("Sewer design through qgis_process", rows)

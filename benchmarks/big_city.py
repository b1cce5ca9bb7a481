"""Design water network on made-up cities, beside the time that QGIS takes to copy its results."""

import os
import tempfile
from pathlib import Path
from unittest.mock import patch

from .city import Run, qgis_process, write_city
from .support import RELEASE, print_table, release_in

PEAK_ALONE = dict.fromkeys(("CHECK_FIRE", "CHECK_FAILURES", "CHECK_NIGHT"), "false")
LAYERS = ("PIPES", "NODES", "QUARTERS", "FINDINGS")


def run(_: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        outputs = {f"OUTPUT_{one}": folder / f"{one}.gpkg" for one in LAYERS}
        cities = {pipes: write_city(folder, pipes) for pipes in (10_000, 100_000)}

        def designed(pipes: int, **settings: object) -> Run:
            city = {key.replace("POINTS", "SOURCES"): one for key, one in cities[pipes].items()}
            return qgis_process("vodohin:designwater", **city, **outputs, **settings)

        small = designed(10_000, **PEAK_ALONE)
        every = designed(10_000, REPORT=folder / "note.html")
        with patch.dict(os.environ, QGIS_PLUGINPATH=str(release_in(folder))):
            sampled = designed(10_000, REPORT=folder / "note.html")
        large = designed(100_000, **PEAK_ALONE)
        # One process copies them all, as one process wrote them.
        layers = [f"LAYERS={path}" for path in outputs.values()]
        copy = qgis_process("native:package", *layers, OUTPUT=folder / "copy.gpkg")
    print_table(
        "Design water network through qgis_process",
        [
            {
                "Run": title,
                "Time, s": f"{one.seconds:.1f}",
                "Against": peer_title,
                "Ratio": f"{one.seconds / peer.seconds:.1f}",
                "Peak memory, MB": f"{one.peak_mb:.0f}",
            }
            for title, one, peer_title, peer in (
                ("100,000 pipes, peak case", large, "QGIS copying its layers", copy),
                ("100,000 pipes, peak case", large, "10,000 pipes", small),
                ("10,000 pipes, every default and the note", every, "its peak case", small),
                ("The same", every, f"commit {RELEASE}, which tried a sample", sampled),
            )
        ],
    )

"""Whole steps through the Python package, beside WNTR and beside the release."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .support import RELEASE, ROOT, print_table, release_in


def run(data: Path) -> None:
    model, town = data / "inp" / "NJ1.inp", data / "towns" / "sant_boi"
    if not (model.exists() and town.exists()):
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        clean = {key: one for key, one in os.environ.items() if key != "PYTHONPATH"}
        python = folder / "venv" / "bin" / "python"
        skipped = shutil.ignore_patterns(".*", "output", "dist")
        source = shutil.copytree(ROOT, folder / "source", ignore=skipped)
        script = shutil.copy(Path(__file__).with_name("package_times.py"), folder)
        subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True, env=clean)
        install = ["-m", "pip", "install", "-q", str(source), "wntr", "six", "setuptools"]
        subprocess.run([python, *install], check=True, env=clean)

        def times(job: str, path: Path, **environment: str) -> dict[str, float]:
            words = [python, script, job, path.resolve()]
            text = subprocess.check_output(words, cwd=folder, env=clean | environment)
            return dict(json.loads(text.splitlines()[-1]))

        read, now = times("model", model), times("town", town)
        then = times("town", town, PYTHONPATH=str(release_in(folder)))
    note_s, released_s = (one["noted"] - one["plots"] for one in (now, then))
    print_table(
        "Through the package",
        [
            {
                "Job": job,
                "Time, s": f"{our_s:.2f}",
                "Against": peer,
                "Its time, s": f"{their_s:.2f}",
                "Ratio": f"{our_s / their_s:.2f}",
            }
            for job, our_s, peer, their_s in (
                ("NJ1, file to heads by `OpenNetwork`", read["opened"], "WNTR", read["wntr"]),
                ("NJ1, `importinp` and `balance`", read["steps"], "WNTR", read["wntr"]),
                ("The same, without the loops' outputs", read["bare"], "WNTR", read["wntr"]),
                ("Sant Boi from its plots", now["plots"], "From a stated total", now["total"]),
                ("Sant Boi's note", note_s, f"Commit {RELEASE}", released_s),
            )
        ],
    )

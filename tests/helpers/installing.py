"""The Python package, installed into a clean environment outside the checkout."""

import os
import shutil
import subprocess
import sys

from support import ROOT

CLEAN = {
    name: value
    for name, value in os.environ.items()
    if name not in ("PYTHONPATH", "LD_LIBRARY_PATH")
}


def call(*words, folder, check=True):
    done = subprocess.run(
        [*map(str, words)], cwd=folder, env=CLEAN, capture_output=True, text=True, check=False
    )
    assert not (check and done.returncode), done.stderr
    return done


def installed(folder, how):
    """The folder of its programs."""
    source, programs = folder / "source", folder / "venv" / "bin"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "output", "dist")
    )
    call(sys._base_executable, "-m", "venv", "venv", folder=folder)
    if how == "wheel":
        call(programs / "pip", "wheel", "--no-deps", source, folder=folder)
        (target,) = folder.glob("vodohin-*.whl")
    else:
        for words in (
            "init",
            "add .",
            "-c user.name=test -c user.email=test@example.org commit -m test",
        ):
            call("git", *words.split(), folder=source)
        target = f"git+{source.as_uri()}"
    call(programs / "pip", "install", "--no-compile", target, folder=folder)
    shutil.rmtree(source)
    return programs

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest
from installing import CLEAN, call
from old_towns import OldTown

from support import outside_data, run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def by_wntr(tmp_path_factory):
    """WNTR gets an environment of its own, as it would bring pandas into that of QGIS."""
    folder = tmp_path_factory.mktemp("wntr")
    call(sys._base_executable, "-m", "venv", folder, folder=folder)
    call(folder / "bin/pip", "install", "--no-compile", "wntr", "six", "setuptools", folder=folder)

    def segments(jobs):
        script = Path(__file__).with_name("wntr_segments.py")
        text = subprocess.check_output(
            [folder / "bin/python", script], input=json.dumps(jobs), text=True, env=CLEAN
        )
        return json.loads(text)

    return segments


def grouped(segment_of):
    groups = defaultdict(set)
    for name, segment in segment_of.items():
        groups[segment].add(name)
    return {frozenset(one) for one in groups.values()}


def ours(result):
    return {name: pipe["segment"] for name, pipe in result.pipes.items() if pipe["segment"]}


def test_the_segments_are_those_of_wntr(by_wntr, tmp_path):
    results, jobs = [], []
    for seed in range(10):
        town, path = OldTown(seed, side=6), tmp_path / f"{seed}.inp"
        results.append(run("checkwater", **town.layers, CHECK_FIRE=False))
        run("exportinp", **results[-1].network, OUTPUT=path)
        jobs.append((str(path), town.valves))
    for result, theirs in zip(results, by_wntr(jobs), strict=True):
        assert grouped(ours(result)) == grouped(theirs)


def test_the_segments_of_ky8_are_those_of_wntr(by_wntr):
    path = outside_data("valves/ky8_v.inp")
    result = run("checkfailures", **run("importinp", INPUT=path).network)
    valves = [
        (name, one["from_node"]) for name, one in result.pipes.items() if one["kind"] == "tcv"
    ]
    (theirs,), found = by_wntr([(str(path), valves)]), ours(result)
    assert len(valves) == 488 and len(found) > 2230
    assert grouped(found) == grouped({name: theirs[name] for name in found})

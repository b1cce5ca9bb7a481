import re

import numpy as np
import pytest
from pytest import approx
from swmm_judge import steady_flows_ls

from support import outside_data, refusal, run
from vodohin.engine.base.journal import DesignError, Journal
from vodohin.engine.exchange.swmm_reading import read_swmm
from vodohin.engine.sewer.design import SewerPlan, design_sewer
from vodohin.engine.sewer.prepare import SewerDrawing
from vodohin.engine.sewer.settings import SewerRules

UNITS_LS = {
    "CFS": 28.316847,
    "GPM": 0.0630902,
    "MGD": 43.812636,
    "CMS": 1000,
    "LPS": 1,
    "MLD": 11.574074,
}


def model_text(units="LPS", offsets="DEPTH"):
    """A trunk with a weir to a stream, and a pump that lifts a low street into it."""
    m, q = 1 / 0.3048 if units in ("CFS", "GPM", "MGD") else 1, 1 / UNITS_LS[units]
    floors = {"A": 98, "B": 97, "W": 94, "L": 95, "Out": 96, "Brook": 96.5}

    def at(node, above_m):
        return (above_m + floors[node] * (offsets != "DEPTH")) * m

    return f"""[TITLE]
A small town
[OPTIONS]
FLOW_UNITS {units}
LINK_OFFSETS {offsets}
FLOW_ROUTING DYNWAVE
START_DATE 01/01/2020
END_DATE 01/01/2020
END_TIME 06:00:00
ROUTING_STEP 5
[JUNCTIONS]
A {98 * m} {2 * m}
B {97 * m} {3 * m}
L {95 * m} {2 * m}
W {94 * m} {3 * m}
[OUTFALLS]
Out {96 * m} FREE
Brook {96.5 * m} FREE
[CONDUITS]
ab A b {100 * m} 0.013 {at("A", 0)} {at("B", 0.25)}
bo B Out {120 * m} 0.013 {at("B", 0)} {at("Out", 0)}
lw L W {80 * m} 0.013 {at("L", 0)} {at("W", 0.4)}
[PUMPS]
lift W B * ON
[WEIRS]
spill B Brook TRANSVERSE {at("B", 0.8)} 1.8
[XSECTIONS]
ab CIRCULAR {0.25 * m} 0 0 0 1
bo EGG {0.6 * m} 0 0 0 1
lw CIRCULAR {0.2 * m} 0 0 0
spill RECT_OPEN {1 * m} {2 * m} 0 0
[DWF]
A FLOW {3 * q} "" "twice"
l FLOW {1.5 * q}
[INFLOWS]
B FLOW "" FLOW 1 1 {2 * q}
[PATTERNS]
twice DAILY 2 2 2 2 2 2 2
[COORDINATES]
A 0 0
B 100 0
Out 220 0
Brook 100 30
W 100 -40
L 20 -40
"""


@pytest.fixture
def model(tmp_path):
    def write(text):
        (tmp_path / "model.inp").write_text(text, "utf-8")
        return tmp_path / "model.inp"

    return write


@pytest.mark.parametrize(
    ("units", "offsets"), [*zip(UNITS_LS, ["DEPTH", "ELEVATION"] * 3, strict=True)]
)
def test_every_unit_and_offset_gives_the_same_sewer_and_the_flows_of_swmm(units, offsets, model):
    path = model(model_text(units, offsets))
    imported = run("importswmm", INPUT=path)
    result, theirs_ls = (
        run("designsewer", **imported.network),
        steady_flows_ls(path, UNITS_LS[units]),
    )
    pipes = result.pipes
    levels = [pipes[name][end] for name in ("ab", "lw") for end in ("inv_up_m", "inv_dn_m")]
    assert levels == approx([98, 97.25, 95, 94.4]) and pipes["spill"]["inv_up_m"] == approx(97.8)
    assert (pipes["ab"]["dn_mm"], pipes["ab"]["length_m"], result.nodes["B"]["elev_m"]) == approx(
        (250, 100, 100)
    )
    assert pipes["bo"]["dn_mm"] == approx(600 * (0.5105 * 4 / np.pi) ** 0.5, abs=0.01)
    ours_ls = {name: pipe["mean_ls"] + pipe["peak_ls"] for name, pipe in pipes.items()}
    assert ours_ls == approx(theirs_ls, rel=0.005, abs=0.001) and ours_ls["bo"] == approx(9.5)
    assert result["COST"] == 0 and result["LIFTS"] == 1 and "shape_replaced" in imported.codes


def test_conduits_on_the_same_levels_keep_them(model):
    text = model_text().replace("[PUMPS]", "twin A B 100 0.013 0 0.25\n[PUMPS]")
    text = text.replace("[DWF]", "twin CIRCULAR 0.25 0 0 0\n[DWF]")
    pipes = run("importswmm", INPUT=model(text)).pipes
    for name in ("ab", "twin"):
        assert (pipes[name]["inv_up_m"], pipes[name]["inv_dn_m"], pipes[name]["mean_ls"]) == approx(
            (98, 97.25, 3)
        )


def test_what_is_left_out_is_listed(model):
    more = (
        "[SUBCATCHMENTS]\nS G A 1 50 10 1 0\n[CONTROLS]\nRULE 1\n[POLLUTANTS]\nBOD MG/L 0 0 0 0\n"
    )
    text = (
        model_text().replace('B FLOW ""', "B FLOW storm").replace("96 FREE", "96 FIXED 98") + more
    )
    messages = " ".join(one["message"] for one in run("importswmm", INPUT=model(text)).findings)
    for word in (
        "[SUBCATCHMENTS]: rain",
        "[CONTROLS]",
        "[POLLUTANTS]",
        "time series",
        "1 pump",
        "1 weir",
        "water level",
    ):
        assert word in messages


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ab A b", "ab A X", "'X' is not in [JUNCTIONS]"),
        ("lw CIRCULAR 0.2 0 0 0\n", "", "'lw' is not in [XSECTIONS]"),
        ("ab CIRCULAR 0.25", "ab CIRCULAR 0,25", "decimal comma"),
        ("ab CIRCULAR", "ab ROUND", "not a shape"),
        ("L 95", "a 95", "used twice"),
        ("[CONDUITS]", "[PIPES]", "no conduits"),
    ],
)
def test_a_broken_line_is_named(old, new, words, model):
    assert words in refusal("importswmm", INPUT=model(model_text().replace(old, new)))


@pytest.mark.parametrize("seed", range(8))
def test_a_damaged_file_is_designed_or_refused_but_never_crashes(seed, model):
    random, whole = (
        np.random.default_rng(seed),
        [line.split() for line in model_text().splitlines()],
    )
    words = [word for line in whole for word in line]
    words += [
        "",
        "0",
        "-1",
        "1e999",
        "1e-300",
        "1e29",
        "nan",
        '"',
        '""',
        ";",
        "[",
        "*",
        "٣",
        "\0",
    ] * 8
    words += ["CUSTOM", "DUMMY", "FORCE_MAIN", "ARCH", "TRAPEZOIDAL", "[DIVIDERS]", "[STORAGE]"] * 2
    designed = 0
    for _ in range(40):
        text = [list(line) for line in whole]
        for row in random.integers(len(text), size=random.integers(1, 4)):
            line, place = text[row], random.integers(len(text[row]) + 1)
            line[place : place + random.choice([1, 1, 9])] = random.choice(
                words, random.integers(2)
            )
        try:
            read = read_swmm(model("\n".join(map(" ".join, text))), "", Journal())
            design_sewer(
                SewerPlan(SewerDrawing(read.pipes, read.nodes)), SewerRules(), journal := Journal()
            )
            designed += 1
            assert "out_of_balance" not in {one.problem.code for one in journal.findings}
        except DesignError as refused:
            assert refused.findings
    assert designed


def section_of(text, name):
    body = text.partition(f"[{name}]")[2].partition("\n[")[0]
    return [line.split() for line in body.splitlines() if line.strip() and line[0] != ";"]


def test_bellinge_keeps_every_invert_and_direction():
    path = outside_data("swmm/bellinge.inp")
    text, pipes = (
        path.read_text("latin-1"),
        run("designsewer", **run("importswmm", INPUT=path, CRS="EPSG:25832").network).pipes,
    )
    floors = {
        one[0]: float(one[1])
        for name in ("JUNCTIONS", "OUTFALLS", "STORAGE")
        for one in section_of(text, name)
    }
    conduits = section_of(text, "CONDUITS")
    assert len(conduits) > 1000
    for name, start, end, _, _, up, down, *_ in conduits:
        assert (pipes[name]["from_node"], pipes[name]["to_node"]) == (start, end)
        levels = floors[start] + max(float(up), 0), floors[end] + max(float(down), 0)
        assert (pipes[name]["inv_up_m"], pipes[name]["inv_dn_m"]) == approx(levels, abs=1e-6)


@pytest.mark.slow
def test_bellinges_dry_weather_flows_are_those_of_swmm_above_its_splits_and_pumps(model):
    path = outside_data("swmm/bellinge.inp")
    pipes, text = run("importswmm", INPUT=path).pipes, path.read_text("latin-1")
    for name in ("RAINGAGES", "SUBCATCHMENTS", "SUBAREAS", "INFILTRATION", "Polygons", "SYMBOLS"):
        text = re.sub(rf"\[{name}\].*?(?=\n\[|\Z)", "", text, flags=re.DOTALL)
    text = re.sub(r'(?i) "kurve\d"', "", text).replace("SUBCATCHMENTS ALL", "")
    # A day settles the flows, and SWMM's threads stall while other tests run.
    text = re.sub("END_DATE.*", "END_DATE 06/29/2012", text)
    text = re.sub("THREADS.*", "THREADS 1", text)
    theirs_ls, held = steady_flows_ls(model(text), 1000), set()
    for _ in range(3):  # the order is downstream, but for the side ways
        for pipe in pipes.values():
            if pipe["from_node"] in held or pipe["pressure"] or 0 < (pipe["share"] or 0) < 1:
                held |= {pipe["to_node"], pipe["from_node"]}
    free = [name for name, pipe in pipes.items() if not {pipe["from_node"], pipe["to_node"]} & held]
    agree = [
        name
        for name in free
        if pipes[name]["mean_ls"] == approx(theirs_ls[name], rel=0.02, abs=0.005)
    ]
    # Three links differ by a trickle, which the last line bounds.
    assert len(free) > 650 and len(free) - len(agree) <= 3
    assert max(abs(pipes[name]["mean_ls"] - theirs_ls[name]) for name in free) < 0.3

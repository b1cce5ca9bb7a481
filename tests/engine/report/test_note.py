import base64
import io
import math
import re
from itertools import pairwise

import openpyxl
import pytest
import textbook
from matplotlib.font_manager import findfont, get_font
from notes import Written
from pytest import approx
from random_towns import RandomTown

from support import (
    COURSE,
    EXAMPLE,
    PEAK_ALONE,
    box,
    column,
    edit,
    lines,
    points,
    polygons,
    refusal,
    run,
)
from vodohin.engine.steps.algorithms import DesignWater

UKRAINIAN, ENGLISH = 1, 2
CHAPTERS = [
    *("Summary", "Plan", "Quarters", "Water demand", "Path and node draws", "Calculation scheme"),
    *(
        "Balancing",
        "Dictating node and heads",
        "Piezometric profile",
        "Fire",
        "Burst pipe",
        "Night",
    ),
    *("Whole cost", "Bill of pipes", "Findings"),
    *("Settings used", "Norms used"),
]


def test_the_note_is_complete_and_self_contained(tmp_path):
    note = Written(tmp_path, **EXAMPLE, K_DAY=1.25)
    assert note.chapters == CHAPTERS
    assert not re.findall(r'(?:src|href)="(?!data:|#)', note.page)
    assert len(note.word.inline_shapes) == note.page.count("<img") == 10
    assert len(note.word.tables) == len(note.workbook.worksheets) == note.page.count("<table")
    settings = {row["Parameter"]: row["Value"] for row in note.sheet("Settings used")}
    in_force = {
        "K_DAY": 1.25,
        "MATERIAL": "Plastic",
        "FIRES": 2,
        "FIRE_EACH_LS": 15,
        "LOSS_FACTOR": 1,
    }
    assert in_force.items() <= settings.items() and "as stored" not in note.text.lower()
    # Every quarter has its own density, and the sizes follow from economic flows.
    assert not {"DENSITY", "SMALL_V_MS"} & set(settings)
    assert set(settings) < set(DesignWater.offered_settings())


def test_the_workbook_holds_the_layers_numbers(tmp_path):
    note = Written(tmp_path, **EXAMPLE)
    pipes, nodes = note.result.pipes, note.result.nodes
    table = note.sheet("Hydraulic calculation of the pipes")
    assert column(table, "Flow, l/s") == approx(column(pipes, "flow_ls"))
    heads = note.sheet("Heads at the nodes")
    assert column(heads, "Free head, m") == approx(column(nodes, "free_m"))
    assert max(column(heads, "Source head needed, m")) == approx(note.result["SOURCE_HEAD_M"])
    laid_m = sum(column(pipes, "length_m")) + pipes["1-2"]["length_m"]  # it has two lines
    assert note.sheet("Bill of pipes")[-1]["Length, m"] == approx(laid_m)
    assert note.sheet("Node draws")[-1]["Node draw, l/s"] == approx(note.result["PEAK_LS"])


def worked_sums(formulas):
    """Each stretch of pure arithmetic in a formula, with the number said to equal it."""
    for line in formulas:
        line = line.translate(str.maketrans({"·": "*", "−": "-", "²": "**2", "π": f"{math.pi}"}))
        parts = line.split(" = ")
        for sum_text, result in pairwise(parts[1:]):
            stated = re.match(r"-?\d+\.?(\d*)(?: [a-z]|$)", result)
            if stated and re.fullmatch(r"[\d\s.+\-*/()]+", sum_text):
                yield line, eval(sum_text), float(stated[0].split()[0]), 10.0 ** -len(stated[1])


@pytest.mark.parametrize(
    "settings",
    [
        {"METHOD": 1, "LAW": 2, "MATERIAL": 5},
        {"METHOD": 2, "MATERIAL": 1, "ECONOMIC_FACTOR": 2, "LOSS_FACTOR": 1.05},
        {"LAW": 3, "DESIGN_FLOW": 1, "STOREYS": 3},
        {"LAW": 4, "TOTAL_LS": 90, "SIZING": 1},
        {"LAW": 5, "ALLOCATION": 1},
    ],
)
def test_every_formula_comes_to_its_printed_result(settings, tmp_path):
    sums = list(worked_sums(Written(tmp_path, **COURSE, **settings).formulas))
    assert len(sums) >= 24
    for line, value, stated, last_digit in sums:
        # The terms are printed rounded, which a misclosure of a few centimetres feels most.
        slack = 0.06 if line.startswith("Δq") else 0.003
        assert value == approx(stated, abs=1.6 * last_digit, rel=slack), line


@pytest.mark.parametrize("language", [UKRAINIAN, ENGLISH])
def test_later_steps_get_their_chapters_and_their_formulas_hold(example_design, language, tmp_path):
    curve = tmp_path / "pump.csv"
    curve.write_text("flow_ls,head_m,efficiency\n0,50,0\n80,46,75\n160,30,70")
    step = run("tower", **example_design.network, TOWER_NODE="10")
    step = run("pumps", **step.network, CONDUIT_M=300, LOCAL_LOSS_SUM=4)
    step = run("energy", **step.network)
    notes = [Written(tmp_path, "report", **step.network, PUMP_CURVE=curve, LANGUAGE=language)]
    for name, more in (
        ("checkfire", {}),
        ("comparevariants", {"STOREY_COLUMNS": "2,9"}),
        ("pressurezones", {"LEVELS": 2, "MAX_FREE_M": 40}),
        ("optimisediameters", {"TIME_LIMIT_S": 0.3}),
    ):
        notes.append(Written(tmp_path, name, **example_design.network, **more, LANGUAGE=language))
    if language == UKRAINIAN:
        assert not [note for note in notes if re.search(r"\b(the|and|with)\b", note.text)]
        return
    later = ["Water tower and reservoir", "The day, hour by hour", "Pumps", "Energy"]
    assert notes[0].chapters[-8:-4] == later
    sums = [one for note in notes for one in worked_sums(note.formulas)]
    assert len(sums) >= 25
    for line, value, stated, last_digit in sums:
        assert value == approx(stated, rel=0.002, abs=1.6 * last_digit), line


def test_a_course_assignment_goes_from_plan_to_ukrainian_note_in_one_run(tmp_path):
    note = Written(tmp_path, **COURSE, METHOD=1, MISCLOSURE=0.1, LANGUAGE=UKRAINIAN)
    text = note.text.lower()
    for term in (
        *("вузлова витрата", "шляхова витрата", "ув'язка", "нев'язка", "диктуюча точка"),
        *("вільний напір", "п'єзометрична позначка", "лобачова-кросса"),
    ):
        assert term in text
    assert len(note.sheet("Кільця")) == 2
    assert f"{note.result['SOURCE_HEAD_M']:.2f}".replace(".", ",") in text
    assert not re.findall(r"\d\.\d", re.sub(r"в\.2\.5-7\d|2\.04\.02-84", "", text))
    latin = set(re.findall(r"\b[a-z]{3,}\b", re.sub(r"\b[A-Z][A-Z0-9_]+\b", "", note.text).lower()))
    assert latin <= {"vodohin", "contours", "elev"}


@pytest.mark.filterwarnings("ignore:Glyph 7")
def test_users_text_stays_text(tmp_path):
    names = ["<b>&", "=1+1", "$x_{1}$", "_x0041_"]
    corners = box(0, 0, 500, 400)
    nodes = points(
        *((xy, {"id": name, "elev_set": 100}) for xy, name in zip(corners, names, strict=True))
    )
    pipes = lines(*([corners[n - 1], corners[n]] for n in range(4)))
    plan = {"PIPES": pipes, "NODES": nodes, "SOURCE_POINT": "0,0"}
    note = Written(tmp_path, **plan, QUARTERS=polygons((box(9, 9, 490, 390), {"id": "<i>\x07"})))
    assert "<b>" not in note.page and "<i>" not in note.page
    cells = {cell.text for table in note.word.tables for row in table.rows for cell in row.cells}
    assert all(f" {name} " in note.text and name in cells for name in names)
    stored = [cell for sheet in note.workbook for row in sheet for cell in row]
    assert {cell.data_type for cell in stored if cell.value == "=1+1"} == {"s"}
    assert set(names[:3]) <= {cell.value for cell in stored}
    run("profile", **note.result.network, ROUTE=",".join(names), OUTPUT=tmp_path / "p.svg")
    drawn = (tmp_path / "p.svg").read_text("utf-8")
    glyphs = set(re.findall(r'href="#DejaVuSans-([0-9a-f]+)"', drawn))
    # matplotlib names a glyph by its character or, in later releases, by its place in the font.
    namings = (int, get_font(findfont("DejaVu Sans")).get_char_index)
    assert any({f"{code(ord(one)):x}" for one in "<>&=$_{}"} <= glyphs for code in namings)


def test_long_tables_go_to_the_workbook_that_the_page_carries(tmp_path):
    note = Written(tmp_path, **RandomTown(0, side=14).plan, **PEAK_ALONE)
    assert note.page.count("<tr") < 500
    assert f"The first 25 of {len(note.result.pipes)} rows" in note.text
    carried = base64.b64decode(
        re.search(r'download="tables.xlsx" href="[^,]*,([^"]*)"', note.page)[1]
    )
    assert openpyxl.load_workbook(io.BytesIO(carried)).sheetnames == note.workbook.sheetnames
    assert len(note.sheet("Hydraulic calculation of the pipes")) == len(note.result.pipes)


def test_the_note_of_separate_steps_is_the_note_of_one_run(tmp_path):
    town = {name: EXAMPLE[name] for name in ("QUARTERS", "CONSUMERS")}
    step = run(
        "preparenetwork",
        **{name: EXAMPLE[name] for name in ("PIPES", "SOURCES", "DEM")},
        TOLERANCE=1,
    )
    step = run("allocatedemand", **step.network, **town, DEM=EXAMPLE["DEM"], K_DAY=1.3)
    step = run("sizepipes", **step.network, SIZING=1)
    step = run("enlargepipes", **step.network)
    step = run("balance", **step.network, METHOD=1)
    step = run("piezometry", **step.network, MAX_FREE_M=35)
    in_steps = Written(tmp_path, "report", **step.network, **town, DEM=EXAMPLE["DEM"])
    settings = {"TOLERANCE": 1, "K_DAY": 1.3, "SIZING": 1, "METHOD": 1, "MAX_FREE_M": 35}
    assert in_steps.text == Written(tmp_path, **EXAMPLE, **settings).text


def test_quarters_that_are_not_the_designs_are_left_out(example_design, tmp_path):
    note = Written(tmp_path, "report", **example_design.network, QUARTERS=COURSE["QUARTERS"])
    assert note.result.codes["other_demand"] == 1
    assert note.chapters == [name for name in CHAPTERS if name not in ("Quarters", "Water demand")]


@pytest.mark.parametrize("method", [0, 1])
def test_other_quarters_are_noticed_even_under_a_stated_total(method):
    design = run("designwater", **COURSE, TOTAL_LS=90, ALLOCATION=method)
    given = design.network | {"CONSUMERS": COURSE["CONSUMERS"]}
    assert run("report", **given, QUARTERS=EXAMPLE["QUARTERS"]).codes["other_draws"] == 1
    assert "other_draws" not in run("report", **given, QUARTERS=COURSE["QUARTERS"]).codes


@pytest.mark.parametrize("between", ["designwater", "allocatedemand"])
def test_a_run_that_keeps_the_stored_draws_reports_how_they_were_made(between, tmp_path):
    first = run("designwater", **COURSE, ALLOCATION=1, K_DAY=1.3)
    second = run(between, **first.network)
    note = Written(tmp_path, **second.network, CONSUMERS=COURSE["CONSUMERS"])
    settings = {row["Parameter"]: row["Value"] for row in note.sheet("Settings used")}
    assert (settings["K_DAY"], settings["ALLOCATION"]) == (1.3, "By area")
    assert "Each bit of a quarter" in note.text
    assert "Water demand" in note.chapters and f"{first['PEAK_LS']:.2f} l/s" in note.text


def test_a_shortfall_too_small_to_print_is_none(tmp_path):
    nodes = points(((0, 0), {"head_set": 28.998, "elev_set": 0}), ((0, 100), {"elev_set": 1}))
    note = Written(
        tmp_path, "report", PIPES=lines(([(0, 0), (0, 100)], {"loss_m": 2})), NODES=nodes
    )
    assert note.sheet("Verdicts")[0]["Verdict"] == "pass" and "leaves 0.00 m to spare" in note.text


def test_notes_of_bare_networks(tmp_path):
    assert "The nodes' draws are given" in Written(tmp_path, "report", **textbook.village()).text
    pipes = lines(([(0, 0), (0, 100)], {"loss_m": 2}), [(50, 0), (90, 0)])
    nodes = points(((0, 0), {"head_set": 20, "elev_set": 0}), ((0, 100), {"elev_set": 1}))
    note = Written(tmp_path, "report", PIPES=pipes, NODES=nodes)
    assert "head losses are given" in note.text and "falls 9.00 m short" in note.text
    assert "nan" not in note.text.split()


def test_a_cut_short_record_of_settings_is_refused():
    heads = run("piezometry", **textbook.village(), PER_STOREY_M=3.5)
    for name in heads.nodes:
        edit(heads["OUTPUT_NODES"], name, made_with="1;PER_STOREY_M=3")
    assert "made_with" in refusal("profile", **heads.network)

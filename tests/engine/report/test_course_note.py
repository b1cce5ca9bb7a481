"""The note's form: the Word file by DSTU 3008, its mathematics, its order and its drawings."""

import re
from itertools import pairwise

import docx
import pytest
import shapely
from docx.shared import Mm, Pt
from notes import Written
from openxml_audit import OpenXmlValidator
from pytest import approx

from support import COURSE, EXAMPLE, ROOT, box, column, lines, points, polygons, run
from vodohin.engine.report.mathematics import equation_in
from vodohin.engine.report.rendering import tied

UKRAINIAN = DUSHKIN = 1
TABLES = ROOT / "tests" / "cases" / "faults" / "area_table"
MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"


@pytest.fixture(scope="module")
def assignment(tmp_path_factory):
    names = {"PIPES": "pipes", "NODES": "nodes", "QUARTERS": "quarters", "CONSUMERS": "factory"}
    tables = {name: TABLES / f"{file}.csv" for name, file in names.items()}
    settings = {"DENSITY": 270, "NORM": 250, "TEXTBOOK": DUSHKIN, "LANGUAGE": UKRAINIAN}
    folder = tmp_path_factory.mktemp("assignment")
    return Written(folder, **tables, **settings), folder


def faults_in(path):
    """Against the schemas. The validator also asks for optional parts, such as a theme."""
    found = map(str, OpenXmlValidator().validate(path).errors)
    return [
        one for one in found if not re.search("relationship type .* is missing|inline-str", one)
    ]


def test_tables_go_to_a_word_note_in_the_form_of_a_course_work(assignment):
    note, folder = assignment
    assert (note.result["PEOPLE"], note.result["PEAK_LS"]) == approx((39_315, 235.92), rel=5e-5)
    assert faults_in(folder / "note.docx") == []
    word, page = note.word, note.word.sections[0]
    margins = (page.left_margin, page.right_margin, page.top_margin, page.bottom_margin)
    assert margins == approx([Mm(25), Mm(10), Mm(20), Mm(20)], rel=0.001)
    assert word.styles["Normal"].paragraph_format.line_spacing == 1.5
    assert "PAGE" in page.header._element.xml and "TOC \\o" in word.element.xml
    headings = [one.text for one in word.paragraphs if one.style.name == "Heading 1"]
    assert headings[0] == "Вступ" and headings[-5:-3] == ["Висновки", "Перелік джерел посилання"]
    sizes = {run.font.size for table in word.tables for run in table.cell(0, 0).paragraphs[0].runs}
    assert sizes - {None} <= {Pt(size / 2) for size in range(20, 25)}

    text = "\n".join(one.text for one in word.paragraphs)
    numbers = [cell.text for table in word.tables for row in table.rows for cell in row.cells]
    for found in (
        re.findall(r"^Таблиця (\d+)\.(\d+) – ", text, re.MULTILINE),
        re.findall(r"^Рисунок (\d+)\.(\d+) – ", text, re.MULTILINE),
        re.findall(r"^\((\d+)\.(\d+)\)$", "\n".join(numbers), re.MULTILINE),
    ):
        assert len(found) > 5
        for (chapter, place), (following, next_place) in pairwise(found):
            assert int(next_place) == (int(place) + 1 if following == chapter else 1)
    assert len(word.element.findall(f".//{MATH}f")) > 20 and "\nде\t" in text


def test_the_plain_word_notes_are_valid_too(tmp_path):
    Written(tmp_path, **COURSE, METHOD=2)
    assert faults_in(tmp_path / "note.docx") == faults_in(tmp_path / "tables.xlsx") == []


def test_the_validator_refuses_a_misplaced_element(assignment, tmp_path):
    word = docx.Document(assignment[1] / "note.docx")
    paragraph = word.paragraphs[0]._element
    paragraph.append(paragraph.pPr)
    word.save(tmp_path / "wrong.docx")
    assert faults_in(tmp_path / "wrong.docx")


def test_rows_keep_the_assignments_order_and_the_loops_its_signs(assignment):
    note = assignment[0]
    pipes = column(note.sheet("Гідравлічний розрахунок ділянок"), "Ділянка")
    assert pipes == ["1-2", "2-3", "3-6", "1-6", "3-4", "4-5", "5-6"]
    assert column(note.sheet("Напори у вузлах"), "Вузол") == list("123456")
    ring = [note.result.nodes[name]["shape"] for name in "1236"]
    assert not shapely.LinearRing(ring).is_ccw


def test_the_source_has_one_head_after_a_hand_method(assignment):
    note = assignment[0]
    source = note.result.nodes["1"]
    assert source["night_m"] == approx(source["free_m"], abs=1e-6)
    exact = run("designwater", **note.result.network, METHOD=0)["SOURCE_HEAD_M"]
    assert abs(exact - source["head_m"]) > 0.02
    assert f"{exact:.2f}".replace(".", ",") not in note.text


def test_nothing_is_said_that_is_not_so(assignment):
    note = assignment[0]
    assert "без масштабу" in note.text and "еліпсо" not in note.text and "башт" not in note.text
    tables = [int(one) for one in re.findall(r"Таблиця (\d+)\.", note.text)]
    assert tables == list(range(1, len(tables) + 1))
    assert not {"TOLERANCE", "PRICE_KWH"} & {*re.findall(r"[A-Z_]{5,}", note.text)}


@pytest.mark.parametrize("language", [UKRAINIAN, 2])
def test_every_symbol_of_a_formula_is_explained(example_design, language, tmp_path):
    step = run("tower", **example_design.network, TOWER_NODE="10")
    step = run("energy", **run("pumps", **step.network, CONDUIT_M=300).network)
    town = {"QUARTERS": EXAMPLE["QUARTERS"], "LANGUAGE": language}
    sewers = {"PIPES": lines([(0, 0), (300, 0)]), "OUTFALL_POINT": "300,0"}
    sewers["NODES"] = points(((0, 0), {"elev_set": 12}), ((300, 0), {"elev_set": 10}))
    sewers |= {"QUARTERS": polygons(box(0, 5, 300, 400)), "LANGUAGE": language}
    for note in (
        Written(tmp_path, "report", **step.network, **town),
        Written(tmp_path, **COURSE, METHOD=1, LAW=2, MATERIAL=5, LANGUAGE=language),
        Written(tmp_path, "designsewer", **sewers),
    ):
        symbol = r"<msub><mi>[^<]*</mi><mtext>[^<]*</mtext></msub>|<mi>[^<]*</mi>"
        explained = "".join(re.findall(r'<p class="where">.*', note.page))
        rules = re.findall(r"^<div>(<math.*?</math><math.*?</math>)", note.page, re.MULTILINE)
        used = {
            one
            for rule in rules
            if "<mi>" in rule.partition("</math>")[2]
            for one in re.findall(symbol, rule)
        }
        assert len(used) > 15 and used - {*re.findall(symbol, explained)} == set()


def test_a_line_is_set_as_it_reads():
    equation = equation_in("v = 4q / (πd²) = 4 · 0,1 / (π · 0,4²) + 1,5e-05 = 0,796 м/с")
    fraction, _, small = equation.sides[2].parts
    assert equation.unit == "м/с" and fraction.kind == "fraction"
    assert [one.text for one in fraction.parts[0].parts] == ["4", "·", "0,1"]
    assert small.parts[2].kind == "power" and equation.rule.sides == equation.sides[:2]
    assert equation_in("The pipe is given 300 mm.") is None


def test_a_unit_stays_with_its_number():
    assert tied("5 л/с у 3 вузлах, 10 м, 2 in all") == "5\u00a0л/с у 3 вузлах, 10\u00a0м, 2 in all"


def test_heights_and_areas_come_with_their_working(tmp_path):
    contours = lines(
        *(([(x, -200), (x, 700)], {"elev": 100 + x / 100}) for x in range(-200, 900, 200))
    )
    plan = {"PIPES": lines([(50, 0), (50, 400)], [(50, 400), (520, 400)]), "SOURCE_POINT": "50,0"}
    note = Written(tmp_path, **plan, CONTOURS=contours, QUARTERS=polygons(box(60, 10, 460, 310)))
    last = note.sheet("Heights read from the contours")[-1]
    assert list(last.values())[1:6] == approx([104, 106, 120, 200, 105.2], abs=0.01)
    assert note.sheet("Area of quarter 1")[-1]["x · Δy, m²"] == approx(2 * 400 * 300)


def test_the_profile_of_a_fires_result_draws_that_fire(example_design, tmp_path, monkeypatch):
    from vodohin.engine.report.charts import profile

    drawn, chart = [], profile.profile_chart
    monkeypatch.setattr(profile, "profile_chart", lambda *one: drawn.append(one) or chart(*one))
    fire = run("checkfire", **example_design.network, FIRE_NODES="7")
    result = run("profile", **fire.network, OUTPUT=tmp_path / "profile.png")
    assert result.line("Piezometric lines") == "Piezometric lines: peak hour, fire, night"
    nodes = next(iter(drawn[0][1].values())).nodes
    assert dict(zip(nodes.id, nodes.head_m, strict=True)) == approx(
        {name: one["head_m"] for name, one in fire.nodes.items()}, abs=0.002
    )

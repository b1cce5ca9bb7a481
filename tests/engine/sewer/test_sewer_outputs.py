"""The profile, the clearances, the SWMM model and the note."""

import ezdxf
import pytest
from random_sewers import TERRAINS, RandomSewer, line_of
from swmm_judge import assert_swmm_agrees

from support import column, lines, points, refusal, rows, run


@pytest.mark.parametrize("terrain", TERRAINS)
def test_swmm_carries_the_design_flows(terrain, tmp_path):
    designed = run("designsewer", **RandomSewer(2, terrain, tmp_path, reaches=12).inputs())
    run("exportswmm", **designed.network, OUTPUT=tmp_path / "town.inp")
    assert_swmm_agrees(tmp_path / "town.inp", designed.pipes)


def test_swmm_gets_safe_ids_and_an_outfall_for_each_pipe(tmp_path):
    names = {(0, 0): "out fall", (40, 0): "a", (0, 40): "A"}
    nodes = [(xy, {"id": name, "elev_set": 100, "conc_ls": 3}) for xy, name in names.items()]
    pipes = lines(([(0, 0), (40, 0)], {"id": "east"}), ([(0, 0), (0, 40)], {"id": "north"}))
    designed = run("designsewer", PIPES=pipes, NODES=points(*nodes), OUTFALLS=points((0, 0)))
    result = run("exportswmm", **designed.network, OUTPUT=tmp_path / "town.inp")
    assert len(rows(result["OUTPUT_IDS"])) == 2
    assert_swmm_agrees(tmp_path / "town.inp", designed.pipes)
    undesigned = run("sewerflows", **designed.network).network
    assert "Run Design sewer" in refusal("exportswmm", **undesigned, OUTPUT=tmp_path / "no.inp")


@pytest.fixture(scope="module")
def street():
    """200 mm, 200 m along x, its invert from 97 to 95 m under level ground at 100 m."""
    pipes = [{"dn_mm": 200, "inv_up_m": 97 - n, "inv_dn_m": 96 - n} for n in range(2)]
    return run("designsewer", **line_of([100] * 3, 100, head={"conc_ls": 3}, pipe=pipes)).network


def test_the_profile_is_true_to_its_scales(street, tmp_path):
    water = lines(([(150, -9), (150, 9)], {"dn_mm": 150}))
    scales = {"HORIZONTAL_SCALE": 1000, "VERTICAL_SCALE": 50, "WATER_PIPES": water, "LANGUAGE": 1}
    for kind in ("pdf", "svg", "dxf"):
        run("sewerprofile", **street, **scales, OUTPUT=tmp_path / f"profile.{kind}")
    assert (tmp_path / "profile.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in (tmp_path / "profile.svg").read_text("utf-8")
    drawing = ezdxf.readfile(tmp_path / "profile.dxf")
    assert not drawing.audit().errors

    def points_on(layer):
        found = drawing.modelspace().query(f'POLYLINE[layer=="{layer}"]')
        return [point for line in found for point in line.points()]

    ground, pipe, crossing = map(points_on, ("GROUND", "PIPE", "CROSSINGS"))
    left, top = ground[0].x, ground[0].y
    assert ground[-1].x - left == pytest.approx(200, abs=0.01)
    assert [top - pipe[0].y, top - min(one.y for one in pipe)] == pytest.approx([60, 100], abs=0.01)
    lowest = min(crossing, key=lambda one: one.y)
    assert [lowest.x - left, top - lowest.y] == pytest.approx([150, 1.7 * 20], abs=0.01)
    texts = {ezdxf.decode_dxf_unicode(one.dxf.text) for one in drawing.modelspace().query("TEXT")}
    assert {"N0", "N2", "97,00", "95,00", "10,0", "Матеріал"} <= texts


def test_the_route_of_a_profile(tmp_path):
    designed = run("designsewer", **RandomSewer(0, "flat", tmp_path).inputs())
    heads = sorted(set(designed.nodes) - set(column(designed.pipes, "to_node")))
    inputs = designed.network | {"OUTPUT": tmp_path / "profile.svg"}
    assert "does not run from" in refusal("sewerprofile", **inputs, ROUTE=", ".join(heads[:2]))
    assert "smaller scales" in refusal("sewerprofile", **inputs, HORIZONTAL_SCALE=50)
    assert run("sewerprofile", **inputs, ROUTE=heads[1])["OUTPUT"]


def beside(gap_m, **values):
    return [(10, gap_m), (90, gap_m)], values


def across(x, **values):
    return [(x, -20), (x, 20)], values


@pytest.mark.parametrize(
    ("water", "permeable", "clear_m", "need_m"),
    [
        (beside(1.7, dn_mm=100), False, None, None),
        (beside(1.6, dn_mm=100), False, 1.45, 1.5),
        (beside(3, dn_mm=300), False, 2.75, 3),
        (beside(3, dn_mm=100), True, None, None),
        (beside(3, dn_mm=100, depth_m=5), True, 2.85, 5),
        (beside(0, dn_mm=100), False, 0, 1.5),
    ],
)
def test_water_mains_in_plan(street, water, permeable, clear_m, need_m):
    result = run("checkclearances", **street, WATER_PIPES=lines(water), PERMEABLE=permeable)
    found = [value for one in rows(result["OUTPUT"]) for value in (one["clear_m"], one["need_m"])]
    assert found == pytest.approx([clear_m, need_m] if need_m else [], abs=1e-4)
    assert result["PASSES"] == (need_m is None)


def test_crossings(street, tmp_path):
    # The sewer's top is 3.0 m deep at x = 20, and 0.01 m deeper each metre on.
    water = [
        across(20, id="high"),
        across(40, id="near", depth_m=3),
        across(60, id="under", depth_m=5, dn_mm=100),
    ]
    water += [across(80, id="through", depth_m=3.7, dn_mm=100), across(99.5, id="at a manhole")]
    others = [across(120, id="gas", kind="gas_low"), across(140, id="rails", kind="railway")]
    others += [
        across(160, id="heat", kind="heating", depth_m=4.3),
        beside(-4, id="line", kind="power"),
    ]
    result = run(
        "checkclearances",
        **street,
        WATER_PIPES=lines(*water),
        UTILITIES=lines(*others),
        OBJECTS=points(
            ((30, 2), {"id": "oak", "kind": "tree"}), ((50, 2), {"id": "post", "kind": "pole"})
        ),
        REPORT=tmp_path / "note.html",
    )
    found = {
        one["other"]: (one["clear_m"], one["casing_m"], one["passes"])
        for one in rows(result["OUTPUT"])
    }
    expected = {
        "high": (1.3, None, 1),
        "near": (0.2, 6.2, 0),
        "under": (-1.6, 6.2, 0),
        "through": (-0.1, None, 0),
        "at a manhole": (2.095, None, 1),
        "gas": (None, None, None),
        "rails": (None, 8, 1),
        "heat": (0.1, None, 0),
        "line": (3.9, None, 0),
        "oak": (1.9, None, 0),
    }
    assert found == {name: pytest.approx(values, abs=1e-4) for name, values in expected.items()}
    clearances = {"needs_casing": 3, "clash": 2, "too_near": 2, "unchecked_crossing": 1}
    assert result.codes == clearances | {"manholes_far_apart": 2}
    assert "has no kind" in refusal("checkclearances", **street, UTILITIES=lines(across(5)))


@pytest.mark.parametrize(("law", "language"), [(0, 2), (1, 1), (2, 2)])
def test_the_note(law, language, tmp_path):
    inputs = RandomSewer(1, "rising", tmp_path, reaches=6).inputs()
    files = {"REPORT": tmp_path / "n.html", "REPORT_DOCX": tmp_path / "n.docx"}
    result = run("designsewer", **inputs, **files, SEWER_LAW=law, LANGUAGE=language)
    text = files["REPORT"].read_text("utf-8")
    assert result["PASSES"] == 1 and f"{result['COST']:.0f}" in text
    assert ("Lift stations" in text) == (language == 2) and text.count("<img") >= 2

"""The dock's cures, cases, variants and tasks, with no widgets."""

import ezdxf
import pytest
from benches import (
    PASSES,
    RING,
    draw,
    feature,
    place,
    rows_of,
    set_cell,
)
from pytest import approx
from qgis.core import QgsRasterLayer
from seeded_towns import SeededTown
from small_dems import surface

from support import along, box, column, lines, points, polygons, run
from vodohin.plugin import tasks
from vodohin.plugin.jobs import ATLAS, SEWERS, SHEETS, WATER
from vodohin.plugin.saving import save_town


def test_a_gap_of_six_metres_is_joined_and_not_bridged_by_a_new_main(village):
    dock = village([*RING, (0, 6)], [(0, 0), (-200, 0)], SOURCES=points((600, 0))).run()
    assert any("stops 6.0 m short" in one.message for one in dock.work.remarks)
    cut_before = max(dock.column("PIPES", "cut_people").values())
    assert "2.20 km" in dock.cure("Join the gap").line("Network")
    assert max(dock.column("PIPES", "cut_people").values()) < cut_before / 5
    assert max(dock.undo().column("PIPES", "cut_people").values()) == cut_before


def test_each_cure_of_the_layout_ends_its_finding(village):
    spur, crossing, apart = (
        [(600, 0), (600, -100), (100, -100)],
        [(300, 0), (300, 430)],
        [(620, 200), (700, 200)],
    )
    dock = village(
        [*RING, RING[0]], [(-150, 0), (0, 0)], spur, crossing, apart, SOURCES=points((-150, 0))
    ).run()
    assert dock.states[2] == "fail" and {"crossing", "unfed_part"} <= {*dock.codes}
    assert "crossing" not in dock.cure("Join them").codes
    assert "unfed_part" not in dock.cure("Join the gap").codes
    assert "burst_cuts_too_much" not in dock.cure("Lay a second line").codes
    assert dock.cure("Design").states == PASSES


def test_a_dead_end_is_closed_into_a_loop(village):
    spur = [(600, 0), (600, -100), (50, -100)]
    homes = polygons(
        (box(20, 20, 580, 380), {"people": 3000}), (box(60, -90, 580, -60), {"people": 900})
    )
    dock = village([*RING, RING[0]], spur, QUARTERS=homes).run()
    assert dock.states[2] == "fail"
    assert dock.cure("Close the loop").cure("Design").states == PASSES


def test_pipes_that_a_town_has_outgrown_are_enlarged(village):
    dock = village(SOURCES=points(((0, 0), {"head_set": 128}))).run()
    set_cell(dock.layer("QUARTERS"), "Q", "people", 30_000.0)
    assert "fail" in dock.settle().states and dock.cure("Enlarge the pipes").states == PASSES


def test_a_valley_town_is_zoned_by_its_finding(dock, tmp_path):
    streets = [
        *([(n, 0), (n, 500)] for n in range(0, 1001, 250)),
        *([(0, n), (1000, n)] for n in (0, 250, 500)),
    ]
    homes = points(*(((x, y), {"people": 6}) for x in range(30, 1000, 60) for y in (20, 230, 480)))
    dem = QgsRasterLayer(str(surface(tmp_path, lambda x, y: 190 - 0.09 * x)))
    dock.with_layers(STREETS=lines(*streets), BUILDINGS=homes, SOURCES=along(0), DEM=dem).run()
    assert dock.states[3] == "fail" and dock.cure("Zone the town").states == PASSES
    assert dock.work.results.layer("OUTPUT_ZONES").featureCount() > 1
    assert (
        dock.undo().states[3] == "fail"
        and not dock.work.results.layer("OUTPUT_ZONES").featureCount()
    )


def test_each_case_on_the_map_is_its_steps_own(dock):
    dock.with_example().run()
    network, peak = (
        {role: dock.layer(role) for role in ("PIPES", "NODES")},
        dock.column("NODES", "head_m"),
    )

    def shown(case, at=None):
        dock.bench.show_case(case, at and (at, dock.layer("PIPES").crs()))
        return dock.settle().column("NODES", "head_m")

    def heads(result):
        return approx({id: one["head_m"] for id, one in result.nodes.items()}, abs=2e-3)

    assert shown("night") == heads(run("checknight", **network))
    assert shown("fire") == heads(run("checkfire", **network))
    at = feature(network["NODES"], "9").geometry().asPoint()
    assert shown("fire", at) == heads(run("checkfire", **network, FIRE_NODES="9"))
    line, burst = (
        feature(network["PIPES"], "2-3").geometry(),
        run("checkfailures", **network).pipes["2-3"],
    )
    shown("burst", line.interpolate(line.length() / 2).asPoint())
    assert dock.shown("NODES")[burst["burst_node"]]["free_m"] == approx(burst["burst_m"], abs=2e-3)
    assert dock.shown("PIPES")["2-3"]["flow_ls"] == 0 and dock.work.view.holds
    assert shown("peak") == peak


def test_a_burst_shows_its_valves_and_who_goes_dry(village):
    valves = points(*(((x, 0), {"id": name}) for name, x in (("A", 100), ("B", 250))))
    dock = village([(0, 0), (300, 0)], [(300, 0), (600, 0)], VALVES=valves).run()
    dock.bench.show_case("burst", place(dock, 200, 5))
    marks = rows_of(dock.settle().work.results.layer("MARKS"))
    assert sorted(one["label"] for one in marks if one["kind"] == "valve") == ["A", "B"]
    assert column(marks, "kind").count("dry") == 2 and not dock.work.view.holds
    assert (
        dock.column("NODES", "head_m")["3"] is None
        and "Valves to close: A, B" in dock.work.view.lines
    )


def test_a_pipe_says_why_it_has_its_size(village):
    dock = village().run()
    pipe = dock.work.answer.pipe_at(place(dock, 310, 200))
    assert "bore of" in pipe.lines[1] and pipe.dn_mm == dock.shown("PIPES")[pipe.name]["dn_mm"]
    set_cell(dock.layer("PIPES"), pipe.name, "dn_mm", 400.0)
    assert "You gave it" in dock.settle().work.answer.pipe_at(place(dock, 310, 200)).lines[0]


def test_variants_are_compared_and_brought_back(village):
    dock = village().run()
    first, sizes = dock.work.answer.figures, dock.column("PIPES", "dn_mm")
    tasks.keep_variant(dock.bench, "First")
    assert not dock.settle().work.compared[0].differences.features
    set_cell(dock.layer("PIPES"), "1-2", "dn_mm", 400.0)
    draw(dock.layer("PIPES"), "LINESTRING(600 400, 700 400)")
    dock.with_settings(PRICE_KWH=1.0)
    assert dock.work.compared is None
    tasks.compare_variants(dock.bench)
    (compared,) = dock.settle().work.compared
    assert compared.answer.figures == approx(first) != dock.work.answer.figures
    assert sorted(one["change"] for one in compared.differences.features) == ["added", "larger"]
    tasks.open_variant(dock.bench, dock.work.kept.variants[0])
    assert dock.settle().column("PIPES", "dn_mm") == sizes and not dock.bench.stored.settings
    assert (
        dock.undo().bench.stored.settings == {"PRICE_KWH": 1.0}
        and dock.shown("PIPES")["1-2"]["dn_mm"] == 400
    )


def with_a_variant_opened(village):
    dock = village().with_settings(NORM=300.0).run()
    tasks.keep_variant(dock.bench, "Thirsty")
    tasks.open_variant(dock.settle().with_settings(NORM=150.0).bench, dock.work.kept.variants[0])
    return dock.settle()


def test_saving_under_a_new_name_keeps_an_opened_variants_settings(village):
    dock = with_a_variant_opened(village)
    figures = dock.work.answer.figures
    save_town(dock.bench, is_under_a_new_name=True)
    assert dock.settle().bench.stored.settings == {"NORM": 300.0}
    assert dock.work.answer.figures == approx(figures)


def test_undoing_a_variant_keeps_a_setting_typed_since(village):
    dock = with_a_variant_opened(village).with_settings(STOREYS=3.0)
    assert dock.undo().bench.stored.settings == {"NORM": 150.0, "STOREYS": 3.0}


def test_undoing_an_import_brings_back_the_crs(dock, tmp_path):
    dock.with_example().run().run("exportinp", tmp_path / "town.inp")
    crs, people = dock.layer("PIPES").crs(), dock.line("People")
    assert (
        not dock.run("importinp", INPUT=str(tmp_path / "town.inp")).layer("PIPES").crs().isValid()
    )
    assert dock.undo().layer("PIPES").crs() == dock.layer("NODES").crs() == crs
    assert crs.isValid() and dock.line("People") == people


@pytest.mark.parametrize("seed", [10, 12])
def test_a_sewer_is_followed_as_it_was_designed(dock, seed, tmp_path):
    town = SeededTown(seed, tmp_path)
    dock.bench.turn_to(SEWERS)
    dock.with_layers(**town.plan | {"DEM": QgsRasterLayer(str(town.dem))}).run()
    designed = {one["id"]: one for one in rows_of(dock.layer("PIPES"))}
    for name in ("dn_mm", "inv_up_m", "inv_dn_m", "pressure"):
        assert dock.column("PIPES", name) == approx({id: one[name] for id, one in designed.items()})
    cost = next(one for one in dock.work.report.lines if one.startswith("Cost"))
    assert dock.states == ["pass"] and float(cost.split()[1].strip(",")) == approx(
        dock.work.answer.figures["Whole cost"], rel=1e-5
    )
    sizes = dock.column("PIPES", "dn_mm")
    assert (
        dock.with_settings(NORM=1000.0).states == ["fail"]
        and dock.column("PIPES", "dn_mm") == sizes
    )
    assert dock.cure("Design").states == ["pass"]


@pytest.mark.slow
def test_every_task_takes_the_design_and_keeps_its_cases(dock, tmp_path):
    dock.with_example().run().with_settings(TIME_LIMIT_S=2.0, NEW_PEOPLE=300.0)
    cost, near = (
        dock.work.answer.figures["Whole cost"],
        feature(dock.layer("NODES"), "9").geometry().asPoint(),
    )
    assert (
        dock.run("optimisediameters").states == PASSES
        and dock.work.answer.figures["Whole cost"] < cost
    )
    assert dock.undo().work.answer.figures["Whole cost"] == cost
    dock.run("connectwater", APPLICANT_POINT=place(dock, near.x() + 20, near.y() + 20))
    assert dock.work.results.layer("OUTPUT_CONNECTIONS").featureCount() == 1
    heads = dock.run("exportinp", tmp_path / "town.inp").column("NODES", "head_m")
    assert len(dock.run("tower", TOWER_NODE="10").states) == 6
    dock.run("pumps").run("simulateday", tmp_path / "day.png").run(
        "energy", tmp_path / "energy.png"
    )
    for note, name in zip(WATER.notes, ("note.html", "note.docx", "note.xlsx"), strict=True):
        dock.run(task=note, file=tmp_path / name)
    assert "Water tower" in (tmp_path / "note.html").read_text("utf-8")
    dock.run("profile", tmp_path / "profile.pdf", ROUTE="1, 9").undo().undo()
    assert dock.column("NODES", "head_m") == approx(heads)
    assert "Existing" in dock.run(
        "importinp", INPUT=str(tmp_path / "town.inp"), CRS=dock.layer("PIPES").crs()
    ).run("checkwater").line("Existing")

    dock.bench.turn_to(SEWERS)
    assert dock.run().states == ["pass"]
    dock.run("checkclearances").run("connectsewer", APPLICANT_POINT=place(dock, near.x(), near.y()))
    dock.run("sewernote", tmp_path / "sewers.html").run("sewerprofile", tmp_path / "sewer.dxf")
    count = len(dock.run("exportswmm", tmp_path / "sewer.inp").shown("PIPES"))
    dock.run("importswmm", INPUT=str(tmp_path / "sewer.inp"), CRS=dock.layer("PIPES").crs())
    assert len(dock.shown("PIPES")) == count
    assert all(
        (tmp_path / name).stat().st_size > 1000 for name in ("note.docx", "sewers.html", "day.png")
    )


def test_the_projects_utilities_count_in_the_papers(village):
    dock = village().run()
    gas = lines(([(50, 0.3), (500, 0.3)], {"kind": "gas_low", "depth_m": 1.5}))
    dock.with_layers(UTILITIES=gas).run(task=ATLAS)
    assert {one["buildable"] for one in rows_of(dock.work.results.layer("OUTPUT_SHEETS"))} == {0}


def test_placed_fittings_stay_with_the_design_and_the_papers_show_both_networks(dock, tmp_path):
    dock.with_example().run().bench.turn_to(SEWERS)
    dock.run().bench.turn_to(WATER)
    dock.settle().run("placefittings")
    placed = dock.column("OUTPUT_FITTINGS", "kind")
    assert "fail" not in dock.states and dock.work.results.layer("OUTPUT_CROSSINGS").featureCount()
    stored = " ".join(filter(None, (one["fittings"] for one in rows_of(dock.layer("NODES")))))
    assert all(f" {name};" in stored for name, kind in placed.items() if kind == "valve")
    dock.run(task=SHEETS[1], file=tmp_path / "both.dxf").bench.turn_to(SEWERS)
    dock.settle().run(task=SHEETS[1], file=tmp_path / "sewers.dxf")
    both, alone = (
        {one.dxf.layer for one in ezdxf.readfile(tmp_path / name).modelspace()}
        for name in ("both.dxf", "sewers.dxf")
    )
    assert {"W-PIPES", "S-PIPES"} <= both and "S-PIPES" in alone and "W-PIPES" not in alone

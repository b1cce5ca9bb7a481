"""The dock's bench: every edit counts, the results follow, and all that it does can be undone."""

import json
import sys

import ezdxf
import pytest
from benches import Driver, draw, feature, rows_of, set_cell, wait_until
from pytest import approx
from qgis.core import QgsGeometry, QgsPointXY, QgsProject, QgsRasterLayer, QgsVectorLayer
from seeded_towns import SeededTown
from small_dems import surface

from support import ROOT, along, box, chain, column, lines, points, polygons, run
from vodohin.plugin import tasks
from vodohin.plugin.jobs import SEWERS, SHEETS, WATER
from vodohin.plugin.needs import needs_of
from vodohin.plugin.stored import NewerFormatError, read_stored, write_stored

PASSES = ["pass"] * 4
RING = [(0, 0), (600, 0), (600, 400), (0, 400)]


@pytest.fixture
def dock(tmp_path, monkeypatch):
    faults, driver = [], Driver(tmp_path)
    monkeypatch.setattr(sys, "excepthook", lambda _, cause, __: faults.append(cause))
    yield driver
    driver.close()
    if faults:
        raise faults[0]


@pytest.fixture
def village(dock, tmp_path):
    def made(*pipes, **more):
        layers = {
            "PIPES": lines(*(pipes or [[*RING, RING[0]], [(300, 0), (300, 400)]])),
            "SOURCES": points((0, 0)),
            "QUARTERS": polygons((box(20, 20, 580, 380), {"id": "Q", "people": 3000})),
            "DEM": QgsRasterLayer(str(surface(tmp_path, lambda x, y: 100 + 0 * x))),
        }
        return dock.with_layers(**layers | more)

    return made


def place(dock, x, y):
    return QgsPointXY(x, y), dock.layer("PIPES").crs()


def as_layers(dock):
    return {role: dock.work.results.layer(role) for role in ("PIPES", "NODES")}


def test_the_live_answer_is_the_design_steps_own(dock, example_design):
    assert dock.with_example().states == ["trial"] * 4 and "not_designed_yet" in dock.codes
    assert {one["dn_mm"] for one in rows_of(dock.layer("PIPES"))} == {None}
    assert dock.cure("Design").states == PASSES
    for key, table, name in (
        ("PIPES", example_design.pipes, "flow_ls"),
        ("NODES", example_design.nodes, "head_m"),
    ):
        assert dock.column(key, name) == approx(
            {id: one[name] for id, one in table.items()}, abs=2e-3
        )
    assert dock.work.answer.figures["Whole cost"] == approx(example_design["WHOLE_COST"], rel=1e-5)


@pytest.mark.parametrize(
    ("role", "name", "column_name", "value"),
    [
        ("PIPES", "2-3", "dn_mm", 160.0),
        ("PIPES", "2-3", "status", "closed"),
        ("NODES", "7", "conc_ls", 12.0),
    ],
)
def test_a_cell_is_answered_at_once_and_as_a_run_would(dock, role, name, column_name, value):
    before, sizes = (
        dock.with_example().run().column("NODES", "head_m"),
        dock.column("PIPES", "dn_mm"),
    )
    set_cell(dock.layer(role), name, column_name, value)
    assert not dock.work.is_fresh and dock.work.whole_answer is None
    wait_until(lambda: dock.work.is_shown)
    assert not dock.work.is_fresh  # the heads came from the open network, and not from a run
    at_once = dock.column("NODES", "head_m")
    balanced = run("balance", PIPES=dock.layer("PIPES"), NODES=dock.layer("NODES"))
    by_steps = {
        id: one["head_m"] for id, one in run("piezometry", **balanced.network).nodes.items()
    }
    assert at_once == approx(by_steps, abs=2e-3) and at_once != approx(before, abs=0.01)
    assert dock.settle().column("NODES", "head_m") == approx(at_once, abs=2e-3)
    assert dock.column("PIPES", "dn_mm") == sizes | (
        {name: value} if column_name == "dn_mm" else {}
    )
    assert dock.undo().column("NODES", "head_m") == approx(before)


def test_edits_of_the_users_own_layers_count_and_change_no_size(village):
    dock = village().run()
    own, quarters, sizes = (
        dock.bench.town.linked(WATER, "PIPES"),
        dock.layer("QUARTERS"),
        dock.column("PIPES", "dn_mm"),
    )
    assert own.featureCount() == 2 and not own.isModified() and not own.fields().names()
    set_cell(quarters, "Q", "people", 6000.0)
    assert dock.settle().line("People") == "People: 6000" and dock.column("PIPES", "dn_mm") == sizes
    draw(own, "LINESTRING(600 400, 700 400)")
    assert "2.50 km" in dock.settle().line("Network") and "not_designed_yet" in dock.codes
    assert dock.column("PIPES", "dn_mm")["1-2"] == sizes["1-2"]
    own.commitChanges(False)
    assert "2.50 km" in dock.settle().line("Network")
    own.deleteFeature(next(one.id() for one in own.getFeatures() if one.geometry().length() == 400))
    assert "2.10 km" in dock.settle().line("Network")


def test_undo_goes_back_in_the_order_of_all_the_edits(village):
    dock = village().run()
    sizes = dock.column("PIPES", "dn_mm")
    set_cell(dock.layer("QUARTERS"), "Q", "people", 30000.0)
    assert dock.settle().run().column("PIPES", "dn_mm") != sizes
    assert dock.undo().line("People") == "People: 30000"
    assert dock.undo().line("People") == "People: 3000" and dock.column("PIPES", "dn_mm") == sizes


def surveyed(village):
    own = [([(0, 0), (600, 0)], {"id": "a", "dn_mm": 225, "year": 1980})]
    dock = village(*own, ([(600, 0), (600, 400)], {"id": "b", "dn_mm": 160, "year": 1990}))
    return dock, dock.bench.town.linked(WATER, "PIPES")


def test_undo_never_parts_the_design_from_the_users_own_layer(village):
    dock, own = surveyed(village)
    set_cell(own, "a", "dn_mm", 63)
    assert dock.settle().column("PIPES", "dn_mm") == {"a": 63, "b": 160}
    assert dock.undo().column("PIPES", "dn_mm") == {"a": 225, "b": 160}
    assert feature(own, "a")["dn_mm"] == 225
    set_cell(own, "a", "dn_mm", 75)
    dock.settle().layer("PIPES").undoStack().undo()  # as QGIS's own Undo would
    assert dock.settle().column("PIPES", "dn_mm") == {"a": 75, "b": 160}


def test_an_edit_of_the_users_layer_keeps_what_only_the_design_knew(village):
    dock, own = surveyed(village)
    set_cell(dock.run("checkwater").layer("PIPES"), "b", "status", "closed")
    set_cell(own, "b", "year", 2001)
    set_cell(own, "a", "dn_mm", 250)
    shown = dock.settle().shown("PIPES")
    assert (shown["a"]["dn_mm"], shown["a"]["existing"], shown["b"]["status"]) == (250, 1, "closed")


def test_a_valve_that_is_opened_opens_its_pipe(village):
    dock = village(VALVES=points(((300, 200), {"id": "V", "status": "closed"}))).run()
    assert "closed" in dock.column("PIPES", "status").values()
    set_cell(dock.layer("VALVES"), "V", "status", "open")
    assert "closed" not in dock.settle().column("PIPES", "status").values()


def test_a_size_changed_during_a_design_is_kept(dock):
    dock.with_example().run()
    tasks.run(dock.bench, WATER.design)
    wait_until(lambda: dock.bench.slow.is_busy)
    set_cell(dock.layer("PIPES"), "2-3", "dn_mm", 630.0)
    assert dock.settle().shown("PIPES")["2-3"]["dn_mm"] == 630
    assert feature(dock.layer("PIPES"), "2-3")["locked"] == 1


def test_both_networks_have_the_same_people(village):
    dock = village(QUARTERS=polygons(box(50, 50, 550, 350)), OUTFALLS=points((600, 0)))
    dock.with_settings(DENSITY=400.0, NORM=216.0, SEWER_UNACCOUNTED=0.0)
    assert dock.line("People") == "People: 6000"
    dock.bench.turn_to(SEWERS)
    dock.with_layers(PIPES=chain(0, 600)).run()
    assert "mean flow 15.00 l/s" in dock.line("At the outfalls")  # 6000 × 216 / 86400
    assert "mean flow 7.50 l/s" in dock.with_settings(DENSITY=200.0).line("At the outfalls")


def test_a_cleared_setting_is_forgotten(village):
    dock = village()
    usual = dock.line("Design flow")
    assert dock.with_settings(K_DAY=1.5).run().line("Design flow") != usual
    assert dock.with_settings(K_DAY=None).line("Design flow") == usual


def test_designing_again_keeps_layers_names_styles_and_warnings(village):
    dock = village([*RING, (0, 0.3)], [(300, 0), (300, 400)], [(300, 0), (300, 400)]).run()
    flows, ids, codes = dock.work.results.layer("PIPES"), set(dock.project.mapLayers()), dock.codes
    flows.setName("Mine")
    flows.renderer().rootRule().children()[0].setLabel("My rule")
    flows.emitStyleChanged()
    assert "duplicate" in codes and sorted(dock.run().codes) == sorted(codes)
    assert dock.work.results.layer("FINDINGS").featureCount() == len(codes)
    set_cell(dock.layer("PIPES"), "1-2", "dn_mm", 630.0)
    dock.run()
    assert set(dock.project.mapLayers()) == ids and flows.name() == "Mine"
    assert flows.renderer().rootRule().children()[0].label() == "My rule" and flows.readOnly()


def test_a_renewed_result_keeps_no_ghosts_of_its_earlier_features(village):
    pipes = village().run().run().work.results.layer("PIPES")
    assert len([*pipes.getFeatures(pipes.extent())]) == pipes.featureCount() > 0


def test_one_undo_takes_a_design_back_in_both_layers(village):
    dock = village()
    pipes, nodes = dock.layer("PIPES"), dock.layer("NODES")
    designed = rows_of(dock.run().layer("PIPES")), rows_of(nodes)
    pipes.undoStack().undo()
    assert (pipes.featureCount(), nodes.featureCount()) == (
        2,
        0,
    ) and "trial" in dock.settle().states
    nodes.undoStack().redo()
    assert (rows_of(pipes), rows_of(nodes)) == designed and dock.settle().states == PASSES


def test_a_moved_node_takes_its_pipes_along(village):
    dock = village().run()
    pipes, nodes = dock.layer("PIPES"), dock.layer("NODES")
    node = next(
        one
        for one in nodes.getFeatures()
        if one.geometry().asPoint().x() == approx(300) and one.geometry().asPoint().y() > 399
    )
    nodes.changeGeometry(node.id(), QgsGeometry.fromWkt("POINT(330 440)"))
    shown = feature(dock.settle().work.results.layer("NODES"), node["id"]).geometry().asPoint()
    assert (shown.x(), shown.y()) == approx(
        (330, 440), abs=0.01
    ) and "draw_left_behind" not in dock.codes
    assert "2.40 km" in dock.undo().line("Network")
    assert feature(nodes, node["id"]).geometry().equals(node.geometry()) and pipes.isModified()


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


def test_an_emptied_or_removed_layer_is_missing_and_never_passes(village):
    dock = village().run()
    quarters = dock.layer("QUARTERS")
    quarters.startEditing()
    quarters.deleteFeatures(quarters.allFeatureIds())
    assert dock.settle().work.answer is None and not dock.shown("PIPES")
    assert [one.role for one in needs_of(dock.bench.town, WATER)] == ["QUARTERS"]
    assert dock.undo().states == PASSES
    dock.project.removeMapLayer(dock.layer("DEM"))
    dock.bench.choices_changed()
    assert dock.settle().work.answer is None and needs_of(dock.bench.town, WATER)[0].is_gone


def test_the_toolbox_takes_a_pipe_that_is_not_saved_yet(village):
    pipes = village().layer("PIPES")
    pipes.commitChanges(False)
    draw(pipes, "LINESTRING(600 400, 700 400)", fid="Autogenerate")
    made = run(
        "preparenetwork",
        PIPES=pipes,
        OUTPUT_PIPES=pipes.source().replace("pipes.gpkg|layername=pipes", "made.gpkg"),
    )
    assert "2.50 km" in made.line("Network")


def test_a_cancelled_task_changes_nothing(village):
    dock = village()
    before = rows_of(dock.layer("PIPES"))
    tasks.run(dock.bench, WATER.design)
    wait_until(lambda: dock.bench.slow.is_busy)
    dock.bench.cancel()
    assert rows_of(dock.settle().layer("PIPES")) == before and "trial" in dock.states


def test_a_released_projects_results_become_the_design(dock):
    layers = {
        role: QgsVectorLayer(str(ROOT / "tests" / "stored" / f"format_1_{role.lower()}.geojson"))
        for role in ("PIPES", "NODES")
    }
    by_steps = run("report", **layers, REPORT=None)
    dock.with_layers(**layers)
    assert dock.column("PIPES", "dn_mm") == {
        one["id"]: one["dn_mm"] for one in rows_of(layers["PIPES"])
    }
    assert dock.column("NODES", "head_m") == approx(
        {id: one["head_m"] for id, one in by_steps.nodes.items()}, abs=0.01
    )


def test_the_docks_choices_in_format_1_open_whole_and_newer_ones_are_refused():
    project = QgsProject()
    record = json.loads((ROOT / "tests" / "stored" / "format_1_dock.json").read_text("utf-8"))
    record["jobs"]["sewers"] = {
        "layers": {"DEM": "dem_3"},
        "results": {},
        "settings": {"NORM": 200.0, "SOIL": 1, "FORGET": "K_DAY"},
        "summary": "",
    }
    project.writeEntry("vodohin", "dock", json.dumps(record))
    stored = read_stored(project)
    assert (stored.job, stored.settings, stored.rivals) == (
        "sewers",
        {"MATERIAL": 1, "NORM": 180.0, "SOIL": 1},
        ["NORM"],
    )
    assert (stored.layers, stored.used) == ({"DEM": "dem_3"}, ["K_DAY"])
    assert (stored.of("water").linked, stored.of("water").earlier) == (
        {"NODES": "", "PIPES": "mains_1"},
        ["Pipes_2"],
    )
    write_stored(project, stored)
    assert read_stored(project) == stored
    project.writeEntry("vodohin", "dock", '{"format": 3}')
    with pytest.raises(NewerFormatError):
        read_stored(project)

"""The dock's bench: every edit counts, the results follow, and all that it does can be undone."""

import json

import pytest
from benches import (
    PASSES,
    RING,
    draw,
    feature,
    rows_of,
    set_cell,
    wait_until,
)
from pytest import approx
from qgis.core import QgsGeometry, QgsProject, QgsVectorLayer

from support import ROOT, box, chain, points, polygons, run
from vodohin.plugin import tasks
from vodohin.plugin.jobs import SEWERS, WATER
from vodohin.plugin.needs import needs_of
from vodohin.plugin.stored import NewerFormatError, read_stored, write_stored
from vodohin.processing_provider.compat import make_field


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


def test_a_pipe_that_is_deleted_and_brought_back_is_still_in_the_ground(village):
    dock, own = surveyed(village)
    dock.run("checkwater")
    own.startEditing()
    own.deleteFeature(feature(own, "b").id())
    assert dock.settle().column("PIPES", "existing") == {"a": 1}
    own.rollBack()
    assert dock.settle().column("PIPES", "existing") == {"a": 1, "b": 1}


def test_a_designs_pipes_are_said_to_be_checked_as_planned(village):
    assert "taken_as_planned" in village().run().run("checkwater").codes


def test_a_filter_on_the_design_stops_the_work_until_it_is_cleared(village):
    dock = village().run()
    pipes = dock.layer("PIPES")
    assert pipes.commitChanges() and pipes.setSubsetString("id = '1-2'")
    tasks.run(dock.bench, WATER.design)
    assert dock.settle().work.answer is None and not pipes.isModified()
    assert "has a filter" in dock.work.report.lines[0]
    pipes.setSubsetString("")
    assert dock.settle().states == PASSES


def test_a_virtual_fields_new_expression_counts(village):
    dock = village(QUARTERS=polygons(box(20, 20, 580, 380)))
    quarters = dock.layer("QUARTERS")
    place = quarters.addExpressionField("1000", make_field("people", "number"))
    assert dock.settle().line("People") == "People: 1000"
    quarters.updateExpressionField(place, "4000")
    quarters.triggerRepaint()  # as the layer's properties do
    assert dock.settle().line("People") == "People: 4000"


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

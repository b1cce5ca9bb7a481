"""Files, styles, models, progress and cancelling."""

import shutil

import pytest
from pytest import approx
from qgis.core import (
    QgsDateTimeRange,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsFeature,
    QgsGeometry,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerTemporalContext,
)
from qgis.PyQt.QtCore import QDateTime, QSize
from qgis_host import algorithm
from random_models import SMALL

from support import (
    EXAMPLE,
    ROOT,
    TOWN,
    assert_same,
    column,
    edit,
    lines,
    points,
    polygons,
    refusal,
    rows,
    run,
)


def is_styled(layer):
    return layer.renderer().type() == "RuleRenderer" and layer.labelsEnabled()


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_files_open_styled_and_feed_the_next_run_unharmed(suffix, tmp_path):
    folder = tmp_path / "нова тека"
    files = {f"OUTPUT_{name.upper()}": folder / f"{name}.{suffix}" for name in ("pipes", "nodes")}
    first = run("designwater", **EXAMPLE, **files)
    pipes, nodes = (QgsVectorLayer(str(path)) for path in files.values())
    assert is_styled(pipes) and is_styled(nodes)
    assert pipes.attributeAlias(pipes.fields().indexOf("flow_ls")) == "Flow, l/s"
    assert pipes.crs().authid() == "EPSG:5564"
    # Nothing that the first run derived may come back as the user's.
    again = run("designwater", **EXAMPLE | first.network, MATERIAL=1, K_DAY=1.3)
    fresh = run("designwater", **EXAMPLE, MATERIAL=1, K_DAY=1.3)
    assert again["SOURCE_HEAD_M"] == approx(fresh["SOURCE_HEAD_M"], abs=1e-5)
    assert again.codes == fresh.codes == {"burst_cuts_off": 1}
    assert again["OUTPUT_PIPES"].fields().names() == fresh["OUTPUT_PIPES"].fields().names()


def test_tables_in_one_geopackage_keep_their_styles_on_a_second_run(tmp_path):
    path = tmp_path / "all.gpkg"
    outputs = {
        f"OUTPUT_{name.upper()}": f"ogr:dbname='{path}' table=\"{name}\" (geom)"
        for name in ("pipes", "nodes", "quarters")
    }
    for _ in range(2):
        run("designwater", **EXAMPLE, **outputs)
    for name in ("pipes", "nodes", "quarters"):
        assert is_styled(QgsVectorLayer(f"{path}|layername={name}"))


def test_a_repeated_fid_loses_no_pipe(tmp_path):
    pipes = lines(([(0, 0), (100, 0)], {"fid": 5}), ([(50, 0), (50, 50)], {"fid": 6}))
    run("preparenetwork", PIPES=pipes, OUTPUT_PIPES=tmp_path / "pipes.gpkg")
    assert sorted(column(rows(tmp_path / "pipes.gpkg"), "fid_1")) == [5, 5, 6]


def test_every_output_can_be_left_out():
    design = algorithm("designwater")
    sinks = [one.name() for one in design.destinationParameterDefinitions()]
    result = run("designwater", **EXAMPLE, **dict.fromkeys(sinks))
    assert result["SOURCE_HEAD_M"] > 0
    assert not set(sinks) & set(result)


def test_selections_and_unsaved_edits_are_read_and_left_alone():
    pipes = lines([(0, 0), (100, 0)], [(100, 0), (300, 0)])
    QgsProject.instance().addMapLayer(pipes)
    pipes.selectByIds([2])
    selected = QgsProcessingFeatureSourceDefinition(pipes.id(), True)
    assert column(run("preparenetwork", PIPES=selected).pipes, "length_m") == approx([200])
    pipes.startEditing()
    unsaved = QgsFeature()
    unsaved.setGeometry(QgsGeometry.fromWkt("LINESTRING(50 0.2,50 70)"))
    pipes.addFeature(unsaved)
    before = rows(pipes)
    assert len(run("preparenetwork", PIPES=pipes).pipes) == 4
    assert rows(pipes) == before
    QgsProject.instance().clear()


def test_an_input_is_never_overwritten(tmp_path):
    town = shutil.copy(ROOT / "examples" / "town.gpkg", tmp_path)
    pipes = f"{town}|layername=mains"
    assert "overwrite the input" in refusal("preparenetwork", PIPES=pipes, OUTPUT_NODES=town)
    same_table = f"ogr:dbname='{town}' table=\"mains\" (geom)"
    assert "overwrite the input" in refusal("preparenetwork", PIPES=pipes, OUTPUT_PIPES=same_table)
    both = dict.fromkeys(("OUTPUT_PIPES", "OUTPUT_NODES"), tmp_path / "one.gpkg")
    assert "another output" in refusal("preparenetwork", PIPES=pipes, **both)
    assert len(rows(pipes)) == 8


def test_a_failure_in_the_last_output_keeps_the_earlier_results(tmp_path):
    run("designwater", **EXAMPLE, OUTPUT_PIPES=tmp_path / "pipes.gpkg")
    before = files_in(tmp_path)
    outputs = {
        "OUTPUT_PIPES": tmp_path / "pipes.gpkg",
        "OUTPUT_NODES": tmp_path / "pipes.gpkg" / "x.gpkg",
    }
    assert "OUTPUT_NODES cannot be written" in refusal(
        "designwater", **EXAMPLE, **outputs, K_DAY=1.3
    )
    assert files_in(tmp_path) == before


@pytest.mark.parametrize("percent", [5, 30, 60, 80, 90])
def test_cancelling_keeps_the_earlier_results(percent, tmp_path):
    outputs = {"OUTPUT_PIPES": tmp_path / "pipes.gpkg", "OUTPUT_NODES": tmp_path / "nodes.shp"}
    run("designwater", **EXAMPLE, **outputs)
    before, feedback = files_in(tmp_path), QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda done: done >= percent and feedback.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("designwater", feedback, **EXAMPLE, **outputs, K_DAY=1.3)
    assert feedback.progress() < 100
    assert files_in(tmp_path) == before


def test_progress_rises_to_the_end():
    steps, feedback = [], QgsProcessingFeedback()
    feedback.progressChanged.connect(steps.append)
    run("designwater", feedback, **EXAMPLE)
    assert steps == sorted(steps) and len(steps) > 10 and steps[-1] == approx(100)


def test_a_layer_from_a_newer_release_is_refused():
    first = run("preparenetwork", PIPES=TOWN + "mains")
    edit(first["OUTPUT_NODES"], "1", auto="2;id=1")
    assert "newer Vodohin" in refusal("preparenetwork", **first.network)


@pytest.mark.parametrize("to_file", [False, True])
def test_a_models_results_arrive_styled(example_design, to_file, tmp_path):
    from processing.gui.Postprocessing import handleAlgorithmResults

    model, source = QgsProcessingModelAlgorithm(), QgsProcessingModelChildParameterSource
    steps = {
        "preparenetwork": {name: EXAMPLE[name] for name in ("PIPES", "SOURCES", "DEM")},
        "allocatedemand": {name: EXAMPLE[name] for name in ("QUARTERS", "CONSUMERS", "DEM")},
        "sizepipes": {},
        "enlargepipes": {},
        "piezometry": {},
    }
    previous = None
    for name, values in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"vodohin:{name}")
        child.setChildId(name)
        for key, value in values.items():
            child.addParameterSources(key, [source.fromStaticValue(value)])
        for key in ("PIPES", "NODES") if previous else ():
            child.addParameterSources(key, [source.fromChildOutput(previous, f"OUTPUT_{key}")])
        if name == "piezometry":
            output = QgsProcessingModelOutput("heads")
            output.setChildId(name)
            output.setChildOutputName("OUTPUT_NODES")
            child.setModelOutputs({"heads": output})
        model.addChildAlgorithm(child)
        previous = name
    model.updateDestinationParameters()
    project, context, feedback = QgsProject(), QgsProcessingContext(), QgsProcessingFeedback()
    context.setProject(project)
    target = str(tmp_path / "heads.gpkg") if to_file else "TEMPORARY_OUTPUT"
    (destination,) = model.destinationParameterDefinitions()
    values = {destination.name(): QgsProcessingOutputLayerDefinition(target, project)}
    assert model.run(values, context, feedback)[1], feedback.textLog()
    handleAlgorithmResults(model, context, feedback)
    (nodes,) = project.mapLayers().values()
    assert is_styled(nodes)
    assert column(rows(nodes), "head_m") == approx(column(example_design.nodes, "head_m"))


def labels_drawn(layers, zoom_out):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(layers[0].crs())
    settings.setOutputSize(QSize(1600, 1000))
    settings.setExtent(layers[0].extent().scaled(1.2 * zoom_out))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    results = job.takeLabelingResults()
    return [label.labelText for label in results.labelsWithinRect(settings.extent())]


def test_labels_carry_the_figures_and_thin_out_with_scale():
    result = run("designwater", **EXAMPLE)
    layers = [result["OUTPUT_NODES"], result["OUTPUT_PIPES"]]
    near, pipe, node = labels_drawn(layers, 1), result.pipes["2-3"], result.nodes["3"]
    assert (
        "Ø{dn_mm:.0f}–{length_m:.0f}–{flow_ls:.2f}\n{loss_m:.2f}–{v_ms:.2f}".format(**pipe) in near
    )
    assert "№ 3\n{head_m:.2f}\n{elev_m:.2f}\n{free_m:.2f}".format(**node) in near
    far = labels_drawn(layers, 30)
    assert sorted(text.split()[0] for text in far) == ["Dictating", "Source"]


def test_a_result_that_is_open_in_qgis_can_be_replaced(tmp_path):
    path = tmp_path / "pipes.gpkg"
    run("designwater", **EXAMPLE, OUTPUT_PIPES=path)
    earlier = QgsVectorLayer(str(path))
    assert set(column(rows(earlier), "material")) == {"plastic"}
    run("designwater", **EXAMPLE, OUTPUT_PIPES=path, MATERIAL=1)
    assert set(column(rows(path), "material")) == {"cast_iron"}


def test_empty_optional_layers_change_nothing(example_design):
    empty = {
        "NODES": points(),
        "CONTOURS": lines(),
        "SPOT_HEIGHTS": points(),
        "WATERED": polygons(),
    }
    expected = example_design["SOURCE_HEAD_M"]
    assert run("designwater", **EXAMPLE, **empty)["SOURCE_HEAD_M"] == approx(expected)
    assert "No source" in refusal(
        "designwater", **EXAMPLE | {"SOURCES": points(), "CONSUMERS": points()}
    )
    assert "no pipes" in refusal("designwater", **EXAMPLE | {"PIPES": lines()})


def test_layers_stored_in_format_1_open_whole():
    """Made from the course example with DENSITY=295, MATERIAL=5, METHOD=1 and PER_STOREY_M=3.5."""
    stored = {
        name: ROOT / "tests" / "stored" / f"format_1_{name.lower()}.geojson"
        for name in ("PIPES", "NODES")
    }
    again = run("piezometry", **stored)
    for name, path in stored.items():
        assert_same(rows(path), rows(again[f"OUTPUT_{name}"]), skip=("auto", "made_with"))
    assert set(column(run("sizepipes", **stored, MATERIAL=2).pipes, "material")) == {"plastic"}


def test_the_temporal_controller_shows_one_step_at_a_time(example_design, tmp_path):
    files = {f"OUTPUT_{name}": tmp_path / f"{name}.gpkg" for name in ("PIPES", "NODES")}
    run("simulateday", **example_design.network, TIME_STEP=1, **files)
    for path, count in zip(files.values(), (18, 13), strict=True):
        layer, context = QgsVectorLayer(str(path)), QgsVectorLayerTemporalContext()
        context.setLayer(layer)
        layer.loadDefaultStyle()  # QGIS 3.22 opens a file with its time settings turned off
        frame = QgsDateTimeRange(
            QDateTime(2000, 1, 1, 7, 30), QDateTime(2000, 1, 1, 8, 0), True, False
        )
        shown = layer.getFeatures(layer.temporalProperties().createFilterString(context, frame))
        assert [feature["hour"] for feature in shown] == [7.5] * count


def test_a_crs_is_kept_and_none_is_not_made_up(tmp_path):
    path = tmp_path / "model.inp"
    path.write_text(SMALL.replace(" 0\n", " 5500000\n").replace("500 400", "500 5500400"))
    placed = run("importinp", INPUT=path, CRS="EPSG:32636")
    assert placed["OUTPUT_PIPES"].crs().authid() == "EPSG:32636"
    assert (placed.nodes["B"]["shape"].x, placed.nodes["B"]["shape"].y) == approx((500, 5500400))
    assert not run("importinp", INPUT=path)["OUTPUT_PIPES"].crs().isValid()
    run("importinp", INPUT=path, OUTPUT_PIPES=tmp_path / "pipes.gpkg")
    assert not QgsVectorLayer(str(tmp_path / "pipes.gpkg")).crs().isGeographic()

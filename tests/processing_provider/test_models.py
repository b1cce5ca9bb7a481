"""The models that come with the plugin, and one that a user saved."""

import json

import numpy as np
import pytest
import shapely
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from qgis_host import qgis_process

from support import (
    EXAMPLE,
    ROOT,
    TOWN,
    Result,
    along,
    assert_same_network,
    chain,
    column,
    lines,
    outside_data,
    points,
    raster,
    run,
    sant_boi,
)


def in_metres(source, crs):
    layer = QgsVectorLayer(str(source))
    transform = QgsCoordinateTransform(
        layer.crs(), QgsCoordinateReferenceSystem(crs), QgsProject.instance()
    )
    shapes = [QgsGeometry(one.geometry()) for one in layer.getFeatures()]
    for one in shapes:
        one.transform(transform)
    return shapely.from_wkb([bytes(one.asWkb()) for one in shapes])


def towns(name):
    """The inputs, the sources, and a CRS in metres."""
    if name == "example":
        inputs = {
            "STREETS": TOWN + "streets",
            "QUARTERS": EXAMPLE["QUARTERS"],
            "DEM": EXAMPLE["DEM"],
        }
        return inputs, {"SOURCES": EXAMPLE["SOURCES"]}, "EPSG:5564"
    if name == "sant_boi":
        inputs = sant_boi()
        inputs["STREETS"] = inputs.pop("PIPES").replace("water_pipes", "streets")
        return inputs, {"SOURCES": inputs.pop("SOURCES")}, "EPSG:25831"
    folder = outside_data("towns/swellendam")
    layers = f"{folder}/swellendam.gpkg|layername="
    inputs = {
        "STREETS": layers + "roads",
        "BUILDINGS": layers + "buildings",
        "DEM": folder / "dem_4326.tif",
    }
    return inputs, {"SOURCE_POINT": "20.4575,-34.0085 [EPSG:4326]"}, "EPSG:32734"


@pytest.mark.parametrize("name", ["example", "sant_boi", "swellendam"])
@pytest.mark.parametrize("model", ["streetstowater", "streetstosewers"])
@pytest.mark.slow
def test_the_shipped_models_design_a_town(model, name, tmp_path):
    inputs, sources, crs = towns(name)
    is_water = model == "streetstowater"
    first, last = ("tracemains", "report") if is_water else ("tracesewers", "designsewer")
    files = {
        one: tmp_path / f"{one}.gpkg" for one in ("OUTPUT_PIPES", "OUTPUT_NODES", "OUTPUT_FINDINGS")
    }
    outputs = {f"{last}:{one}": path for one, path in files.items()}
    outputs |= {
        f"{first}:OUTPUT_FINDINGS": tmp_path / "layout.gpkg",
        f"{last}:REPORT": tmp_path / "note.html",
    }
    given = [
        f"{key}={value}"
        for key, value in (inputs | (sources if is_water else {}) | outputs).items()
    ]
    done = qgis_process(tmp_path, "run", f"vodohin:{model}", "--json", "--", *given)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout[done.stdout.index("{") :])["results"]
    assert (tmp_path / "note.html").stat().st_size > 100_000

    result, layout = Result(files), Result({"OUTPUT_FINDINGS": tmp_path / "layout.gpkg"})
    homes = shapely.centroid(in_metres(inputs.get("BUILDINGS") or inputs["QUARTERS"], crs))
    far = (
        shapely.distance(homes, shapely.multilinestrings(in_metres(files["OUTPUT_PIPES"], crs)))
        > 150
    )
    assert far.mean() <= 0.05
    if name == "swellendam":
        assert layout.codes["not_served"] == pytest.approx(far.sum(), abs=3)
    if not is_water:
        assert "error" not in column(result.findings, "severity")
        assert column(result.nodes, "kind").count("lift") <= 10
        return
    assert "error" not in column(result.findings, "severity") and far.mean() <= 0.02
    kinds = column(result.pipes, "kind")
    assert kinds.count("pump") <= 3 and len({*column(result.nodes, "p_zone")} - {None, ""}) <= 8
    served = [one for one in result.nodes.values() if one["storeys"]]
    assert min(column(served, "excess_m")) > -0.01 and not result.codes["night_over_limit"]
    # The limit holds at the lowest home that has no valve of its own.
    homes = [one for one in served if one["low_m"] is not None]
    assert max(one["night_m"] + one["elev_m"] - one["low_m"] for one in homes) < 60.01
    people = sum(filter(None, column(result.nodes, "residents")))
    cutting = [one for one in result.pipes.values() if (one["cut_people"] or 0) > 0.05 * people]
    assert len(cutting) <= layout.codes["sole_feed"] <= 2


@pytest.mark.parametrize("fires", [True, False])
def test_a_model_saved_in_format_1_runs_as_it_did(fires):
    """designwater with every setting as the Model Designer saves it, K_DAY=1.3, the night's check
    off and the fires' on a tick box of the model; then piezometry.
    """
    model, context = QgsProcessingModelAlgorithm(), QgsProcessingContext()
    assert (
        model.fromFile(str(ROOT / "tests" / "stored" / "format_1.model3")) and model.validate()[0]
    )
    given = {name: EXAMPLE[name] for name in ("PIPES", "SOURCES", "QUARTERS", "DEM")}
    outputs = {f"heads:{name}": "memory:" for name in ("OUTPUT_PIPES", "OUTPUT_NODES")}
    feedback = QgsProcessingFeedback()
    made, _ = model.run(given | outputs | {"FIRES_TOO": fires}, context, feedback, {}, False)
    saved = {"K_DAY": 1.3, "CHECK_NIGHT": False, "PIPE_PRICE": 53}
    direct = run("designwater", **given, **saved, CHECK_FIRE=fires)
    layers = {
        name: QgsProcessingUtils.mapLayerFromString(made[f"heads:{name}"], context)
        for name in ("OUTPUT_PIPES", "OUTPUT_NODES")
    }
    assert_same_network(direct, layers)
    assert "no effect" not in feedback.textLog()


@pytest.mark.parametrize("model", ["streetstowater", "streetstosewers"])
@pytest.mark.slow
def test_the_shipped_models_keep_an_old_pipe_and_lay_none_over_it(model, tmp_path):
    x = np.arange(-200, 1400, 10) + 5.0
    falling_west = np.tile(100 + 0.01 * x, (120, 1))
    old = {"id": "old", "dn_mm": 200, "material": "cast_iron"}
    given = {
        "STREETS": chain(0, 1200),
        "BUILDINGS": points(*(((x, 15), {"people": 20}) for x in range(10, 1200, 20))),
        "DEM": str(raster(tmp_path / "dem.tif", falling_west, (-200, 10, 0, 900, 0, -10))),
    }
    if model == "streetstowater":
        last, given["SOURCES"] = "report", along(0)
    else:
        last, given["OUTFALLS"] = "designsewer", along(0)
        old |= {"inv_up_m": 103.5, "inv_dn_m": 97.5}
    given["PIPES"] = lines(([(600, 0), (0, 0)], old))
    files = {one: tmp_path / f"{one}.gpkg" for one in ("OUTPUT_PIPES", "OUTPUT_NODES")}
    given |= {f"{last}:{one}": str(path) for one, path in files.items()}
    given[f"{last}:REPORT"] = str(tmp_path / "note.html")
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"vodohin:{model}")
    assert algorithm.run(given, QgsProcessingContext(), QgsProcessingFeedback(), {}, False)[1]

    pipes = Result(files).pipes.values()
    kept = [one for one in pipes if one["existing"]]
    assert sum(one["length_m"] for one in kept) == pytest.approx(600)
    assert {one["dn_mm"] for one in kept} == {200}
    new_m = sum(one["length_m"] for one in pipes if not one["existing"])
    assert 400 < new_m <= 605


@pytest.mark.parametrize(
    ("given", "every_street"),
    [
        ({}, True),
        ({"DISTRIBUTION": ""}, True),
        ({"DISTRIBUTION": "1"}, True),
        ({"DISTRIBUTION": 0}, False),
        ({"DISTRIBUTION": False}, False),
    ],
)
def test_the_model_to_sheets_lays_every_street_unless_told_not_to(given, every_street):
    """QGIS gives a step nothing for an input that a script leaves out, whatever its default."""
    model = QgsApplication.processingRegistry().createAlgorithmById("vodohin:streetstosheets")
    assert model.parameterDefinition("DISTRIBUTION").description() == "Distribution lines"
    inputs, sources, _ = towns("example")
    first = QgsProcessingModelAlgorithm()
    assert first.fromFile(str(ROOT / "models" / "streetstosheets.model3"))
    for key in set(first.childAlgorithms()) - {"tracemains"}:
        first.childAlgorithm(key).setActive(False)
    context = QgsProcessingContext()
    made, _ = first.run(inputs | sources | given, context, QgsProcessingFeedback(), {}, False)
    # The example has 18.7 km of built-up streets, and its mains take about a third of them.
    assert (made["CHILD_RESULTS"]["tracemains"]["LENGTH_M"] > 15_000) == every_street

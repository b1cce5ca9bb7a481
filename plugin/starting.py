"""Ways to begin: an empty plan to draw on, or the example town."""

import shutil
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsRasterLayer,
    QgsRectangle,
    QgsTolerance,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from ..processing_provider.compat import set_form_suppressed, snap_to_vertices_and_segments
from ..processing_provider.styles.drawing import style_drawing
from .files import OWN, town_folder
from .jobs import SEWERS, WATER, Job
from .legend import add_to_plan, set_visible
from .town import UKRAINE_CRS, WITH_FORMS, Town, role_title

EXAMPLES = Path(__file__).parents[1] / "examples"
EXAMPLE_ROLES = ("SOURCES", "OUTFALLS", "CONSUMERS", "CONTOURS", "STREETS", "QUARTERS")
SNAP_PIXELS, LEVEL_GROUND_M = 12, 100.0
FIRST_CENTRE, FIRST_WIDTH_M = (500_000, 5_450_000), 2000  # in the middle of Ukraine's UTM zone


def turn_snapping_on(project: Any) -> None:
    snapping = project.snappingConfig()
    if not snapping.enabled():
        snapping.setEnabled(True)
        snap_to_vertices_and_segments(snapping)
        snapping.setTolerance(SNAP_PIXELS)
        snapping.setUnits(QgsTolerance.UnitType.Pixels)
        project.setSnappingConfig(snapping)
        project.setTopologicalEditing(True)


def first_view(town: Town) -> Any:
    """In an empty project, sets the CRS and gives a town's extent. Else None."""
    if town.project.mapLayers():
        return None
    town.project.setCrs(crs := town.crs())
    centre = QgsPointXY(*FIRST_CENTRE)
    if crs.authid() != UKRAINE_CRS:  # the user chose it
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        centre = QgsCoordinateTransform(degrees, crs, town.project).transform(crs.bounds().center())
    return QgsRectangle.fromCenterAndSize(centre, FIRST_WIDTH_M, FIRST_WIDTH_M)


def add_example(town: Town) -> list[Any]:
    """From a copy, which the user may edit. Gives the layers that the view should take in."""
    project, folder, layers = town.project, town_folder(town.project), {}
    for name in ("town.gpkg", "dem.tif"):
        shutil.copyfile(EXAMPLES / name, folder / name)
    for role in EXAMPLE_ROLES:
        title = role_title(SEWERS if role == SEWERS.root else WATER, role)
        layers[role] = QgsVectorLayer(f"{folder / 'town.gpkg'}|layername={role.lower()}", title)
        style_drawing(layers[role], role.lower())
        set_form_suppressed(layers[role], role not in WITH_FORMS)
    layers["DEM"] = QgsRasterLayer(str(folder / "dem.tif"), role_title(WATER, "DEM"))
    if not project.mapLayers():
        project.setCrs(layers["STREETS"].crs())
    for layer in layers.values():
        layer.setCustomProperty(OWN, True)
        add_to_plan(project, layer)
    set_visible(project, layers["DEM"].id(), False)
    town.stored.layers = {role: one.id() for role, one in layers.items()}
    for kept in town.stored.networks.values():
        kept.linked = {"PIPES": "", "NODES": ""}
    town.start(WATER, layers["STREETS"].crs())
    mains, pipes = (
        QgsVectorLayer(f"{folder / 'town.gpkg'}|layername=mains"),
        town.design(WATER, "PIPES"),
    )
    pipes.dataProvider().addFeatures(
        QgsVectorLayerUtils.makeFeaturesCompatible([*mains.getFeatures()], pipes)
    )
    return [layers[role] for role in ("SOURCES", "CONSUMERS", "STREETS")]


def add_level_ground(town: Town, job: Job, view: Any) -> None:
    """Four equal spot heights well outside the view, which is in the project's CRS."""
    layer, box = town.to_draw_in(job, "SPOT_HEIGHTS"), view.buffered(view.width())
    box = QgsCoordinateTransform(
        town.project.crs(), layer.crs(), town.project
    ).transformBoundingBox(box)
    layer.startEditing()
    layer.beginEditCommand(role_title(job, "SPOT_HEIGHTS"))
    for corner in QgsGeometry.fromRect(box).asPolygon()[0][:4]:
        spot = QgsFeature(layer.fields())
        spot.setGeometry(QgsGeometry.fromPointXY(corner))
        spot.setAttribute(max(layer.fields().lookupField("height_m"), 0), LEVEL_GROUND_M)
        layer.addFeature(spot)
    layer.endEditCommand()

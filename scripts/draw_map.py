"""Draw layers, in the styles stored with them, on a sheet with a legend and a scale bar.

python draw_map.py map.png nodes.gpkg pipes.gpkg quarters.gpkg   (topmost first)
"""

import argparse
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsLineSymbol,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsTextFormat,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF, QSize
from qgis.PyQt.QtGui import QFont

MAP_MM, LEGEND_MM, MARGIN_MM = 330, 62, 5
KEY = (
    "Pipe labels\n  size – length, m – flow, l/s\n  loss, m – velocity, m/s\n\n"
    "Node labels\n  head, m\n  ground, m\n  free head, m"
)


def _open(path: str) -> Any:
    layer = QgsVectorLayer(path)
    if not layer.isValid():
        raise SystemExit(f"Cannot open {path}")
    layer.setName(path.split("/")[-1].split("=")[-1].split(".")[0].capitalize())
    return layer


def _plan_extent(layers: list[Any]) -> Any:
    extent = QgsRectangle(layers[0].extent())
    for layer in layers:
        if layer.featureCount() and not layer.extent().isNull():
            extent.combineExtentWith(layer.extent())
    return extent.buffered(0.06 * max(extent.width(), extent.height()))


def _place(layout: Any, item: Any, *box_mm: float) -> Any:
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(QRectF(*box_mm))
    return item


def draw(options: argparse.Namespace) -> None:
    layers = [_open(path) for path in options.layers]
    extent = QgsRectangle(*options.extent) if options.extent else _plan_extent(layers[-2:])
    if options.contours:
        layers.append(_open(options.contours))
        layers[-1].renderer().setSymbol(
            QgsLineSymbol.createSimple({"color": "#d9c9b0", "width": "0.15"})
        )
    project = QgsProject.instance()
    project.setCrs(layers[0].crs())
    for layer in layers:
        project.addMapLayer(layer, False)
        if layer.featureCount():
            project.layerTreeRoot().addLayer(layer)

    height_mm = min(max(MAP_MM * extent.height() / extent.width(), 215), 1.3 * MAP_MM)
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    page = QgsLayoutSize(MAP_MM + LEGEND_MM + 2 * MARGIN_MM, height_mm + 2 * MARGIN_MM)
    layout.pageCollection().page(0).setPageSize(page)
    plan = _place(layout, QgsLayoutItemMap(layout), MARGIN_MM, MARGIN_MM, MAP_MM, height_mm)
    plan.setLayers(layers)
    plan.zoomToExtent(extent)
    plan.setFrameEnabled(True)

    side_mm = MAP_MM + 2 * MARGIN_MM
    legend = _place(layout, QgsLayoutItemLegend(layout), side_mm - 2, 3, LEGEND_MM, height_mm)
    legend.setLinkedMap(plan)
    legend.setLegendFilterByMapEnabled(True)
    legend.setStyleFont(QgsLegendStyle.Style.SymbolLabel, QFont("DejaVu Sans", 8))
    legend.setStyleFont(QgsLegendStyle.Style.Subgroup, QFont("DejaVu Sans", 9, QFont.Weight.Bold))
    key = _place(layout, QgsLayoutItemLabel(layout), side_mm, height_mm - 26, LEGEND_MM, 32)
    key.setFont(QFont("DejaVu Sans", 8))
    key.setText(KEY)
    bar = _place(layout, QgsLayoutItemScaleBar(layout), 2 * MARGIN_MM, height_mm - 9, 60, 10)
    bar.setLinkedMap(plan)
    bar.applyDefaultSize()
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.5)
    bar.setTextFormat(QgsTextFormat.fromQFont(QFont("DejaVu Sans", 8)))

    picture = QgsLayoutExporter(layout).renderPageToImage(0, QSize(), options.dpi)
    if not picture.save(options.picture):
        raise SystemExit(f"Cannot write {options.picture}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture")
    parser.add_argument("layers", nargs="+")
    parser.add_argument("--contours", help="a line layer to draw faintly underneath")
    parser.add_argument("--extent", nargs=4, type=float, metavar=("WEST", "SOUTH", "EAST", "NORTH"))
    parser.add_argument("--dpi", type=int, default=130)
    options = parser.parse_args()
    application = QgsApplication([], False)
    application.initQgis()
    draw(options)
    QgsProject.instance().clear()
    application.exitQgis()


if __name__ == "__main__":
    main()

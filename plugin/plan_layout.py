"""A sheet to print: the plan with its legend, scale bar and title block."""

from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QRectF, Qt

from ..processing_provider.compat import set_legend_format, set_text_format
from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.styles.parts import INK, text_format
from .bench import Bench

PAGE_MM, MARGIN_MM, SIDE_MM, ROW_MM = (420.0, 297.0), 8.0, 78.0, 7.0  # A3
ROUND_SCALES = [
    step * 10**power for power in range(1, 7) for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)
]


def open_plan_layout(iface: Any, bench: Bench) -> None:
    project, work, root = bench.project, bench.work, bench.project.layerTreeRoot()
    drawn = bench.design_layers(work.job).values()
    visible = [
        one for one in root.layerOrder() if root.findLayer(one).isVisible() and one not in drawn
    ]
    own = [one for one in map(work.results.layer, ("PIPES", "NODES", "HOMES")) if one is not None]
    title = tr("{job}: plan", job=tr(work.job.title))
    layout = plan_layout(project, visible, own, title, tr(work.job.label_key))
    manager = project.layoutManager()
    if manager.layoutByName(title) is not None:  # it may hold the user's own work
        layout.setName(f"{title} ({len(manager.layouts()) + 1})")
    manager.addLayout(layout)
    iface.openLayoutDesigner(layout)


def plan_layout(
    project: Any, layers: list[Any], shown: list[Any], title: str, label_key: str
) -> Any:
    """The layers come from the top of the legend. The map takes in the whole of those `shown`."""
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(title)
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*PAGE_MM))

    def placed(kind: type, *box_mm: float) -> Any:
        item = kind(layout)
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*box_mm))
        return item

    def label(text: str, size_pt: float, *box_mm: float, framed: bool = True) -> Any:
        item = placed(QgsLayoutItemLabel, *box_mm)
        item.setText(text)
        set_text_format(item, text_format(size_pt, INK, bold=size_pt > 9, halo=False))
        item.setMargin(1.5)
        item.setVAlign(Qt.AlignmentFlag.AlignVCenter)
        item.setFrameEnabled(framed)
        return item

    left, bottom = PAGE_MM[0] - MARGIN_MM - SIDE_MM, PAGE_MM[1] - MARGIN_MM
    plan = placed(QgsLayoutItemMap, MARGIN_MM, MARGIN_MM, left - MARGIN_MM, bottom - MARGIN_MM)
    plan.setId("plan")
    plan.setLayers(layers)
    plan.setKeepLayerSet(True)
    plan.setFrameEnabled(True)
    plan.zoomToExtent(extent_of(project, shown))
    plan.setScale(next((one for one in ROUND_SCALES if one >= plan.scale()), plan.scale()))

    legend = placed(QgsLayoutItemLegend, left + 1, MARGIN_MM, SIDE_MM - 2, 180)
    legend.setLinkedMap(plan)
    legend.setLegendFilterByMapEnabled(True)
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().removeAllChildren()
    for layer in layers:
        legend.model().rootGroup().addLayer(layer)
    set_legend_format(legend, QgsLegendStyle.Style.SymbolLabel, text_format(8, INK, halo=False))
    set_legend_format(
        legend, QgsLegendStyle.Style.Subgroup, text_format(9, INK, bold=True, halo=False)
    )

    bar = placed(QgsLayoutItemScaleBar, MARGIN_MM + 4, bottom - 13, 60, 10)
    bar.setLinkedMap(plan)
    bar.applyDefaultSize()
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.5)
    bar.setTextFormat(text_format(8, INK))

    scale = "1:[% round(map_get(item_variables('plan'), 'map_scale')) %]"
    cells = {tr("Scale"): scale, tr("Designed by"): "[% @project_author %]", tr("Checked by"): ""}
    cells[tr("Date")] = "[% format_date(now(), 'dd.MM.yyyy') %]"
    top = bottom - ROW_MM * len(cells)
    for row, (name, value) in enumerate(cells.items()):
        label(name, 8, left, top + row * ROW_MM, 28, ROW_MM)
        label(value, 8, left + 28, top + row * ROW_MM, SIDE_MM - 28, ROW_MM)
    label(f"{project.title()}\n{title}".strip(), 11, left, top - 18, SIDE_MM, 18)
    label(label_key, 8, left + 1, top - 56, SIDE_MM - 2, 36, framed=False)
    return layout


def extent_of(project: Any, layers: list[Any]) -> Any:
    """In the project's CRS, with a margin."""
    boxes = [
        QgsCoordinateTransform(one.crs(), project.crs(), project).transformBoundingBox(one.extent())
        for one in layers
        if one.featureCount() and not one.extent().isNull()
    ]
    extent = QgsRectangle(boxes[0])
    for box in boxes:
        extent.combineExtentWith(box)
    return extent.buffered(0.05 * max(extent.width(), extent.height()))

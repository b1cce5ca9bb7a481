"""The print layout: an atlas of the plan's sheets, over whatever the map shows."""

from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutObject,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProperty,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF, Qt

from ..processing_provider.blank_layers import write_features
from ..processing_provider.compat import set_legend_format, set_text_format
from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.requirements import FOR_DOCUMENTS, missing_packages
from ..processing_provider.styles.construction import paper, style_sheets
from ..processing_provider.styles.parts import INK, quoted, text_format
from . import tasks
from .bench import Bench
from .files import OWN, free_file, town_folder
from .jobs import ATLAS
from .legend import add_to_plan, set_visible
from .town import WEB_CRS

KEY_MM, ROW_MM, LEGEND_COLUMNS = 60.0, 7.0, 6
ROUND_SCALES = [
    step * 10**power for power in range(1, 7) for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)
]


def open_plan_layout(iface: Any, bench: Bench) -> None:
    """It is one page for a diagram, or where there is no matplotlib to lay the sheets out."""
    answer = bench.work.answer
    if answer is None or answer.plan.read.is_diagram or missing_packages(FOR_DOCUMENTS):
        _open(iface, bench, None)
    else:
        tasks.run(bench, ATLAS, then=lambda: _open(iface, bench, _kept_sheets(bench)))


def _kept_sheets(bench: Bench) -> Any:
    """In a file of their own, as a task's results go at the next edit. Raises OSError."""
    made = bench.work.results.layer(ATLAS.shows[0])
    path, title = free_file(town_folder(bench.project), "sheets"), made.name()
    write_features(path, made.fields(), made.wkbType(), made.crs(), [*made.getFeatures()])
    bench.project.removeMapLayer(made)
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    layer = QgsVectorLayer(str(path), title, "ogr", options)
    layer.setCustomProperty(OWN, True)
    style_sheets(layer)
    add_to_plan(bench.project, layer)
    set_visible(bench.project, layer.id(), False)
    return layer


def _open(iface: Any, bench: Bench, sheets: Any) -> None:
    project, work, root = bench.project, bench.work, bench.project.layerTreeRoot()
    drawn = bench.design_layers(work.job).values()
    visible = [
        one for one in root.layerOrder() if root.findLayer(one).isVisible() and one not in drawn
    ]
    own = [one for one in map(work.results.layer, ("PIPES", "NODES", "HOMES")) if one is not None]
    title = tr("{job}: plan", job=tr(work.job.title))
    layout = plan_layout(project, visible, own, title, tr(work.job.label_key), sheets)
    manager = project.layoutManager()
    if manager.layoutByName(title) is not None:  # it may hold the user's own work
        layout.setName(f"{title} ({len(manager.layouts()) + 1})")
    manager.addLayout(layout)
    designer = iface.openLayoutDesigner(layout)
    designer.setAtlasPreviewEnabled(sheets is not None)


def plan_layout(
    project: Any,
    layers: list[Any],
    shown: list[Any],
    title: str,
    label_key: str,
    sheets: Any = None,
) -> Any:
    """The layers come from the top of the legend. With no `sheets`, a page takes in the `shown`."""
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(title)
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*paper.SIZE_MM))

    def placed(kind: type, left: float, bottom: float, right: float, top: float) -> Any:
        item = kind(layout)
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(left, paper.SIZE_MM[1] - top, right - left, top - bottom))
        return item

    def label(text: str, size_pt: float, *box_mm: float) -> None:
        item = placed(QgsLayoutItemLabel, *box_mm)
        item.setText(text)
        set_text_format(item, text_format(size_pt, INK, bold=size_pt > 9, halo=False))
        item.setMargin(1.5)
        item.setVAlign(Qt.AlignmentFlag.AlignVCenter)
        item.setFrameEnabled(True)

    plan = placed(QgsLayoutItemMap, paper.LEFT, paper.BLOCK_TOP, paper.RIGHT, paper.TOP)
    plan.setId("plan")
    plan.setLayers(layers)
    plan.setKeepLayerSet(True)
    plan.setFrameEnabled(True)
    plan.zoomToExtent(extent_of(project, shown))
    plan.setScale(next((one for one in ROUND_SCALES if one >= plan.scale()), plan.scale()))
    if sheets is not None:
        _make_an_atlas(layout, plan, sheets)

    _fill_legend(
        placed(
            QgsLayoutItemLegend,
            paper.LEFT,
            paper.BOTTOM,
            paper.BLOCK_LEFT - KEY_MM,
            paper.BLOCK_TOP,
        ),
        plan,
    )
    label(label_key, 8, paper.BLOCK_LEFT - KEY_MM, paper.BOTTOM, paper.BLOCK_LEFT, paper.BLOCK_TOP)

    scale = "1:[% round(map_get(item_variables('plan'), 'map_scale')) %]"
    cells = {tr("Date"): "[% format_date(now(), 'dd.MM.yyyy') %]", tr("Checked by"): ""}
    cells |= {tr("Designed by"): "[% @project_author %]", tr("Scale"): scale}
    cells[tr("Sheet")] = "1" if sheets is None else "[% @atlas_pagename %]"
    for row, (name, value) in enumerate(cells.items()):
        bottom = paper.BOTTOM + row * ROW_MM
        label(name, 8, paper.BLOCK_LEFT, bottom, paper.BLOCK_LEFT + 30, bottom + ROW_MM)
        label(value, 8, paper.BLOCK_LEFT + 30, bottom, paper.BLOCK_LEFT + 80, bottom + ROW_MM)
    top = paper.BOTTOM + len(cells) * ROW_MM
    if sheets is not None:
        stamp = quoted(tr("NOT FOR CONSTRUCTION"))
        title += f"\n[% if(attribute(@atlas_feature, 'buildable'), '', {stamp}) %]"
    label(f"[% @project_title %]\n{title}", 12, paper.BLOCK_LEFT, top, paper.RIGHT, paper.BLOCK_TOP)
    label("", 8, paper.BLOCK_LEFT + 80, paper.BOTTOM, paper.RIGHT, top)

    bar = placed(
        QgsLayoutItemScaleBar,
        paper.BLOCK_LEFT + 85,
        paper.BOTTOM + 12,
        paper.RIGHT - 10,
        paper.BOTTOM + 22,
    )
    bar.setLinkedMap(plan)
    bar.applyDefaultSize()
    bar.setSegmentSizeMode(type(bar.segmentSizeMode())(1))  # fitted to a width
    bar.setMinimumBarWidth(40)
    bar.setMaximumBarWidth(80)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.5)
    bar.setTextFormat(text_format(8, INK))
    return layout


def _make_an_atlas(layout: Any, plan: Any, sheets: Any) -> None:
    atlas = layout.atlas()
    atlas.setCoverageLayer(sheets)
    atlas.setHideCoverage(True)
    atlas.setPageNameExpression("round(sheet)")
    atlas.setEnabled(True)
    if sheets.crs().isValid() and not sheets.crs().isGeographic():
        plan.setCrs(sheets.crs())
    plan.setAtlasDriven(True)
    plan.setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Auto)
    plan.setAtlasMargin(0)
    if not plan.crs().isGeographic() and plan.crs().authid() != WEB_CRS:  # else its units are false
        scale = QgsProperty.fromExpression("attribute(@atlas_feature, 'scale')")
        plan.dataDefinedProperties().setProperty(
            QgsLayoutObject.DataDefinedProperty.MapScale, scale
        )


def _fill_legend(legend: Any, plan: Any) -> None:
    """It has a strip of its own, and cannot grow over the map."""
    legend.setResizeToContents(False)
    legend.setFrameEnabled(True)
    legend.setColumnCount(LEGEND_COLUMNS)
    legend.setSplitLayer(True)
    legend.setSymbolHeight(3)
    legend.setLinkedMap(plan)
    legend.setLegendFilterByMapEnabled(True)
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().removeAllChildren()
    for layer in (one for one in plan.layers() if isinstance(one, QgsVectorLayer)):
        legend.model().rootGroup().addLayer(layer)
    for style, size_pt in (
        (QgsLegendStyle.Style.SymbolLabel, 7),
        (QgsLegendStyle.Style.Subgroup, 8),
    ):
        set_legend_format(legend, style, text_format(size_pt, INK, bold=size_pt > 7, halo=False))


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

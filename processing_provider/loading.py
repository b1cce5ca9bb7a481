"""How results enter the project: styled, with points above lines above polygons."""

from collections.abc import Mapping
from typing import Any, ClassVar

from qgis.core import QgsLayerTree, QgsProcessingLayerPostProcessorInterface, QgsProject

from .features_out import Content
from .styles.storage import apply_style

BOTTOM_TO_TOP = ("none", "polygon", "line", "point")


class _OnLoad(QgsProcessingLayerPostProcessorInterface):
    # QGIS owns the C++ half only; without a reference here the Python half would be collected.
    waiting: ClassVar[set[Any]] = set()

    def __init__(self, style: str, level: int, loaded: dict[str, int]) -> None:
        super().__init__()
        self._style, self._level, self._loaded = style, level, loaded
        self.waiting.add(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        apply_style(layer, self._style)
        self._loaded[layer.id()] = self._level
        project = context.project() or QgsProject.instance()
        node = project.layerTreeRoot().findLayer(layer.id())
        if node is not None:
            node = _out_of_hiding(node, project.layerTreeRoot())
            _restack(node.parent(), self._loaded)
        layer.triggerRepaint()
        self.waiting.discard(self)


def _out_of_hiding(node: Any, root: Any) -> Any:
    """QGIS puts a result beside the chosen layer, even in a group that is turned off."""
    if node.parent().isVisible():
        return node
    root.insertChildNode(0, copy := node.clone())
    node.parent().removeChildNode(node)
    return copy


def _restack(group: Any, levels: dict[str, int]) -> None:
    """QGIS's own sort key is missing before 3.32, and reversed in 3.40 if a layer is selected."""
    children = group.children()
    ours = [one for one in children if QgsLayerTree.isLayer(one) and one.layerId() in levels]
    stacked = sorted(ours, key=lambda one: -levels[one.layerId()])
    if stacked != ours:
        # Copies go in first, because a layer that leaves the tree also leaves the project.
        group.insertChildNodes(children.index(ours[0]), [one.clone() for one in stacked])
        for one in ours:
            group.removeChildNode(one)


def arrange_on_load(context: Any, layers: Mapping[str, Content]) -> None:
    """Processing loads files without their stored styles. Takes results by path or layer id."""
    loaded: dict[str, int] = {}
    for destination, content in layers.items():
        if context.willLoadLayerOnCompletion(destination):
            on_load = _OnLoad(content.style, BOTTOM_TO_TOP.index(content.geometry), loaded)
            context.layerToLoadOnCompletionDetails(destination).setPostProcessor(on_load)

"""How results enter the project: styled, with points above lines above polygons."""

from collections.abc import Mapping
from typing import Any, ClassVar

from qgis.core import QgsProcessingLayerPostProcessorInterface, QgsProject

from .features_out import Content
from .styles.storage import apply_style

BOTTOM_TO_TOP = ("none", "polygon", "line", "point")


class _OnLoad(QgsProcessingLayerPostProcessorInterface):
    # QGIS owns the C++ half only; without a reference here the Python half would be collected.
    waiting: ClassVar[set[Any]] = set()

    def __init__(self, style: str, level: int, loaded: dict[str, int] | None) -> None:
        super().__init__()
        self._style, self._level, self._loaded = style, level, loaded
        self.waiting.add(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        apply_style(layer, self._style)
        if self._loaded is not None:
            self._sink_below_higher_layers(layer, context.project(), self._loaded)
        layer.triggerRepaint()
        self.waiting.discard(self)

    def _sink_below_higher_layers(self, layer: Any, project: Any, loaded: dict[str, int]) -> None:
        tree = (project or QgsProject.instance()).layerTreeRoot()
        node = tree.findLayer(layer.id())
        loaded[layer.id()] = self._level
        if node is None:
            return
        group = node.parent()
        higher = [tree.findLayer(other) for other, level in loaded.items() if level > self._level]
        places = [place for place, child in enumerate(group.children()) if child in higher]
        if places:
            group.insertChildNode(max(places) + 1, node.clone())
            group.removeChildNode(node)


def arrange_on_load(context: Any, layers: Mapping[str, Content]) -> None:
    """Takes the results by their paths or layer ids.

    Processing loads files without their stored styles and, before QGIS 3.32, in no useful order.
    """
    loaded: dict[str, int] = {}
    for destination, content in layers.items():
        if context.willLoadLayerOnCompletion(destination):
            details = context.layerToLoadOnCompletionDetails(destination)
            level, sorts = BOTTOM_TO_TOP.index(content.geometry), hasattr(details, "layerSortKey")
            if sorts:
                details.layerSortKey = level
            details.setPostProcessor(_OnLoad(content.style, level, None if sorts else loaded))

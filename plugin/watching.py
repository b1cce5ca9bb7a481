"""Hears of every change in the town's layers, however it is made."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from qgis.core import QgsVectorLayer

from ..processing_provider.compat import plain

OF_ANY_LAYER = ("dataChanged", "dataSourceChanged", "crsChanged")
OF_A_VECTOR_LAYER = ("afterRollBack", "afterCommitChanges", "subsetStringChanged", "updatedFields")
MOST_NOTED = 50  # cells or shapes in one edit


@dataclass
class Edited:
    """What one edit did to a layer."""

    cells: list[tuple[int, str, Any]] = field(default_factory=list)
    moved: list[int] = field(default_factory=list)
    is_only_cells: bool = True
    is_saved: bool = False


def _expressions(layer: Any) -> list[str]:
    return [one for one in map(layer.expressionField, range(layer.fields().count())) if one]


class Watcher:
    """`changed` hears once of each edit, when it is whole, and of each undo."""

    def __init__(self, changed: Callable[[Any, Edited], None]) -> None:
        self._changed = changed
        self._links: dict[str, list[tuple[Any, Any]]] = {}
        self._edits: dict[str, Edited] = {}

    def watch(self, layers: Collection[Any]) -> None:
        """These, and no others."""
        wanted = {one.id(): one for one in layers if one is not None}
        for layer_id in self._links.keys() - wanted.keys():
            self._drop(layer_id)
        for layer_id in wanted.keys() - self._links.keys():
            self._links[layer_id] = self._links_of(wanted[layer_id])
            for signal, slot in self._links[layer_id]:
                signal.connect(slot)

    def _links_of(self, layer: Any) -> list[tuple[Any, Any]]:
        is_vector, layer_id = isinstance(layer, QgsVectorLayer), layer.id()
        self._edits[layer_id] = Edited()

        def cell(feature_id: int, column: int, value: Any) -> None:
            edit = self._edits[layer_id]
            edit.is_only_cells &= len(edit.cells) < MOST_NOTED
            if edit.is_only_cells:
                edit.cells.append((feature_id, layer.fields().at(column).name(), plain(value)))

        def shape(feature_id: int, _: Any) -> None:
            self._edits[layer_id].moved.append(feature_id)
            other()

        def other(*_: Any) -> None:
            self._edits[layer_id].is_only_cells = False

        def ended(*_: Any) -> None:
            edit, self._edits[layer_id] = self._edits[layer_id], Edited()
            self._changed(layer, edit)

        def otherwise(name: str, *_: Any) -> None:
            other()
            self._edits[layer_id].is_saved = name == "afterCommitChanges"
            if not (is_vector and layer.isEditCommandActive()):
                ended()

        def repainted(*_: Any) -> None:
            """QGIS has no signal for a virtual field's new expression."""
            if expressions != (now := _expressions(layer)):
                expressions[:] = now
                otherwise("")

        expressions = _expressions(layer) if is_vector else []
        names = OF_ANY_LAYER + OF_A_VECTOR_LAYER * is_vector
        links: list[tuple[Any, Any]] = [
            (getattr(layer, name), partial(otherwise, name)) for name in names
        ]
        if is_vector:
            links += [(layer.attributeValueChanged, cell), (layer.geometryChanged, shape)]
            links += [(layer.featureAdded, other), (layer.featureDeleted, other)]
            links += [(layer.undoStack().indexChanged, ended), (layer.repaintRequested, repainted)]
        return [*links, (layer.willBeDeleted, partial(self._drop, layer_id))]

    def _drop(self, layer_id: str) -> None:
        """Before the layer is deleted: to disconnect from a dead one would crash QGIS."""
        for signal, slot in self._links.pop(layer_id, ()):
            signal.disconnect(slot)

"""The edits that the dock makes in a design's layers. Each is part of a step that can be undone."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from qgis.core import QgsExpression, QgsFeature, QgsFeatureRequest, QgsGeometry, QgsRectangle

from ..processing_provider.compat import plain
from ..processing_provider.styles.forms import DRAWN_AS
from ..processing_provider.workbench.commands import shape_key
from ..processing_provider.workbench.remarks import Change
from ..processing_provider.workbench.rows import Rows

SAME_PLACE = 1e-7  # in the layer's own unit, be it metres or degrees


def replace_rows(layer: Any, rows: Rows | None, only: Collection[str] | None = None) -> None:
    """All its features, or `only` those that came from these features of the user's."""
    request = QgsFeatureRequest().setSubsetOfAttributes([DRAWN_AS], layer.fields())
    if only is None:
        layer.deleteFeatures(layer.allFeatureIds())
    elif only:
        layer.deleteFeatures(
            [one.id() for one in layer.getFeatures(request) if one[DRAWN_AS] in only]
        )
    if rows is None:
        return
    for field in rows.fields:
        if layer.fields().lookupField(field.name()) < 0:
            layer.addAttribute(field)
    if rows.features and not layer.addFeatures(rows.features):
        raise OSError(layer.name())
    if rows.features and only is None and not rows.crs.isValid():
        layer.setCrs(rows.crs)


def carry_over(
    layer: Any, rows: Rows, gone: Collection[str], names: Collection[str], by_shape: dict[str, Any]
) -> None:
    """A pipe that the user has edited keeps what only the design knew of it, in these columns.

    Those that are gone are added to `by_shape`, since an undo may bring them back.
    """
    old = [*layer.getFeatures()] if gone else []
    by_shape |= {shape_key(one[DRAWN_AS]): one for one in old if one[DRAWN_AS] in gone}
    for name in names:
        shared = {plain(one[name]) for one in old}
        for feature in rows.features:
            if (before := by_shape.get(shape_key(feature[DRAWN_AS]))) is not None:
                feature[name] = before[name]
            elif name == "existing" and shared == {1} and len(rows.features) <= len(gone):
                feature[name] = 1  # it was only redrawn


def apply_changes(layers: Mapping[str, Any], changes: Collection[Change]) -> None:
    for change in changes:
        layer, fields = layers[change.role], layers[change.role].fields()
        if change.feature_id is None:
            feature = QgsFeature(fields)
            feature.setGeometry(change.geometry)
            layer.addFeature(feature)
            continue
        if change.geometry is not None:
            layer.changeGeometry(change.feature_id, change.geometry)
        for name, value in change.cells.items():
            layer.changeAttributeValue(change.feature_id, fields.lookupField(name), value)


def _ends(line: Any) -> list[tuple[int, Any]]:
    """Its first and last vertex, each with its number."""
    last = line.constGet().nCoordinates() - 1
    return [(vertex, line.vertexAt(vertex)) for vertex in (0, last)]


def _named_ends(pipes: Any, name: Any) -> Iterator[Any]:
    text = QgsExpression.quotedValue(name)
    for pipe in pipes.getFeatures(f'"from_node" = {text} OR "to_node" = {text}'):
        if pipe.hasGeometry():
            yield _ends(pipe.geometry())[int(pipe["from_node"] != name)][1]


def ends_left_behind(pipes: Any, nodes: Any, moved: Collection[int]) -> list[Change]:
    """Takes the pipes' ends to the nodes that were moved away from them."""
    lines: dict[int, Any] = {}
    for node in (
        one for one in map(nodes.getFeature, moved) if one.isValid() and one.hasGeometry()
    ):
        now = node.geometry().vertexAt(0)
        for was in [
            one for one in _named_ends(pipes, node["id"]) if one.distance(now) > SAME_PLACE
        ]:
            around = QgsRectangle(was.x(), was.y(), was.x(), was.y()).buffered(SAME_PLACE)
            for pipe in pipes.getFeatures(QgsFeatureRequest(around)):
                line = lines.get(pipe.id()) or QgsGeometry(pipe.geometry())
                for vertex, end in _ends(line):
                    if end.distance(was) <= SAME_PLACE:
                        line.moveVertex(now, vertex)
                        lines[pipe.id()] = line
    return [Change("PIPES", feature_id, line, {}) for feature_id, line in lines.items()]


def nodes_left_behind(pipes: Any, nodes: Any, moved: Collection[int]) -> list[Change]:
    """Takes a node to where the ends of all its pipes were moved."""
    changes, shifted = [], [one for one in map(pipes.getFeature, moved) if one.isValid()]
    for name in {one[end] for one in shifted for end in ("from_node", "to_node") if one[end]}:
        ends = [*_named_ends(pipes, name)]
        if ends and all(one.distance(ends[0]) <= SAME_PLACE for one in ends):
            for node in nodes.getFeatures(f'"id" = {QgsExpression.quotedValue(name)}'):
                if node.geometry().vertexAt(0).distance(ends[0]) > SAME_PLACE:
                    changes.append(Change("NODES", node.id(), QgsGeometry(ends[0].clone()), {}))
    return changes

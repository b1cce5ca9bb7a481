"""A run's layers in the project: one group for each job, which the next run replaces."""

from collections.abc import Mapping
from typing import Any

from qgis.core import QgsVectorLayer

from ..processing_provider.qgis_language import in_qgis_language as tr
from .jobs import Job, algorithm

PROPERTY = "vodohin/result"


def is_result(layer: Any) -> bool:
    return bool(layer.customProperty(PROPERTY))


def _group(project: Any, job: Job) -> Any:
    root = project.layerTreeRoot()
    group = next(
        (one for one in root.findGroups(True) if one.customProperty(PROPERTY) == job.key), None
    )
    if group is None:
        group = root.insertGroup(0, tr("{job}: results", job=tr(job.title)))
        group.setCustomProperty(PROPERTY, job.key)
    return group


def replace_results(project: Any, job: Job, paths: Mapping[str, str]) -> dict[str, Any]:
    """Gives the new layers by their outputs' names."""
    group, design, layers = _group(project, job), algorithm(job.design), {}
    earlier = [
        one.id() for one in project.mapLayers().values() if one.customProperty(PROPERTY) == job.key
    ]
    for place, name in enumerate(job.shown):
        layers[name] = layer = QgsVectorLayer(
            paths[name], design.parameterDefinition(name).description()
        )
        layer.setCustomProperty(PROPERTY, job.key)
        node = group.insertLayer(place, project.addMapLayer(layer, False))
        node.setExpanded(name in ("OUTPUT_PIPES", "OUTPUT_NODES"))
        node.setItemVisibilityChecked(name != "OUTPUT_QUARTERS" or "OUTPUT_PARTS" not in job.shown)
    project.removeMapLayers(earlier)
    return layers


def show_only(project: Any, job: Job) -> None:
    """Two networks' labels on one map hide each other."""
    for group in project.layerTreeRoot().findGroups(True):
        if key := group.customProperty(PROPERTY):
            group.setItemVisibilityChecked(key == job.key)

"""The groups in the Layers panel: one to draw in, and one of results for each network."""

from typing import Any

from ..processing_provider.qgis_language import in_qgis_language as tr
from .jobs import JOBS, Job
from .stored import Stored

GROUP, PLAN = "vodohin/group", "plan"


def _groups(project: Any) -> dict[str, Any]:
    return {
        one.customProperty(GROUP) or "": one for one in project.layerTreeRoot().findGroups(True)
    }


def _group(project: Any, key: str, title: str) -> Any:
    """Results lie over the plan, and the plan over the user's other layers."""
    root, groups = project.layerTreeRoot(), _groups(project)
    if key not in groups:
        above = [one for one in root.children() if one.customProperty(GROUP)]
        groups[key] = root.insertGroup(len(above) * (key == PLAN), title)
        groups[key].setCustomProperty(GROUP, key)
    return groups[key]


def _depth(layer: Any) -> int:
    """Points lie over lines, lines over areas, and those over rasters."""
    return int(layer.geometryType()) if hasattr(layer, "geometryType") else 9


def _add(project: Any, group: Any, layer: Any, is_beneath: bool = False) -> Any:
    depths = [_depth(one.layer()) for one in group.findLayers() if one.layer() is not None]
    place = sum(one < _depth(layer) + is_beneath for one in depths)
    node = group.insertLayer(min(place, len(group.children())), project.addMapLayer(layer, False))
    node.setExpanded(False)
    return node


def add_to_plan(project: Any, layer: Any) -> Any:
    return _add(project, _group(project, PLAN, tr("The town: draw and edit here")), layer)


def add_to_results(project: Any, job: Job, layer: Any, is_beneath: bool) -> Any:
    """`is_beneath` the others of its shape."""
    title = tr("{job}: results, read only", job=tr(job.title))
    return _add(project, _group(project, job.key, title), layer, is_beneath)


def set_visible(project: Any, layer_id: str, is_visible: bool) -> None:
    if (node := project.layerTreeRoot().findLayer(layer_id)) is not None:
        node.setItemVisibilityChecked(is_visible)


def show_only(project: Any, stored: Stored) -> None:
    """Two networks' labels on one map hide each other."""
    groups = _groups(project)
    for job in JOBS:
        if job.key in groups:
            groups[job.key].setItemVisibilityChecked(job.key == stored.job)
        for layer_id in stored.of(job.key).design.values():
            set_visible(project, layer_id, job.key == stored.job)

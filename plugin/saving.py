"""What happens to the town when its project is saved."""

from typing import Any

from qgis.core import QgsVectorLayer

from ..processing_provider.qgis_language import in_qgis_language as tr
from .bench import Bench
from .files import copy_beside_project, lies_in_the_profile, own_layers, town_folder


def save_result(bench: Bench, layer: Any, element: Any) -> None:
    """As QGIS writes each layer into the project's file."""
    try:
        for work in bench.works.values():
            if layer.id() in work.kept.results.values():
                work.results.save(layer, element, town_folder(bench.project))
    except OSError as cause:
        bench.said.emit(tr("This cannot be written: {cause}", cause=str(cause)))


def save_town(bench: Bench, is_under_a_new_name: bool = False) -> None:
    """Once the project's file is written. It holds findings and variants that go with the edits.

    Under a new name the town is copied, so that the earlier project stays as it was saved.
    """
    project = bench.project
    try:
        is_elsewhere = is_under_a_new_name or lies_in_the_profile(project)
        if is_elsewhere and own_layers(project) and project.homePath():
            bench.history.forget()
            copy_beside_project(project)
            project.write()
            return
    except OSError as cause:
        bench.said.emit(tr("This cannot be written: {cause}", cause=str(cause)))
    for layer in own_layers(project):
        if (
            isinstance(layer, QgsVectorLayer)
            and layer.isModified()
            and not layer.commitChanges(False)
        ):
            bench.said.emit(
                tr("This cannot be written: {cause}", cause="; ".join(layer.commitErrors()))
            )

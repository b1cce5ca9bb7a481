"""A student's ways in: the assignment's workbook, and a scanned plan."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.offers import described
from .widgets import icon


def add_course_actions(menu: Any, trace_scan: Callable[[], None]) -> None:
    for step in ("blankassignment", "coursework"):
        menu.addAction(icon(step), described(step)[0] + "…", partial(_open_dialog, step))
    menu.addAction(icon("mActionAddRasterLayer.svg"), tr("Trace a scanned plan…"), trace_scan)


def _open_dialog(step: str) -> None:
    from qgis import processing  # only the desktop has it

    processing.execAlgorithmDialog(f"vodohin:{step}")

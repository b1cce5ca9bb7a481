"""Draws result files, topmost first, on the plugin's print layout, as a picture."""

import argparse
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsLayoutExporter, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QSize

from ..plugin.jobs import JOBS
from ..plugin.plan_layout import plan_layout
from ..processing_provider.styles.drawing import style_drawing

DPI = 110


def _open(path: str) -> Any:
    layer = QgsVectorLayer(path, Path(path.split("=")[-1]).stem.capitalize())
    if not layer.isValid():
        raise SystemExit(f"Cannot open {path}")
    return layer


def draw(options: argparse.Namespace) -> None:
    shown, project = [*map(_open, options.layers)], QgsProject.instance()
    under = [*map(_open, filter(None, [options.contours]))]
    for layer in under:
        style_drawing(layer, "contours")
    project.setCrs(shown[0].crs())
    project.addMapLayers([*shown, *under])
    job = next(one for one in JOBS if one.key == options.job)
    layout = plan_layout(project, [*shown, *under], shown, job.title, job.label_key)
    if not QgsLayoutExporter(layout).renderPageToImage(0, QSize(), DPI).save(options.picture):
        raise SystemExit(f"Cannot write {options.picture}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=[one.key for one in JOBS])
    parser.add_argument("picture")
    parser.add_argument("layers", nargs="+")
    parser.add_argument("--contours", help="a line layer to draw faintly underneath")
    application = QgsApplication([], False)
    application.initQgis()
    draw(parser.parse_args())
    QgsProject.instance().clear()
    application.exitQgis()

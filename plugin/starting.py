"""Ways to begin: empty layers to draw in, or the example town."""

import shutil
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsRasterLayer,
    QgsTolerance,
    QgsVectorLayer,
)
from qgis.gui import QgsFileWidget, QgsProjectionSelectionWidget
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLabel

from ..processing_provider.blank_layers import write_blank_layers
from ..processing_provider.compat import snap_to_vertices_and_segments
from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.styles.drawing import style_drawing

EXAMPLES = Path(__file__).parents[1] / "examples"
SNAP_PIXELS = 12


def new_folder(project: Any, name: str) -> Path:
    """Beside a saved project, or else in the user's profile; one that is not yet there."""
    home = Path(project.homePath() or QgsApplication.qgisSettingsDirPath()) / "vodohin"
    numbers = [one.name.rpartition("-")[2] for one in home.glob(f"{name}-*")]
    folder = home / f"{name}-{max((int(one) for one in numbers if one.isdecimal()), default=0) + 1}"
    folder.mkdir(parents=True)
    return folder


def _add(project: Any, title: str, layers: list[Any]) -> None:
    if not project.mapLayers():
        project.setCrs(layers[0].crs())
    group = project.layerTreeRoot().insertGroup(0, title)
    for layer in project.addMapLayers(layers, False):
        group.addLayer(layer).setExpanded(False)
    snapping = project.snappingConfig()
    snapping.setEnabled(True)
    snap_to_vertices_and_segments(snapping)
    snapping.setTolerance(SNAP_PIXELS)
    snapping.setUnits(QgsTolerance.UnitType.Pixels)
    project.setSnappingConfig(snapping)
    project.setTopologicalEditing(True)


def add_example(project: Any) -> list[Any]:
    """From a copy, which the user may edit."""
    folder, layers = new_folder(project, "example"), []
    for name in ("town.gpkg", "dem.tif"):
        shutil.copyfile(EXAMPLES / name, folder / name)
    titles = {
        "sources": tr("Sources"),
        "outfalls": tr("Outfalls"),
        "consumers": tr("Large consumers"),
        "mains": tr("Water mains"),
        "streets": tr("Streets"),
        "contours": tr("Contours"),
        "quarters": tr("Quarters"),
    }
    for name, title in titles.items():
        layers.append(QgsVectorLayer(f"{folder / 'town.gpkg'}|layername={name}", title))
        style_drawing(layers[-1], "pipes" if name == "mains" else name)
    layers.append(QgsRasterLayer(str(folder / "dem.tif"), tr("Elevation raster (DEM)")))
    _add(project, tr("Example town"), layers)
    project.layerTreeRoot().findLayer(layers[-1]).setItemVisibilityChecked(False)
    return layers


def add_blank_layers(project: Any, path: Path, crs: Any) -> None:
    _add(project, path.stem, write_blank_layers(path, crs))


class NewTownDialog(QDialog):
    def __init__(self, project: Any, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("New town"))
        self.file, self.crs = QgsFileWidget(), QgsProjectionSelectionWidget()
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.file.setFilter("GeoPackage (*.gpkg)")
        self.file.setConfirmOverwrite(False)
        self.crs.setCrs(
            project.crs() if project.crs().isValid() else QgsCoordinateReferenceSystem("EPSG:3857")
        )
        kinds = QDialogButtonBox.StandardButton
        self._buttons, self._hint = QDialogButtonBox(kinds.Ok | kinds.Cancel), QLabel()
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.file.fileChanged.connect(self._check)
        form = QFormLayout(self)
        form.addRow(tr("New GeoPackage"), self.file)
        form.addRow(tr("Its CRS"), self.crs)
        form.addRow(self._hint)
        form.addRow(self._buttons)
        self.setMinimumWidth(480)
        self._check()

    @property
    def path(self) -> Path:
        return Path(self.file.filePath().removesuffix(".gpkg") + ".gpkg")

    def _check(self) -> None:
        is_taken = self.path.exists()
        usual = tr("Any CRS will do: lengths are measured in true metres.")
        self._hint.setText(tr("That file exists. Choose a new name.") if is_taken else usual)
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(
            self.path.is_absolute() and not is_taken
        )

"""The folder of the town's own files: beside a saved project, and until then in the profile."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsVectorLayer, QgsVectorLayerUtils

OWN = "vodohin/own"  # marks the layers whose files the dock made
PARENT = "vodohin"


def own_layers(project: Any) -> list[Any]:
    return [
        one for one in project.mapLayers().values() if one.customProperty(OWN) and one.isValid()
    ]


def file_of(layer: Any) -> Path:
    return Path(layer.source().partition("|")[0])


def _new_folder(home: Path) -> Path:
    numbers = [one.name.rpartition("-")[2] for one in (home / PARENT).glob("town-*")]
    last = max((int(one) for one in numbers if one.isdecimal()), default=0)
    (folder := home / PARENT / f"town-{last + 1}").mkdir(parents=True)
    return folder


def _profile() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath())


def town_folder(project: Any) -> Path:
    """It is made if there is none."""
    for layer in own_layers(project):
        return file_of(layer).parent
    try:
        return _new_folder(Path(project.homePath() or _profile()))
    except OSError:  # the project lies where nothing may be written
        return _new_folder(_profile())


def free_file(folder: Path, stem: str, suffix: str = ".gpkg") -> Path:
    names = (f"{stem}{f'-{count}' * (count > 1)}{suffix}" for count in range(1, 10_000))
    return next(folder / name for name in names if not (folder / name).exists())


def lies_in_the_profile(project: Any) -> bool:
    """As a town does that was begun before its project was saved."""
    folders = [file_of(one).parent for one in own_layers(project)[:1]]
    return any(
        one.parent.resolve() == (_profile() / PARENT).resolve()
        and one.parents[1] != Path(project.homePath())
        for one in folders
    )


def copy_beside_project(project: Any) -> None:
    """The layers then use the copy, which has their unsaved edits too. Raises OSError."""
    layers = own_layers(project)
    old, new = file_of(layers[0]).parent, _new_folder(Path(project.homePath()))
    for file in old.iterdir():
        if file.suffix == ".gpkg":  # some of an open one is in files beside it
            with (
                closing(sqlite3.connect(file)) as source,
                closing(sqlite3.connect(new / file.name)) as copy,
            ):
                source.backup(copy)
        elif file.suffix == ".tif":
            shutil.copyfile(file, new / file.name)
    moved = {
        one: "".join([str(new / file_of(one).name), *one.source().partition("|")[1:]])
        for one in layers
    }
    for layer in (one for one in layers if isinstance(one, QgsVectorLayer) and one.isModified()):
        _write_edits(layer, moved[layer])
    for layer, path in moved.items():
        crs = layer.crs()
        if isinstance(layer, QgsVectorLayer) and layer.isEditable():
            layer.rollBack()
        layer.setDataSource(path, layer.name(), layer.providerType())
        layer.setCrs(crs)


def _write_edits(layer: Any, source: str) -> None:
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    copy = QgsVectorLayer(source, "", "ogr", options)
    provider = copy.dataProvider()
    provider.addAttributes(
        [one for one in layer.fields() if copy.fields().lookupField(one.name()) < 0]
    )
    copy.updateFields()
    features = QgsVectorLayerUtils.makeFeaturesCompatible([*layer.getFeatures()], copy)
    for feature in features:
        for column in provider.pkAttributeIndexes():
            feature.setAttribute(column, None)
    if not (provider.deleteFeatures(copy.allFeatureIds()) and provider.addFeatures(features)[0]):
        raise OSError(source)

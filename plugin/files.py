"""The folder of the town's own files: beside a saved project, and until then in the profile."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsVectorLayer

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


def free_file(folder: Path, stem: str) -> Path:
    names = (f"{stem}{f'-{count}' * (count > 1)}.gpkg" for count in range(1, 10_000))
    return next(folder / name for name in names if not (folder / name).exists())


def move_beside_project(project: Any) -> bool:
    """Of a town that was begun before its project was saved. Tells whether it was moved."""
    layers, home = own_layers(project), project.homePath()
    if not (layers and home) or any(
        isinstance(one, QgsVectorLayer) and one.isModified() for one in layers
    ):
        return False
    old = file_of(layers[0]).parent
    if old.parent.resolve() != (_profile() / PARENT).resolve() or old.parents[1] == Path(home):
        return False
    new = _new_folder(Path(home))
    for file in old.iterdir():
        if file.suffix == ".gpkg":  # some of an open one is in files beside it
            with (
                closing(sqlite3.connect(file)) as source,
                closing(sqlite3.connect(new / file.name)) as copy,
            ):
                source.backup(copy)
        elif file.suffix == ".tif":
            shutil.copyfile(file, new / file.name)
    for layer in layers:
        crs, table = layer.crs(), layer.source().partition("|")
        if isinstance(layer, QgsVectorLayer) and layer.isEditable():
            layer.rollBack()
        moved = "".join([str(new / file_of(layer).name), *table[1:]])
        layer.setDataSource(moved, layer.name(), layer.providerType())
        layer.setCrs(crs)
    return True

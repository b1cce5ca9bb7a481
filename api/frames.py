"""Between pandas frames and the engine's features and tables."""

import re
import sqlite3
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas
import pyogrio

from ..engine.base.journal import Journal, fatal
from ..engine.base.language import tr
from ..engine.base.table import MIDNIGHT, Table, columns_of, is_blank
from ..engine.reading.features import Features, passed_cells
from ..engine.reading.formula_cells import TEXT_TABLES, guarded
from ..engine.reading.provenance import NOTE_COLUMN, is_tracked, write_notes
from ..engine.reading.shapefile_text import with_mended_text
from ..engine.reading.table_files import WORKBOOKS
from ..engine.steps.interface import Sink
from ..engine.steps.layers import Layers
from .projector import stated_crs

SUBSET = "|subset="
READ_ERRORS = (
    UnicodeDecodeError,
    pyogrio.errors.DataSourceError,
    pyogrio.errors.DataLayerError,
    OSError,
)

UNREADABLE_LAYER = fatal(
    "unreadable_layer", "{feature} cannot be read: {cause}. Check its path and its layer's name."
)
WHICH_LAYER = fatal(
    "which_layer", "{feature} holds several layers. Add '|layername=' and one of: {known}."
)


def split_source(source: str | Path) -> tuple[Path, str]:
    """From 'town.gpkg|layername=pipes', as QGIS writes it."""
    path, _, name = str(source).partition(SUBSET)[0].partition("|layername=")
    return Path(path), name


def _in_its_encoding(read: Callable[..., Any], path: Path, **options: Any) -> Any:
    """A MapInfo file may state no encoding, and is then most likely in Windows' Cyrillic."""
    try:
        return read(path, **options)
    except UnicodeDecodeError:
        return read(path, encoding="cp1251", **options)


def count_in(source: str | Path, journal: Journal) -> int:
    path, name = split_source(source)
    try:
        names = [one for one, _ in pyogrio.list_layers(path) if one != "layer_styles"]
        if not name and len(names) > 1:
            raise journal.failure(WHICH_LAYER, str(path), known=", ".join(names))
        return int(_in_its_encoding(pyogrio.read_info, path, layer=name or 0)["features"])
    except READ_ERRORS as cause:
        raise journal.failure(UNREADABLE_LAYER, str(source), cause=str(cause)) from cause


def features_in(source: Any, journal: Journal) -> Features:
    if isinstance(source, pandas.DataFrame):
        return _features(source, tr("Table"), np.arange(1, len(source) + 1))
    path, name = split_source(source)
    count_in(source, journal)
    options = {"layer": name or 0, "where": str(source).partition(SUBSET)[2] or None}
    try:
        frame = _in_its_encoding(pyogrio.read_dataframe, path, fid_as_index=True, **options)
    except (*READ_ERRORS, ValueError) as cause:
        raise journal.failure(UNREADABLE_LAYER, str(source), cause=str(cause)) from cause
    features = _features(frame, name or path.stem, frame.index.to_numpy())
    features = replace(features, file=path if path.is_file() else None)
    return with_mended_text(features, path, journal) if path.suffix.lower() == ".shp" else features


def _features(frame: Any, name: str, ids: np.ndarray) -> Features:
    geometry, crs = np.full(len(frame), None), None
    if isinstance(frame, geopandas.GeoDataFrame):
        geometry, crs = np.asarray(frame.geometry.values, object), stated_crs(frame.crs)
        frame = pandas.DataFrame(frame.drop(columns=frame.geometry.name))
    cells = {str(column): _cells(values) for column, values in frame.items()}
    return Features(name, crs, geometry, ids, cells, dict(zip(cells, frame.dtypes, strict=True)))


def _cells(values: Any) -> Sequence[Any]:
    is_null = values.isna().to_numpy()
    if is_null.all():
        return [None] * len(values)
    cells = values.to_numpy(object, copy=True)
    cells[is_null] = None
    return list(cells.tolist())


def matching(features: Features, condition: str) -> list[int]:
    """The condition is SQL, which QGIS's simple expressions also are."""
    known = {name.casefold() for name in features.cells}
    for name in re.findall(r'"([^"]*)"', re.sub("'[^']*'", "", condition)):
        if name.casefold() not in known:  # SQLite would take it for a text
            raise ValueError(tr("there is no column '{name}'", name=name))
    frame = pandas.DataFrame(features.cells, index=pandas.Index(features.ids, name="_id"))
    with closing(sqlite3.connect(":memory:")) as base:
        frame.to_sql("features", base)
        try:
            return [one for (one,) in base.execute(f"SELECT _id FROM features WHERE {condition}")]
        except sqlite3.Error as cause:
            raise ValueError(cause) from cause


def frame_of(table: Table, sink: Sink, layers: Layers) -> Any:
    columns: dict[str, Any] = {}
    for name, column in columns_of(type(table)).items():
        values = getattr(table, name)
        if column.type == "text":
            cells, filled = np.full(len(values), None), ~is_blank(values)
            cells[filled] = values[filled]
            columns[name] = pandas.Series(cells, dtype=object, copy=False)
        elif column.type == "time":
            columns[name] = MIDNIGHT + pandas.to_timedelta(values, unit="h").round("s")
        elif column.type == "flag":
            whole = np.nan_to_num(values).astype(np.int32)
            columns[name] = pandas.arrays.IntegerArray(whole, np.isnan(values))
        else:
            columns[name] = values.copy()
    for _, name, theirs in passed_cells(table, layers.features.get(sink.table), layers.renames):
        columns[name] = pandas.Series(theirs).convert_dtypes()
    if is_tracked(type(table)):
        columns[NOTE_COLUMN] = pandas.Series(write_notes(table), dtype=object)
    if sink.geometry == "none":
        return pandas.DataFrame(columns)
    geometry = geopandas.GeoSeries(layers.frame.from_metres(table.geometry), crs=layers.frame.crs)
    return geopandas.GeoDataFrame(columns, geometry=geometry)


def write_frame(frame: Any, file: Path) -> None:
    if file.suffix.lower() in TEXT_TABLES + WORKBOOKS:
        frame = pandas.DataFrame(frame.drop(columns="geometry", errors="ignore"))
    if file.suffix.lower() in TEXT_TABLES:
        for name in frame.select_dtypes(["object", "string"]):
            frame[name] = frame[name].map(guarded)
    try:
        pyogrio.write_dataframe(frame, file)
    except (*READ_ERRORS, RuntimeError, ValueError) as cause:
        raise OSError(str(cause)) from cause

"""Layers and runs in the Python package, where there is no QGIS."""

from dataclasses import dataclass
from pathlib import Path

import geopandas
import pandas
import rasterio
import shapely
from rasterio.transform import Affine

from vodohin.api import calls
from vodohin.engine.base.journal import CancelledError, DesignError

Refused = (DesignError, CancelledError)


@dataclass
class Layer:
    """A frame that a test can edit in place."""

    frame: pandas.DataFrame


def _frame(table, crs):
    cells = pandas.DataFrame(table, dtype=object).drop(columns="shape", errors="ignore")
    return geopandas.GeoDataFrame(cells, geometry=[row["shape"] for row in table], crs=crs)


def layer_of(kind, pairs, crs):
    table = [values | {"shape": shapely.from_wkt(shape)} for shape, values in pairs]
    return Layer(_frame(table, crs.removeprefix("PROJ:") or None))


def write_raster(path, heights, transform, crs, nodata, kind, band):
    size = {"height": heights.shape[0], "width": heights.shape[1], "count": 1, "dtype": kind}
    place = {"crs": crs.removeprefix("PROJ:") or None, "transform": Affine.from_gdal(*transform)}
    with rasterio.open(path, "w", driver="GTiff", nodata=nodata, **size, **place) as dataset:
        dataset.write(heights.astype(kind), 1)
        for name, value in band.items():
            setattr(dataset, name.lower().removesuffix("type") + "s", [value])


def rows(source):
    if isinstance(source, Layer):
        frame = source.frame
    else:
        path, _, name = str(source).partition("|layername=")
        frame = geopandas.read_file(path, layer=name or 0)
    cells = pandas.DataFrame(frame).rename(columns={"geometry": "shape"}).astype(object)
    return [{"shape": None} | row for row in cells.where(cells.notna(), None).to_dict("records")]


def _replace_rows(target, table):
    target.frame = _frame(table, target.frame.crs)


def edit(target, feature_id, **values):
    table = rows(target)
    if "shape" in values:
        values["shape"] = shapely.from_wkt(values["shape"])
    next(row for row in table if row["id"] == feature_id).update(values)
    _replace_rows(target, table)


def delete(target, feature_id):
    assert feature_id in list(target.frame["id"])
    target.frame = target.frame[target.frame["id"] != feature_id]


def draw(target, shape, **values):
    _replace_rows(target, [*rows(target), values | {"shape": shape}])


def drop_column(target, name):
    target.frame = target.frame.drop(columns=name)


class Watcher:
    """Keeps the progress that it is shown, and interrupts once that passes `cancel_at`."""

    def __init__(self, cancel_at=101):
        self.shown, self.lines, self._cancel_at = [], [], cancel_at

    def __call__(self, share, _):
        self.shown.append(100 * share)
        if 100 * share > self._cancel_at:
            raise CancelledError("Cancelled")

    def textLog(self):
        return "\n".join(self.lines)


def _unwrapped(value):
    if isinstance(value, list):
        return [*map(_unwrapped, value)]
    return value.frame if isinstance(value, Layer) else value


def outputs_of(name, feedback, parameters):
    """Layers that are not sent to a file come back in memory."""
    step = calls.STEPS[name]
    given = dict.fromkeys((one.name for one in step.sinks), True) | parameters
    arguments = {key.lower(): _unwrapped(value) for key, value in given.items()}
    result = calls.function_of(step)(**arguments, progress=feedback)
    if feedback:
        feedback.lines += [*(line for _, line in result.log), result.summary]
    values = {}
    for key in (one.name for one in step.outputs() if hasattr(result, one.name.lower())):
        value = getattr(result, key.lower())
        if isinstance(given.get(key), str | Path):
            value = str(given[key])
        values[key] = Layer(value) if isinstance(value, pandas.DataFrame) else value
    return values

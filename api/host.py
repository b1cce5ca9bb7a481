"""One call's arguments, as the engine asks for them."""

import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from python_calamine import CalamineError, CalamineWorkbook
from rasterio.enums import ColorInterp
from rasterio.windows import Window

from ..engine.base.arrays import Floats
from ..engine.base.cells import folded
from ..engine.base.journal import Journal, fatal
from ..engine.base.language import ENGLISH, tr
from ..engine.base.settings import Setting
from ..engine.base.staging import File
from ..engine.plan.rasters import UNREADABLE_DEM, Raster
from ..engine.reading.features import Features
from ..engine.reading.sheets import Sheet
from ..engine.reading.table_files import is_table_file
from ..engine.steps import interface as io
from ..engine.steps.host import NOT_LAYERS, Host
from . import frames
from .projector import ProjProjector, stated_crs

_POSITION = re.compile(r"\s*(\S+?)\s*,\s*([^\s\[]+)\s*(?:\[(.+)\])?\s*")

BAD_ARGUMENT = fatal("bad_setting", "{feature} is '{value}', but needs {expected}. Correct it.")


class PandasHost(Host):
    """`arguments` are by their names in Processing. `opened` closes the files that this opens."""

    def __init__(self, arguments: Mapping[str, Any], opened: ExitStack, journal: Journal) -> None:
        self._arguments, self._opened, self._journal = arguments, opened, journal
        self.projector = ProjProjector()

    def is_given(self, name: str) -> bool:
        value = self._arguments.get(name)
        return value is not None and not (isinstance(value, str) and not value)

    def language(self) -> str:
        return ENGLISH

    def _refused(self, name: str, expected: str) -> Exception:
        return self._journal.failure(
            BAD_ARGUMENT, name, value=str(self._arguments[name]), expected=expected
        )

    def setting(self, name: str, spec: Setting) -> Any:
        if not self.is_given(name):
            return None
        value = self._arguments[name]
        if spec.options:
            known = {str(place): one for place, one in enumerate(spec.choices)}
            known |= {one.key: one for one in spec.options}
            if folded(str(value)) not in known:
                raise self._refused(
                    name, tr("one of {options}", options=", ".join(one.key for one in spec.options))
                )
            return known[folded(str(value))]
        if spec.is_switch:
            if value not in (True, False):
                raise self._refused(name, tr("1 or 0"))
            return bool(value)
        if not isinstance(value, int | float | np.number) or (spec.whole and float(value) % 1):
            raise self._refused(name, tr("a whole number") if spec.whole else tr("a number"))
        return int(value) if spec.whole else float(value)

    def text(self, item: io.Input) -> str:
        return str(self._arguments[item.name])

    def crs(self, item: io.Input) -> Any:
        try:
            return stated_crs(self._arguments[item.name])
        except RuntimeError:
            raise self._refused(item.name, "EPSG:32636") from None

    def position(self, item: io.Input) -> tuple[Floats, Any]:
        value = self._arguments[item.name]
        try:
            if isinstance(value, str) and (match := _POSITION.fullmatch(value)):
                crs = match[3] and match[3].removeprefix("PROJ:")  # as QGIS writes one
                return np.array(match.groups()[:2], float), stated_crs(crs)
            xy = shapely.get_coordinates(value) if isinstance(value, shapely.Point) else value
            return np.array(xy, float).reshape(2), None
        except (ValueError, TypeError, RuntimeError):
            raise self._refused(item.name, "x,y [EPSG:4326]") from None

    def table_file(self, item: io.Input) -> str:
        value = self._arguments[item.name]
        return str(value) if isinstance(value, str | Path) and is_table_file(str(value)) else ""

    def sheets(self, path: str) -> list[Sheet]:
        try:
            book = CalamineWorkbook.from_path(path)
            found = map(book.get_sheet_by_name, book.sheet_names)
            name = Path(path).name
            return [Sheet(name, one.to_python(skip_empty_area=False), one.name) for one in found]
        except (OSError, CalamineError):
            return []

    def layer(self, item: io.Input) -> Any:
        return self._arguments[item.name]

    def layers(self, item: io.Input) -> list[tuple[str, Any]]:
        """A mapping gives them their names."""
        given = self._arguments[item.name]
        if isinstance(given, Mapping):
            return [*given.items()]
        return [
            (Path(one).stem if isinstance(one, str | Path) else str(place), one)
            for place, one in enumerate(given, 1)
        ]

    def count(self, layer: Any) -> int:
        return (
            frames.count_in(layer, self._journal) if isinstance(layer, str | Path) else len(layer)
        )

    def features(self, layer: Any) -> Features:
        return frames.features_in(layer, self._journal)

    def matching(self, layer: Any, condition: str) -> list[int]:
        return frames.matching(self.features(layer), condition)

    def raster(self, layer: Any) -> Raster:
        try:
            dataset = (
                self._opened.enter_context(rasterio.open(layer))
                if isinstance(layer, str | Path)
                else layer
            )
        except OSError as cause:
            raise self._journal.failure(UNREADABLE_DEM, str(layer)) from cause

        def read(column: int, row: int, width: int, height: int) -> Floats:
            cells = dataset.read(1, window=Window(column, row, width, height), masked=True)
            return np.asarray(cells.astype(float).filled(np.nan))

        crs = stated_crs(dataset.crs and dataset.crs.to_wkt())
        upward = [
            axis.unit_name for axis in (crs.axis_info if crs else ()) if axis.direction == "up"
        ]
        return Raster(
            Path(dataset.name).stem,
            crs,
            dataset.width,
            dataset.height,
            dataset.transform.to_gdal(),
            read,
            dataset.scales[0],
            dataset.offsets[0],
            dataset.units[0] or "".join(upward),
            dataset.dtypes[0] == "uint8",
            dataset.colorinterp[0] in (ColorInterp.red, ColorInterp.palette),
        )

    def input_files(self, inputs: Sequence[io.Input]) -> list[File]:
        given = [self._arguments.get(item.name) for item in inputs if item.kind not in NOT_LAYERS]
        each = [
            one
            for value in given
            for one in (value if isinstance(value, list | tuple) else [value])
        ]
        paths = [one.name if isinstance(one, rasterio.DatasetReader) else one for one in each]
        return [
            (frames.split_source(one)[0].resolve(), "")
            for one in paths
            if isinstance(one, str | Path)
        ]

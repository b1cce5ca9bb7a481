"""One step run on snapshots, with what it made ready for the next step or for a layer."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...engine.base.journal import Journal
from ...engine.base.language import speaking
from ...engine.base.table import Table
from ...engine.norms.in_force import following
from ...engine.plan.lines import marker_on
from ...engine.reading.features import Features
from ...engine.steps import interface as io
from ...engine.steps.algorithms import ALGORITHMS
from ...engine.steps.in_force import EVERY_SETTING
from ...engine.steps.reader import Reader
from ...engine.steps.step import Made, Step
from ..features_out import Content, content_of
from ..projector import stated_crs
from ..qgis_language import qgis_language
from .snapshots import SnapshotHost, Values

STEPS: dict[str, type[Step]] = {one.key: one for one in ALGORITHMS}
NETWORK = {one.name: "" for one in (io.OUTPUT_PIPES, io.OUTPUT_NODES)}


@dataclass(frozen=True)
class Given:
    """All the town's layers and settings. Each step takes those that it offers."""

    values: Values
    forgotten: frozenset[str]  # what the network may remember, but the user has taken away
    transforms: Any

    def with_values(self, values: Values) -> "Given":
        return Given({**self.values, **values}, self.forgotten, self.transforms)

    def reader(self, step: Step, journal: Journal) -> Reader:
        inputs, settings = (*step.inputs, *step.other_inputs()), step.offered_settings()
        offered = {*(one.name for one in inputs), *settings}
        values = {name: one for name, one in self.values.items() if name in offered}
        stored = {*(one.name for one in (*step.stores, io.NORMS, io.PRICES)), *settings}
        values[io.FORGET.name] = " ".join(self.forgotten & stored - {"LANGUAGE", EVERY_SETTING})
        return step.reader(SnapshotHost(values, self.transforms, journal), journal)


@dataclass(frozen=True)
class Plan:
    """What a run has read, which is needed to write any of its tables."""

    read: Reader

    @contextmanager
    def in_force(self) -> Iterator[Journal]:
        """For later work under the run's own norm, whose findings are not the run's."""
        with following(self.read.in_force.norm), speaking(qgis_language()):
            yield Journal()

    @property
    def crs(self) -> Any:
        return self.read.layers.frame.crs

    def content(self, table: Table, geometry: str) -> Content:
        layers = self.read.layers
        source = layers.features.get(type(table))
        return content_of(table, geometry, layers.frame, source, layers.renames, Journal())

    def features(self, table: Table) -> Features:
        """As the next step would read it from a layer."""
        content = self.content(table, "none")
        cells = dict(zip(content.fields.names(), content.columns, strict=True))
        geometry, types = shapely.from_wkb(content.wkb), {one.name(): one for one in content.fields}
        return Features(
            table.layer_name, self.crs, geometry, np.arange(len(table)), dict(cells), types
        )

    def in_metres(self, point: Any, crs: Any) -> np.ndarray:
        frame, place = self.read.layers.frame, shapely.points([(point.x(), point.y())])
        own = frame.crs if frame.is_local else stated_crs(crs) or frame.crs
        return shapely.get_coordinates(frame.to_metres(frame.name, place, own))[0]

    def on_the_map(self, geometry: Any) -> np.ndarray:
        return self.read.layers.frame.from_metres(np.array(geometry, object))

    def places(self, geometry: list[Any]) -> list[tuple[float, float] | None]:
        points = self.on_the_map(marker_on(np.array(geometry, object)))
        return [None if one is None or one.is_empty else (one.x, one.y) for one in points]


@dataclass(frozen=True)
class Ran(Plan):
    made: Made

    @property
    def network(self) -> dict[str, Features]:
        return {
            name.removeprefix("OUTPUT_"): self.features(self.made.tables[name]) for name in NETWORK
        }

    @property
    def lines(self) -> list[str]:
        """The summary, without its count of findings."""
        return str(self.made.values[io.SUMMARY.name]).splitlines()[:-1]


def run(step: Step, given: Given, wanted: Mapping[str, str], journal: Journal) -> Ran:
    read = given.reader(step, journal)
    with speaking(
        read.language() if wanted.keys() & {one.name for one in step.documents} else qgis_language()
    ):
        return Ran(read, step.run(read, wanted, journal))

"""A network in QGIS's layers that is kept open, and follows the edits of single cells and lines."""

from typing import Any

import numpy as np
import shapely
from qgis.core import QgsProcessingContext

from ..engine.base.journal import DesignError, Journal
from ..engine.base.language import speaking
from ..engine.norms.in_force import following
from ..engine.steps.opening import Opening
from ..engine.water.summary.design import edited_lines
from .algorithm import Algorithm
from .compat import plain
from .host import QgisHost
from .qgis_language import qgis_language


class OpenLayers:
    """It opens when first asked, and again after any edit that it cannot follow."""

    def __init__(self, pipes: Any, nodes: Any, project: Any) -> None:
        self._pipes, self._nodes, self._project = pipes, nodes, project
        self._step: Opening | None = None
        self.openings = 0

    def close(self) -> None:
        self._step = None

    def lines(self) -> tuple[bool, list[str]]:
        """Whether the peak hour holds with the layers as they are now; and that in words."""
        with speaking(qgis_language()):
            try:
                return edited_lines(self._opened().network)
            except DesignError as cause:
                return False, str(cause).splitlines()

    def _opened(self) -> Opening:
        if self._step is None:
            step, journal, context = Opening(), Journal(), QgsProcessingContext()
            context.setProject(self._project)
            algorithm, given = Algorithm(step), {"PIPES": self._pipes, "NODES": self._nodes}
            algorithm.initAlgorithm()
            read = step.reader(QgisHost(algorithm, given, context, journal), journal)
            step.open(read, journal)
            self._step, self._frame, self.openings = step, read.layers.frame, self.openings + 1
        return self._step

    def change_cell(self, layer: Any, feature_id: int, column: str, value: Any) -> None:
        if self._step is None or (name := self._name(layer, feature_id)) is None:
            return self.close()
        network, cell = self._step.network, plain(value)
        if layer is self._pipes and column == "status":
            return self._follow(network.set_status, name, cell)
        if layer is self._pipes and column == "dn_mm" and cell is not None:
            pipes = network.as_opened.pipes
            if not pipes.is_own("inner_mm")[
                pipes.origin == feature_id
            ].any():  # it may have to stay
                return self._follow(network.set_size, name, cell)
        if layer is self._nodes and column in ("demand_ls", "conc_ls"):
            return self._follow(network.set_draw, name, column, cell)
        return self.close()

    def change_shape(self, layer: Any, feature_id: int, geometry: Any) -> None:
        if self._step is None or (name := self._name(layer, feature_id)) is None:
            return self.close()
        shape, frame = shapely.from_wkb(bytes(geometry.asWkb()), on_invalid="ignore"), self._frame
        if layer is not self._pipes or not isinstance(shape, shapely.LineString):
            return self.close()
        network = self._step.network
        return self._follow(
            lambda: network.reshape(
                name,
                shapely.get_coordinates(frame.to_metres(frame.name, np.array([shape]), frame.crs)),
            )
        )

    def _name(self, layer: Any, feature_id: int) -> str | None:
        """None unless the feature is just one row of the network."""
        if self._step is None:
            return None
        network = self._step.network.as_opened
        table = network.pipes if layer is self._pipes else network.nodes
        ids = table.id[table.origin == feature_id]
        return str(ids[0]) if len(ids) == 1 else None

    def _follow(self, change: Any, *values: Any) -> None:
        try:
            with following(self._opened().norm):
                change(*values)
        except DesignError:  # reading the layers will tell what it means, or what is wrong
            self.close()

"""The package's open network: edit it, and read the new flows and heads at once."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import shapely

from ..engine.base.arrays import Floats
from ..engine.base.journal import DesignError, Journal, fatal
from ..engine.base.language import speaking
from ..engine.base.process import rare_collections
from ..engine.norms.in_force import following
from ..engine.steps.opening import Opening
from ..engine.steps.step import log_of
from .signatures import check_names

if TYPE_CHECKING:
    from pandas import Series

    from .functions import Network

NO_PLACE = fatal(
    "bad_place", "The new place of {feature} is not on the plan. Give numbers x and y in {crs}."
)


class OpenNetwork:
    """A sized water network that stays in memory, and solves its peak hour after each edit.

    Give `pipes` and `nodes`, such as a result's `network`; or give an EPANET model as `input`,
    perhaps with its `crs` and `encoding`. The settings stored with the network hold, and those of
    friction, pressure-driven demand and required heads may be given too.

    Pipes and nodes are named by their ids, and places are in the layers' CRS. An edit that cannot
    be made raises DesignError and changes nothing. So does one that would join pipes. The layers
    that were given are never changed.

        town = vodohin.OpenNetwork(**design.network)
        town.set_size("1-2", dn_mm=400)
        print(town.free_m.min())
        vodohin.checkfire(**town.network)
    """

    def __init__(self, **arguments: Any) -> None:
        from pandas import Index  # late, so that help does not wait for pandas

        from .host import PandasHost

        step, journal = Opening(), Journal()
        known = [one.name for one in step.inputs + step.other_inputs()]
        check_names(
            step.key, [one.lower() for one in (*known, *step.offered_settings())], arguments
        )
        given = {name.upper(): value for name, value in arguments.items() if value is not None}
        if ("INPUT" in given) == bool({"PIPES", "NODES"} & given.keys()):
            raise TypeError("OpenNetwork() needs either pipes and nodes, or input.")
        with rare_collections, ExitStack() as opened:
            read = step.reader(PandasHost(given, opened, journal), journal)
            self._language = read.language()
            with speaking(self._language):
                step.open(read, journal)
                lines = log_of(read, journal)
        self.log: list[tuple[str, str]] = [(severity.value, line) for severity, line in lines]
        """What was read and found when the network was opened."""
        self._step, self._layers, network = step, read.layers, step.network.as_opened
        self._pipe_ids, self._node_ids = (
            Index(one.id, name="id") for one in (network.pipes, network.nodes)
        )

    def set_size(
        self, pipe: str, dn_mm: float | None = None, inner_mm: float | None = None
    ) -> None:
        """A size alone takes its bore from the catalogue. Later designs keep this size."""
        if dn_mm is None and inner_mm is None:
            raise TypeError("set_size() needs dn_mm or inner_mm.")
        self._edit(self._step.network.set_size, pipe, dn_mm, inner_mm)

    def set_status(self, pipe: str, status: Literal["open", "closed", "full", "standby"]) -> None:
        """Of a pipe, a pump or a valve, as in the column `status`."""
        self._edit(self._step.network.set_status, pipe, status)

    def set_draw(self, node: str, demand_ls: float) -> None:
        """The node's whole draw, in l/s."""
        self._edit(self._step.network.set_draw, node, "demand_ls", demand_ls)

    def reshape(self, pipe: str, line: shapely.LineString | Sequence[Sequence[float]]) -> None:
        """Another line between the same two nodes. A stated length stays as it is."""
        self._edit(self._step.network.reshape, pipe, self._in_metres(pipe, line))

    def move(self, node: str, x: float, y: float, elev_m: float | None = None) -> None:
        """Its pipes' ends go with it. Its ground stays as it is unless `elev_m` is given."""
        self._edit(self._step.network.move, node, self._in_metres(node, [(x, y)])[0], elev_m)

    @property
    def flow_ls(self) -> "Series":
        """By pipe; positive from its from_node to its to_node, and NaN where no source reaches."""
        return self._series("flow_ls", self._pipe_ids)

    @property
    def v_ms(self) -> "Series":
        """By pipe: its velocity."""
        return self._series("v_ms", self._pipe_ids)

    @property
    def head_m(self) -> "Series":
        """By node. A source with no stated head is given what its dictating node needs."""
        return self._series("head_m", self._node_ids)

    @property
    def free_m(self) -> "Series":
        """By node: its head above the ground."""
        return self._series("free_m", self._node_ids)

    @property
    def excess_m(self) -> "Series":
        """By node: its head over what it needs; negative for a shortfall."""
        return self._series("excess_m", self._node_ids)

    @property
    def unserved_ls(self) -> float:
        """The demand that gets no water. The heads of such nodes are NaN."""
        return self._step.network.answer.unserved_ls

    @property
    def network(self) -> "Network":
        """The edited pipes and nodes with their results, as the arguments of any other step."""
        from .frames import frame_of

        with speaking(self._language), following(self._step.norm):
            tables = self._step.tables()
        pipes, nodes = (frame_of(table, sink, self._layers) for sink, table in tables.items())
        return {"pipes": pipes, "nodes": nodes}

    def _edit(self, change: Callable[..., None], *values: Any) -> None:
        with speaking(self._language), following(self._step.norm):
            change(*values)

    def _in_metres(self, name: str, places: Any) -> Floats:
        frame = self._layers.frame
        if isinstance(places, shapely.Geometry):
            places = shapely.get_coordinates(places)
        with speaking(self._language):
            with suppress(ValueError, TypeError, IndexError, DesignError):
                xy = np.array(places, float)[:, [0, 1]]
                if np.isfinite(xy).all() and frame.is_near(points := shapely.points(xy)):
                    return shapely.get_coordinates(frame.to_metres(frame.name, points, frame.crs))
            raise Journal().failure(NO_PLACE, str(name), crs=frame.crs_name(frame.crs))

    def _series(self, name: str, ids: Any) -> "Series":
        from pandas import Series

        return Series(getattr(self._step.network.answer, name), ids, name=name, copy=True)

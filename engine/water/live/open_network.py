"""A sized network whose peak hour is solved again after each edit.

Most edits change only some pipes' curves, a draw or a shut pipe, and the solver then starts from
the last answer with the order that it has. One that changes what is fed, or what a node needs, sets
the solver up again. Nothing is ever read or joined again.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats
from ...base.cells import as_text
from ...base.journal import DesignError, Journal
from ...base.table import T, Table
from ...columns import Nodes, Pipes
from ...norms.catalogue import Catalogue
from ...plan.crests import with_ground_moved
from ...plan.network import Network
from ..allocation.node_draws import with_node_draws
from ..balancing.balance import BalanceRules, balance_network
from ..heads.piezometry import find_heads
from ..network.pipe_properties import with_bores, with_friction_laws
from ..network.required_heads import HeadSettings
from .edits import NO_SIZE, NO_SUCH_FEATURE, require_apart, with_cell, with_line
from .prepared import Prepared


class OpenNetwork:
    """Pipes and nodes are named by their ids, and places are in the plan's metres.

    An edit that is refused, or that leaves a network which cannot be solved, changes nothing.
    """

    def __init__(
        self,
        network: Network,
        rules: BalanceRules,
        heads: HeadSettings,
        catalogue: Catalogue | None,
        journal: Journal,
        joins_crossings: bool = False,
    ) -> None:
        self._joins_crossings = joins_crossings
        self._rules, self._heads, self._catalogue = rules.exact, heads, catalogue
        self._journal, self.as_opened, self.limit_ms = journal, network, rules.velocity.max_v_ms
        self._network = network  # with its nodes' edits; those of the pipes are kept apart
        self._pipes: dict[int, Pipes] = {}
        self._rows: dict[type[Table], dict[str, int]] = {
            type(table): {name: row for row, name in enumerate(table.id.tolist())}
            for table in (network.pipes, network.nodes)
        }
        self._prepare(journal)

    @property
    def edited(self) -> Network:
        if not self._pipes:
            return self._network
        first, *others = self._pipes.values()
        rows = reduce(Pipes.followed_by, others, first)
        return self._network.with_pipes(
            self._network.pipes.with_rows(np.array([*self._pipes]), rows)
        )

    def solved(self) -> Network:
        """With every column of the peak hour, as a run would write it."""
        aside = self._journal.aside()
        network = self.edited.with_fed_flags()
        network = balance_network(network, self._rules, self._heads, self._catalogue, aside).network
        has_ground = not np.isnan(network.nodes.elev_m[network.node_is_fed]).any()
        return find_heads(network, self._heads, aside) if has_ground else network

    def set_size(self, pipe: str, dn_mm: Any = None, inner_mm: Any = None) -> None:
        """The size is then locked, as one that is edited by hand."""
        row, aside = self._row(Pipes, pipe), self._journal.aside()
        one, first = self._pipe(row), self.as_opened.pipes
        if one.kind[0] == "pump":
            raise aside.failure(NO_SIZE, one.id[0])
        if dn_mm is not None:
            one = with_cell(one, "dn_mm", dn_mm, aside)
            if one.dn_mm[0] == first.dn_mm[row] and np.isnan(one.inner_mm[0]):  # it is put back
                bore = first.inner_mm[row], first.marked("inner_mm")[row]
                one = one.overwritten("inner_mm", np.ones(1, bool), *bore)
        if inner_mm is not None:
            one = with_cell(one, "inner_mm", inner_mm, aside)
        self._set_pipes({row: one.updated(locked=1.0, sized_by="locked")})

    def set_status(self, pipe: str, cell: Any) -> None:
        row = self._row(Pipes, pipe)
        one = with_cell(self._pipe(row), "status", cell, self._journal.aside())
        with self._editing():
            self._pipes[row] = one
            self._answer(self._prepared.take_status(row, one.status[0] == "closed"))

    def set_draw(self, node: str, name: str, cell: Any) -> None:
        """`name` is demand_ls or conc_ls."""
        row, nodes, aside = self._row(Nodes, node), self._network.nodes, self._journal.aside()
        one = with_node_draws(with_cell(nodes.take(np.array([row])), name, cell, aside), aside)
        with self._editing():
            self._network = self._network.with_nodes(
                _with_cells(nodes, row, one, name, "demand_ls")
            )
            self._answer(self._prepared.take_draw(row, one.demand_ls[0]))

    def reshape(self, pipe: str, xy: Floats) -> None:
        row, network = self._row(Pipes, pipe), self._network
        ends_xy = shapely.get_coordinates(
            network.nodes.geometry[[network.start[row], network.end[row]]]
        )
        moved = {row: with_line(self._pipe(row), xy, ends_xy, aside := self._journal.aside())}
        require_apart(network, self._pipes | moved, None, self._joins_crossings, aside)
        self._set_pipes(moved)

    def move(self, node: str, xy: Floats, elev_m: Any = None) -> None:
        """The ends of its pipes go with it. Its ground stays unless `elev_m` is given."""
        row, network, aside = self._row(Nodes, node), self._network, self._journal.aside()
        nodes, moved = network.nodes, {}
        for pipe in np.flatnonzero((network.start == row) | (network.end == row)).tolist():
            line = shapely.get_coordinates((one := self._pipe(pipe)).geometry)
            line[0 if network.start[pipe] == row else -1] = xy
            moved[pipe] = with_line(one, line, line[[0, -1]], aside)
        points = nodes.geometry.copy()
        points[row] = shapely.points(xy)
        nodes = nodes.updated(geometry=points)
        require_apart(
            network.with_nodes(nodes), self._pipes | moved, row, self._joins_crossings, aside
        )
        with self._editing():
            self._network = network.with_nodes(nodes)
            if elev_m is None:
                self._set_pipes(moved)
                return
            own = with_cell(nodes.take(np.array([row])), "elev_set", elev_m, aside)
            nodes = _with_cells(nodes, row, own.updated(elev_m=own.elev_set), "elev_set", "elev_m")
            self._pipes |= moved
            self._network = with_ground_moved(self.edited.with_nodes(nodes), network.nodes.elev_m)
            self._pipes = {}
            self._answer(False)

    def _row(self, table: type[Table], name: str) -> int:
        if (row := self._rows[table].get(as_text(name))) is None:
            raise self._journal.aside().failure(NO_SUCH_FEATURE, str(name), layer=table.layer_name)
        return row

    def _pipe(self, row: int) -> Pipes:
        return self._pipes.get(row) or self._network.pipes.take(np.array([row]))

    def _set_pipes(self, pipes: dict[int, Pipes]) -> None:
        aside, is_ready = self._journal.aside(), True
        with self._editing():
            self._pipes |= pipes
            for row, one in pipes.items():
                if is_ready := is_ready and self._prepared.has_plain(row):
                    one = with_friction_laws(one, self._rules.pipes, self._catalogue, aside)
                    one = with_bores(one, np.ones(1, bool), self._catalogue, aside)
                    is_ready = self._prepared.take_pipe(row, one)
            self._answer(is_ready)

    @contextmanager
    def _editing(self) -> Iterator[None]:
        before = self._network, dict(self._pipes)
        try:
            yield
        except DesignError:
            self._network, self._pipes = before
            self._prepare(self._journal.aside())
            raise

    def _answer(self, is_prepared: bool) -> None:
        aside = self._journal.aside()
        if is_prepared and self._prepared.solve(aside):
            self.answer = self._prepared.answer()
        else:
            self._prepare(aside)

    def _prepare(self, journal: Journal) -> None:
        self._network, self._pipes = self.edited, {}
        self._prepared = Prepared(self._network, self._rules, self._heads, self._catalogue, journal)
        self.answer = self._prepared.answer()


def _with_cells(table: T, row: int, one: T, *names: str) -> T:
    """These columns of that row, with their marks, from a table of one row."""
    here = np.arange(len(table)) == row
    for name in names:
        table = table.overwritten(name, here, getattr(one, name)[0], one.marked(name)[0])
    return table

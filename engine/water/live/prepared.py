"""The solver of an open network, and the edits that it can take without being set up again."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, components
from ...base.journal import Journal
from ...columns import Pipes
from ...hydraulics.devices import GREATEST_LIFT_M
from ...hydraulics.newton import ENGINEERING
from ...norms.catalogue import Catalogue
from ...plan.network import Network
from ..balancing.balance import BalanceRules, sized_model
from ..network.required_heads import HeadSettings, require_ground, with_required_heads
from ..network.results import STILL_LS, blocked_pumps
from ..network.source_heads import design_flows, reserves_m, worst_in_part

MOST_LOOSE_TERMS = 8  # each edit adds its own curve; past this many they are gathered
MOST_CHANGED = 200  # pipes; past that it is quicker to set up again


@dataclass(frozen=True)
class Answer:
    """By the rows of the pipes, and of the nodes. NaN where no water comes."""

    flow_ls: Floats
    v_ms: Floats
    head_m: Floats
    free_m: Floats
    excess_m: Floats
    unserved_ls: float


class Prepared:
    """The solver of a network as it was at one moment, and what has changed since."""

    def __init__(
        self,
        network: Network,
        rules: BalanceRules,
        heads: HeadSettings,
        catalogue: Catalogue | None,
        journal: Journal,
    ) -> None:
        while True:
            model = sized_model(network, rules, catalogue, journal)
            self.flows, self._floating = design_flows(model, heads, journal)
            if not (
                blocked := model.supply.on_all_pipes(blocked_pumps(model, self.flows)) == 1
            ).any():
                break
            network = network.with_shut(blocked)
        supply, self._heads, self._first = model.supply, heads, model
        self.network = network = supply.network
        if self._floating.any():
            require_ground(network, journal)
            journal.check()
        nodes = with_required_heads(network, heads).nodes
        self._wanted_m, self._reserve_m = nodes.elev_m + nodes.req_m, reserves_m(network)
        self.model, self.cases = model, model.design_case
        self._is_pump = network.pipes.kind == "pump"
        self._section_m2 = np.where(self._is_pump, np.nan, network.pipes.section_m2)
        self._flows_otherwise_ls = supply.on_all_pipes(np.zeros(len(supply.pipes)))
        self._seeks_head = bool((supply.floating & ~self._floating).any())
        self._draws_are_free = not (
            self._seeks_head
            or len(model.pressure_draws)
            or supply.supply_ls.any()
            or np.any(network.shut)
        )
        self._power_pumps = np.flatnonzero(
            (model.pipes.kind == "pump") & (model.pipes.curve_qh == "")
        )
        self._is_plain = np.ones(len(supply.pipes), bool)
        self._is_plain[model.controls.links] = False
        self._place = np.full(len(network.pipes), -1)
        self._place[supply.pipes] = np.arange(len(supply.pipes))
        self._changed: dict[int, Pipes] = {}

    def has_plain(self, row: int) -> bool:
        """Whether this pipe is in the solver, and can neither shut nor throttle itself."""
        return bool(self._place[row] >= 0 and self._is_plain[self._place[row]])

    def take_pipe(self, row: int, pipe: Pipes) -> bool:
        """Of a plain pipe. Like the next two, it tells whether the solver could take the edit."""
        place = int(self._place[row])
        self._section_m2[row], self._changed[place] = pipe.section_m2[0], pipe
        if len(self.model.curves.terms) < len(self._first.curves.terms) + MOST_LOOSE_TERMS:
            self.model = self.model.with_links(np.array([place]), pipe)
            return True
        places = sorted(self._changed)
        pipes = Pipes.joined([self._changed[one] for one in places])
        self.model = self._first.with_links(np.array(places), pipes)
        return len(places) <= MOST_CHANGED

    def take_status(self, row: int, is_shut: bool) -> bool:
        place, model = self._place[row], self.model
        if not self.has_plain(row) or self._seeks_head or np.any(self.network.shut):
            return False
        shut = (
            np.zeros((len(model.start), 1), bool)
            if self.cases.shut is None
            else self.cases.shut.copy()
        )
        shut[place], count = is_shut, len(self._wanted_m)
        parts = components(model.start[~shut[:, 0]], model.end[~shut[:, 0]], count)
        fed = self.network.node_is_fed
        if len(np.unique(parts[fed])) > len(np.unique(self.network.part[fed])):
            return False
        if model.is_still.any() or not model.wet_without(shut)[fed].all():
            return False
        self.cases = replace(self.cases, shut=shut if shut.any() else None)
        return True

    def take_draw(self, row: int, demand_ls: float) -> bool:
        """A node that begins or ceases to draw needs another head."""
        draws_ls = self.cases.demand_ls.copy()
        if not (self._draws_are_free and draws_ls[row, 0] > 0 and demand_ls > 0):
            return False
        draws_ls[row] = demand_ls
        self.cases = replace(self.cases, demand_ls=draws_ls)
        return True

    def solve(self, journal: Journal) -> bool:
        model = self.model
        if self._seeks_head:
            self.flows = design_flows(model, self._heads, journal, self.flows)[0]
        else:
            self.flows = model.solve(self.cases, journal, self.flows, ENGINEERING)
        head_m, pumps = self.flows.solution.head_m, self._power_pumps
        lift_m = head_m[model.end[pumps]] - head_m[model.start[pumps]]
        return bool(self.flows.settled.all() and (lift_m <= GREATEST_LIFT_M).all())

    def answer(self) -> Answer:
        flows, flow_ls = self.flows, self._flows_otherwise_ls.copy()
        flow_ls[self.model.supply.pipes] = 1000 * flows.flow_m3s[:, 0]
        flow_ls[np.abs(flow_ls) < STILL_LS] = 0
        head_m = flows.head_m[:, 0]
        if self._floating.any():
            short_m = worst_in_part(self.model, (self._wanted_m - head_m)[:, None])[:, 0]
            head_m = head_m + np.where(self._floating, short_m + self._reserve_m, 0)
        v_ms = np.abs(flow_ls) / 1000 / self._section_m2
        v_ms[(flow_ls == 0) & ~self._is_pump] = 0
        unserved_ls = float((self.cases.demand_ls - flows.given_ls).clip(0).sum())
        free_m = head_m - self.network.nodes.elev_m
        return Answer(flow_ls, v_ms, head_m, free_m, head_m - self._wanted_m, unserved_ls)

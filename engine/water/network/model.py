"""A sized network made ready to be solved many times, for many cases at a time."""

from copy import copy
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Bools, Floats, Ints, or_else
from ...base.journal import Journal, fatal
from ...base.units import area_m2
from ...columns import Pipes
from ...hydraulics.control_links import ControlLinks
from ...hydraulics.curves import Curves, of_cases
from ...hydraulics.devices import open_valves
from ...hydraulics.friction import CREEPING_MS
from ...hydraulics.influence import Influence
from ...hydraulics.linearised import Linearised
from ...hydraulics.newton import EXACT, Load, Solution, Solver, Tolerance
from ...hydraulics.reachability import Reachability
from ...hydraulics.sums import summing
from .devices import USUAL_MS, at_tank_limits, controls_of
from .limited_sources import LimitedSources, is_true_source
from .pipe_properties import WaterSettings, curves_of
from .pressure_draws import PressureDraws, PressureDrawSettings
from .supply import Supply

HINTED_FROM = 5000  # pipes; a solve then starts from any flows that they have, to save steps

NOT_CONVERGED = fatal(
    "not_converged",
    "The network does not balance; pipe {feature} is furthest out. Check its size, length and "
    "roughness, and those of its neighbours.",
)
DEVICE_NOT_SETTLED = fatal(
    "device_not_settled",
    "The network does not balance at {feature}, which cannot both do its job and pass the water "
    "that is drawn or supplied beyond it. Check its direction and setting, and those of the pumps "
    "and valves near it.",
)


@dataclass(frozen=True)
class Physics:
    water: WaterSettings = WaterSettings()
    pressure_draws: PressureDrawSettings = PressureDrawSettings()

    @property
    def viscosity(self) -> float:
        return self.water.viscosity


@dataclass(frozen=True)
class Cases:
    """The draws and known heads of several cases, as nodes by cases. One column serves them all."""

    demand_ls: Floats
    other_ls: Floats  # fires, less stated supplies: never pressure-driven
    head_m: Floats  # NaN where it is to be found; at a limited station, the most that it gives
    shut: Bools | None = None  # the model's pipes by cases
    stopped: Bools | bool = False  # a column over the control links, where the levels vary
    fall_m: Floats | None = None  # limited tanks by cases: how far each has been drawn down
    lost_line: Ints | None = None  # for each case, the pipe that loses one of its lines, or -1
    fallen_tanks_fill: bool = False

    def of_cases(self, cases: Ints) -> "Cases":
        return Cases(
            of_cases(self.demand_ls, cases),
            of_cases(self.other_ls, cases),
            of_cases(self.head_m, cases),
            None if self.shut is None else self.shut[:, cases],
            self.stopped,
            None if self.fall_m is None else of_cases(self.fall_m, cases),
            None if self.lost_line is None else self.lost_line[cases],
            self.fallen_tanks_fill,
        )


@dataclass(frozen=True)
class Flows:
    """A solution. Each array is the model's pipes, or the network's nodes, by cases."""

    flow_m3s: Floats
    head_m: Floats  # NaN where no water comes
    given_ls: Floats  # what the consumers and emitters get
    solution: Solution

    @property
    def settled(self) -> Bools:
        return self.solution.unsettled < 0

    def of_cases(self, cases: Ints) -> "Flows":
        arrays = (self.flow_m3s[:, cases], self.head_m[:, cases], self.given_ls[:, cases])
        return Flows(*arrays, self.solution.of_cases(cases))

    def with_cases(self, cases: Ints, new: "Flows") -> "Flows":
        """A copy in which these cases are those of `new`."""
        flow_m3s, head_m, given_ls = _merged(self, cases, new)
        solution = Solution(*_merged(self.solution, cases, new.solution))
        return Flows(flow_m3s, head_m, given_ls, solution)


def _merged(old: Flows | Solution, cases: Ints, new: Flows | Solution) -> list[Any]:
    """Copies of the arrays of `old`, with these cases from `new`."""
    arrays = {name: one.copy() for name, one in vars(old).items() if isinstance(one, np.ndarray)}
    for name, one in arrays.items():
        one[..., cases] = getattr(new, name)
    return list(arrays.values())


class Model:
    """A sized network, ready for the solver. Its pipes are the rows `supply.pipes`."""

    def __init__(self, supply: Supply, physics: Physics, journal: Journal) -> None:
        self.supply, self._viscosity = supply, physics.viscosity
        network = supply.network
        self.start, self.end = network.start[supply.pipes], network.end[supply.pipes]
        self.is_known = ~np.isnan(supply.held_head_m)
        self.pressure_draws = PressureDraws(
            network.nodes, network.node_is_fed & ~self.is_known, physics.pressure_draws
        )
        self.pressure_draws.check(network.nodes, journal)
        journal.check()
        self.controls = controls_of(network, supply.pipes, self.is_known)
        self._at_nodes = summing(self.pressure_draws.nodes, len(network.nodes))
        self._set_sizes(network.pipes.take(supply.pipes))
        design = self.design_case
        self._design_controls = at_tank_limits(self.controls, network, supply.pipes, design.head_m)
        self._set_links(LimitedSources.of(network, *np.zeros((2, len(network.nodes)), bool)))

    def with_limited_sources(self) -> "Model":
        """A model whose tanks can run dry and whose stations have a greatest head.

        Its solution of the peak hour is the same as this one's.
        """
        if len(self.limited) or self.supply.levels_vary:
            return self
        is_station = (self.supply.supply_ls > 0) & ~self.is_known & self.supply.network.node_is_fed
        limited = LimitedSources.of(self.supply.network, is_station, self.is_store)
        if not len(limited):
            return self
        model = copy(self)
        model._set_links(limited)
        return model

    @cached_property
    def is_filled(self) -> Bools:
        """The nodes that the sources proper can send water to."""
        return self.reached_without(None, is_true_source(self.supply.network))[:, 0]

    @cached_property
    def is_store(self) -> Bools:
        """The tanks and towers that the sources fill."""
        others = self.is_known & ~is_true_source(self.supply.network)
        return others & self.is_filled if others.any() else others

    def _set_links(self, limited: LimitedSources) -> None:
        """Sets up the solver. After the pipes come the pressure draws, then the sources."""
        self.limited, network = limited, self.supply.network
        self._grounded = np.append(self.pressure_draws.nodes, limited.nodes)
        grounds = len(network.nodes) + np.arange(len(self._grounded))
        is_known = self.is_known | ~network.node_is_fed
        is_known[limited.tanks] = False
        design, none = self.design_case, np.zeros((len(limited.stations), 1), bool)
        controls = self._with_pressure_draws(
            self.controls, design.demand_ls, network.node_is_fed[:, None]
        )
        self._links = (
            np.append(self.start, self._grounded),
            np.append(self.end, grounds),
            np.append(is_known, np.ones(len(grounds), bool)),
            self._with_limits(controls, design, none),
        )
        self._solver = Solver(*self._links)
        # In a list, so that resized copies share it once it is made.
        self._influence: list[Influence] = []

    @property
    def design_case(self) -> Cases:
        demand_ls = self.supply.network.nodes.demand_ls[:, None]
        return Cases(demand_ls, -self.supply.supply_ls[:, None], self.supply.held_head_m[:, None])

    def sized_by_case(self, dn_mm: Floats, inner_mm: Floats) -> "Model":
        """The same model with other sizes in each case."""
        model = copy(self)
        model.curves = curves_of(self.pipes, self._viscosity, (dn_mm, inner_mm))
        return model

    def with_links(self, rows: Ints, pipes: Pipes) -> "Model":
        """The same model, in which these rows lose head as those pipes do. Its `pipes` stay."""
        model = copy(self)
        model.curves = self.curves.with_links(rows, curves_of(pipes, self._viscosity))
        return model

    def resized(self, pipes: Pipes) -> "Model":
        model = copy(self)
        model._set_sizes(pipes)
        return model

    def _set_sizes(self, pipes: Pipes) -> None:
        self.pipes = pipes
        self.curves = curves_of(pipes, self._viscosity)
        usual_m3s = USUAL_MS * pipes.lines * area_m2(or_else(pipes.inner_mm, 100) / 1000)
        if len(pipes) > HINTED_FROM:
            known_m3s = np.maximum(np.abs(pipes.flow_ls) / 1000, CREEPING_MS / USUAL_MS * usual_m3s)
            usual_m3s = or_else(known_m3s, usual_m3s)
        self._in_pipes_m3s = usual_m3s

    @property
    def _usual_m3s(self) -> Floats:
        return np.append(self._in_pipes_m3s, np.zeros(len(self._grounded)))

    def solve(
        self,
        cases: Cases,
        journal: Journal,
        start: Flows | None = None,
        tolerance: Tolerance = EXACT,
    ) -> Flows:
        """Solves the cases, and marks any that does not converge."""
        load, is_wet = self._load(cases)
        first = self._usual_m3s if start is None else start.solution
        solution = self._solver.solve(load, first, tolerance, journal.advance)
        if start is not None and (stuck := solution.unsettled >= 0).any():
            # From the last solution, pumps and valves may open and shut by turns for ever.
            afresh = self._solver.solve(load, self._usual_m3s, tolerance, journal.advance)
            pairs = zip(astuple(afresh), astuple(solution), strict=True)
            solution = Solution(*(np.where(stuck, *pair) for pair in pairs))
        ends = np.cumsum([len(self.start), len(self.pressure_draws)])
        flow_m3s, drawn_m3s, _ = np.split(solution.flow_m3s, ends)
        given_ls = cases.demand_ls * is_wet
        if len(self.pressure_draws):
            given_ls[self.pressure_draws.driven] = 0
            given_ls = given_ls + 1000 * (self._at_nodes @ drawn_m3s)
        head_m = np.where(is_wet, solution.head_m[: len(is_wet)], np.nan)
        return Flows(flow_m3s, head_m, np.broadcast_to(given_ls, head_m.shape), solution)

    def solved(self, cases: Cases, journal: Journal, start: Flows | None = None) -> Flows:
        """Solves the cases, and stops the run unless all converge."""
        flows = self.solve(cases, journal, start)
        if flows.settled.all():
            return flows
        link, network = flows.solution.unsettled.max(), self.supply.network
        if link >= len(self.start):
            node = self._grounded[link - len(self.start)]
            link = np.flatnonzero((self.start == node) | (self.end == node))[0]
        problem = DEVICE_NOT_SETTLED if link in self.controls.links else NOT_CONVERGED
        row = self.supply.pipes[link]
        raise journal.failure(problem, network.pipes.id[row], network.pipes.geometry[row])

    def from_tanks_m3s(self, flows: Flows) -> Floats:
        """Limited tanks by cases; negative while one fills."""
        flow_m3s = flows.solution.flow_m3s
        return -flow_m3s[len(flow_m3s) - len(self.limited.tanks) :]

    def influence(self, cases: Cases, flows: Flows, nodes: Ints) -> Floats:
        """Pipes by cases by nodes: head gained for a metre of loss saved along the pipe's line."""
        if not self._influence:
            self._influence.append(Influence(*self._links))
        return self._influence[0](self._load(cases)[0], flows.solution, nodes)[: len(self.start)]

    def linearised(
        self, cases: Cases, flows: Flows, usual_m3s: Floats
    ) -> tuple[Linearised, Floats]:
        """About one solved case, with a likely change of each pipe's flow; and the nodes' draws."""
        load, grounded_m3s = self._load(cases)[0], flows.solution.flow_m3s[len(self.start) :, 0]
        usual_m3s = np.append(usual_m3s, np.abs(grounded_m3s) / 4 + 1e-4)
        linearised = Linearised(*self._links[:3], load, flows.solution, usual_m3s)
        return linearised, load.draw_m3s[: len(self.is_known)]

    def line_flow_factor(self, cases: Cases) -> Floats:
        """How many times its usual flow each line carries, when a parallel one is shut."""
        lines = self.pipes.lines
        shut = np.empty(0, int) if cases.lost_line is None else cases.lost_line
        case = np.flatnonzero(shut >= 0)
        factor = np.ones((len(lines), len(shut) if len(case) else 1))
        factor[shut[case], case] = lines[shut[case]] / (lines[shut[case]] - 1)
        return factor

    def wet_without(self, shut: Bools) -> Bools:
        """Nodes by cases: where water still gets to with these pipes shut."""
        holds = self.is_known.copy()
        holds[self.limited.stations[self.limited.follows_tower]] = True
        return self._reached(self._design_controls, shut, holds) | self.is_still[:, None]

    def wet_in(self, cases: Cases) -> Bools:
        """Nodes by cases: where water gets to, with their shut pipes and their tanks' levels."""
        holds = self._holding_heads(cases, cases.shut)[0]
        return self._reached(self._design_controls, cases.shut, holds) | self.is_still[:, None]

    def reached_without(self, shut: Bools | None, feeds: Bools) -> Bools:
        """Nodes by cases: where these nodes alone could send water, whatever the tanks' levels."""
        return self._reach(*self._ways(self.controls, shut)[1:], feeds)

    def _load(self, cases: Cases) -> tuple[Load, Bools]:
        """The solver's arrays, and the nodes that water gets to in each case."""
        network, pressure_draws, limited = self.supply.network, self.pressure_draws, self.limited
        controls, is_wet = self._design_controls, network.node_is_fed[:, None]
        curves, shut = self.curves, cases.shut
        if cases.lost_line is not None and (cases.lost_line >= 0).any():
            curves = curves.with_flows_times(self.line_flow_factor(cases))
        if self.supply.levels_vary:
            controls = at_tank_limits(self.controls, network, self.supply.pipes, cases.head_m)
            controls = replace(controls, most_m3s=np.where(cases.stopped, 0, controls.most_m3s))
            is_wet = self._reached(controls, shut)
        takes_over = np.zeros((len(limited.stations), 1), bool)
        if not self.supply.levels_vary and (shut is not None or cases.fall_m is not None):
            holds, takes_over = self._holding_heads(cases, shut)
            is_wet = self._reached(controls, shut, holds) | self.is_still[:, None]
        demand_m3s, other_m3s = cases.demand_ls * is_wet / 1000, cases.other_ls * is_wet / 1000
        head_m = np.nan_to_num(cases.head_m)
        if len(pressure_draws):
            first = len(self.start)
            curves = Curves(
                first + len(pressure_draws), curves.terms + pressure_draws.terms(first, demand_m3s)
            )
            controls = self._with_pressure_draws(controls, demand_m3s, is_wet)
            demand_m3s[pressure_draws.driven] = 0
            head_m = np.concatenate([head_m, pressure_draws.head_m[:, None] + 0 * head_m[:1]])
        if len(limited):
            rows = curves.count + np.arange(len(limited))
            curves = Curves(curves.count + len(limited), [*curves.terms, open_valves(rows)])
            controls = self._with_limits(controls, cases, takes_over)
            fall_m = np.pad(self._fall_m(cases), ((len(limited.stations), 0), (0, 0)))
            levels_m = head_m[limited.nodes] - fall_m
            head_m = np.concatenate([head_m + 0 * levels_m[:1], levels_m])
        draw_m3s = np.pad(demand_m3s + other_m3s, ((0, len(self._grounded)), (0, 0)))
        return Load(curves, draw_m3s, head_m, controls, shut), is_wet

    def _fall_m(self, cases: Cases) -> Floats:
        return np.zeros((len(self.limited.tanks), 1)) if cases.fall_m is None else cases.fall_m

    def _holding_heads(self, cases: Cases, shut: Bools | None) -> tuple[Bools, Bools]:
        """The nodes that hold a head in each case, and the stations that replace a tower."""
        limited, fall_m = self.limited, self._fall_m(cases)
        holds = np.repeat(self.is_known[:, None], fall_m.shape[1], axis=1)
        holds[limited.tanks] = ~limited.is_empty(fall_m)
        takes_over = limited.follows_tower[:, None] & ~np.isnan(cases.head_m[limited.stations])
        if takes_over.any():
            is_open = self._ways(self._design_controls, shut)[0]
            takes_over = takes_over & ~self._reach(is_open, is_open, holds)[limited.stations]
            holds = np.repeat(holds, takes_over.shape[1] // holds.shape[1], axis=1)
            holds[limited.stations] = takes_over
        return holds, takes_over

    def _with_limits(self, controls: ControlLinks, cases: Cases, takes_over: Bools) -> ControlLinks:
        if not len(self.limited):
            return controls
        has_limit = ~np.isnan(cases.head_m[self.limited.stations])
        first = len(self.start) + len(self.pressure_draws)
        return controls.followed_by(
            self.limited.controls(
                first, has_limit, takes_over, self._fall_m(cases), cases.fallen_tanks_fill
            )
        )

    def _with_pressure_draws(
        self, controls: ControlLinks, demand_m3s: Floats, is_wet: Bools
    ) -> ControlLinks:
        return controls.followed_by(
            self.pressure_draws.controls(len(self.start), demand_m3s, is_wet)
        )

    @cached_property
    def is_still(self) -> Bools:
        """Nodes that have a head, but lie behind a one-way link and can be given no water."""
        return self.supply.network.node_is_fed & ~self._reached(self._design_controls, None)[:, 0]

    @cached_property
    def _reach(self) -> Reachability:
        return Reachability(self.start, self.end, len(self.is_known))

    def _ways(self, controls: ControlLinks, shut: Bools | None) -> tuple[Bools, Bools, Bools]:
        """Pipes by cases: those that are open, that pass water forward, and that pass it back."""
        shape = len(self.start), controls.most_m3s.shape[1]
        is_open = np.ones(shape, bool) if shut is None else ~shut
        is_open[controls.links] &= controls.least_m3s < controls.most_m3s
        forward, backward = is_open.copy(), is_open.copy()
        forward[controls.links] &= controls.most_m3s > 0
        backward[controls.links] &= controls.least_m3s < 0
        return is_open, forward, backward

    def _reached(
        self, controls: ControlLinks, shut: Bools | None, holds: Bools | None = None
    ) -> Bools:
        """`holds` are the nodes of known head, perhaps with a column for each case."""
        is_open, forward, backward = self._ways(controls, shut)
        holds = (self.is_known if holds is None else holds).reshape(len(self.is_known), -1)
        supplies = self.supply.supply_ls[:, None] > 0
        is_wet = self._reach(forward, backward, holds | supplies)
        if supplies.any():
            is_wet = is_wet & self._reach(is_open, is_open, holds)
        return is_wet & self.supply.network.node_is_fed[:, None]

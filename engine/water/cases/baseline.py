"""The peak hour that every case starts from, and the solving of many variations on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Bools, Floats, Ints, Texts, or_else
from ...base.journal import Journal
from ...base.language import tr
from ...base.settings import Choice
from ...base.units import HOUR_S
from ...hydraulics.newton import ENGINEERING
from ...plan.network import Network
from ...plan.tapping import Tapped, as_it_is
from ..hours.day import hourly_of
from ..network.model import Cases, Flows, Model
from ..network.required_heads import (
    HEAD_SLACK_M,
    HeadSettings,
    crest_heads_m,
    require_ground,
    with_required_heads,
)
from ..network.results import with_case
from ..network.source_heads import design_flows, reserves_m, with_sources_raised, worst_in_part
from .tank_levels import at_the_end

BATCH_CELLS, WIDEST_BATCH = 250_000, 256  # links times cases; past these nothing more is gained
SPEED_SLACK_MS = 0.005


class Case(Choice):
    PEAK = "Peak hour"
    FIRE = "Fire"
    FAILURE = "Burst pipe"
    NIGHT = "Night"
    TRANSIT = "Greatest transit"
    DAY = "Whole day"


@dataclass(frozen=True)
class Verdict:
    case: Case
    passes: bool | None  # None if the case was not checked
    detail: str
    is_partial: bool = False  # only some of the fires or bursts were tried


@dataclass(frozen=True, eq=False)
class Baseline:
    """The solved peak hour. Every source has its head, stated or set by its dictating node."""

    model: Model
    cases: Cases
    flows: Flows
    network: Network  # with the required heads
    taps: Tapped  # its valves and hydrants, on the same rows

    @property
    def unstated(self) -> Bools:
        return self.model.supply.floating

    @cached_property
    def serves(self) -> Bools:
        return self.network.nodes.serves

    @cached_property
    def is_tap(self) -> Bools:
        """The nodes that only this copy of the network has. Nobody there asks for a head."""
        return np.arange(len(self.network.nodes)) >= len(self.taps.whole.nodes)

    @property
    def place_ids(self) -> Texts:
        """How a fire's place is named: by its hydrant, or else by its node."""
        return np.where(self.taps.is_hydrant, self.taps.hydrant_id, self.network.nodes.id)

    def wanted_m(self, free_m: float, at_tanks: bool = True) -> Floats:
        """The head that each node must keep, as a column; NaN where none is asked.

        A node that serves anybody needs this free head, and any other only full pipes. One that
        asks for less in the peak hour is not asked for more now.
        """
        nodes = self.network.nodes
        least_m = np.where(nodes.req_set < free_m, nodes.req_set, free_m * self.serves)
        is_held = self.model.is_known & ~(self.model.is_store & self.serves & at_tanks)
        watched = self.network.node_is_fed & ~(is_held | self.model.is_still | self.is_tap)
        wanted_m = np.fmax(or_else(nodes.high_m, nodes.elev_m) + least_m, self._crests_m)
        return np.where(watched, wanted_m, np.nan)[:, None]

    @cached_property
    def _crests_m(self) -> Floats:
        return crest_heads_m(self.network) + 0 * self.network.nodes.rise_m

    @property
    def peak_wanted_m(self) -> Floats:
        nodes = self.network.nodes
        return 0 * self.wanted_m(0, at_tanks=False) + (nodes.elev_m + nodes.req_m)[:, None]

    def shown(self, flows: Flows) -> Network:
        """The network in one case, with the peak hour's required heads."""
        network, nodes = with_case(self.model, flows), self.network.nodes
        found, storeys = network.nodes, {"storeys": nodes.marked("storeys")}
        return network.with_nodes(
            found.updated(
                marks={**found.marks, **storeys},
                storeys=nodes.storeys,
                req_m=nodes.req_m,
                rise_m=nodes.rise_m,
                high_m=nodes.high_m,
                low_m=nodes.low_m,
                excess_m=found.free_m - nodes.req_m,
            )
        )

    def at_share(self, share: float) -> Cases:
        """The peak hour with every draw and stated supply scaled by this share."""
        return replace(
            self.cases, demand_ls=share * self.cases.demand_ls, other_ls=share * self.cases.other_ls
        )

    @cached_property
    def greatest_heads_m(self) -> Floats:
        """A column of the sources' heads in a fire or a burst.

        A station of stated supply may give its head of the peak hour. One that fills a far tower
        may give its head in the greatest transit, which its pumps must reach in any event.
        """
        head_m, stations = self.cases.head_m.copy(), self.model.limited.stations
        head_m[stations] = self.flows.head_m[stations]
        for tower, station in far_towers(self.network):
            flows = self.model.solve(self.in_transit(tower, station)[1], Journal(), self.flows)
            if station in stations and flows.settled.all():
                head_m[station] = np.fmax(head_m[station], flows.head_m[station])
        return head_m

    def in_transit(self, tower: int, station: int) -> tuple[int, Cases]:
        """The hour in which most water passes to the tower, and that case with the tower full."""
        nodes, in_part = self.network.nodes, self.network.part == self.network.part[tower]
        supply_ls = hourly_of(nodes.hourly_ls[station], nodes.id[station], Journal())
        share = hourly_of(nodes.hourly_k[tower], nodes.id[tower], Journal())
        hour = int((supply_ls - share * nodes.demand_ls[in_part].sum()).round(6).argmax())
        cases = replace(
            self.cases,
            demand_ls=self.cases.demand_ls * np.where(in_part, share[hour], 1)[:, None],
            other_ls=self.cases.other_ls.copy(),
            head_m=self.cases.head_m.copy(),
        )
        cases.other_ls[station], cases.head_m[tower] = -supply_ls[hour], nodes.head_max[tower]
        return hour, cases


def far_towers(network: Network) -> list[tuple[int, int]]:
    """Each tower that was sized away from its station, with that station."""
    nodes, part = network.nodes, network.part
    sized = network.is_source & (nodes.hourly_k != "") & ~np.isnan(nodes.head_max + nodes.head_set)
    stations = np.flatnonzero(
        network.is_source & (nodes.hourly_ls != "") & np.isnan(nodes.head_set)
    )
    return [
        (int(tower), int(station))
        for tower in np.flatnonzero(sized)
        for station in stations[part[stations] == part[tower]][:1]
    ]


def baseline_of(
    model: Model,
    heads: HeadSettings,
    journal: Journal,
    start: Flows | None = None,
    taps: Tapped | None = None,
) -> Baseline:
    """`taps` are those that the model was made from; without them only marked nodes count."""
    model, network = model.with_limited_sources(), with_required_heads(model.supply.network, heads)
    require_ground(network, journal)
    journal.check()
    flows, floating = design_flows(model, heads, journal, start)
    short_m = worst_in_part(
        model, (network.nodes.elev_m + network.nodes.req_m)[:, None] - flows.head_m
    )
    cases = replace(
        model.design_case, head_m=np.where(model.is_known[:, None], flows.head_m, np.nan)
    )
    cases = with_sources_raised(cases, floating[:, None] * (short_m + reserves_m(network)[:, None]))
    return Baseline(
        model, cases, model.solved(cases, journal, flows), network, taps or as_it_is(network)
    )


@dataclass(frozen=True)
class Trials:
    """The fires or bursts to try. `build` gives some of them as cases, with the wanted heads."""

    case: Case
    count: int
    build: Callable[[Baseline, Ints], tuple[Cases, Floats]]
    limit_ms: float = np.inf
    share: float = 1.0  # of the demand
    key: bytes = b""  # the same for the same variations
    hours: float = 0.0  # that the tanks must last
    spare_m: float = np.inf  # the least head to spare in those that a screen has left out


@dataclass(frozen=True)
class Batch:
    rows: Ints  # among the trials
    cases: Cases
    flows: Flows
    margin_m: Floats  # nodes by cases; infinite where nothing is asked, or no water comes
    v_ms: Floats  # pipes by cases; 0 in pumps and valves


def batch_width(model: Model) -> int:
    return int(np.clip(BATCH_CELLS // len(model.start), 1, WIDEST_BATCH))


def batches(base: Baseline, trials: Trials, rows: Ints, journal: Journal) -> Iterator[Batch]:
    """Solves the chosen trials, as many at a time as is quickest."""
    model = base.model
    width = batch_width(model)
    per_flow = np.where(model.pipes.is_device, 0, 1 / model.pipes.section_m2)[:, None]
    start = base.flows
    if trials.share != 1 and len(rows):
        start = model.solve(base.at_share(trials.share), journal, start, ENGINEERING)
    for first in range(0, len(rows), width):
        journal.advance(first / len(rows))
        chosen = rows[first : first + width]
        cases, wanted_m = trials.build(base, chosen)
        first_flows = model.solve(cases, journal, start, ENGINEERING)
        cases, flows = at_the_end(model, cases, first_flows, wanted_m, trials.hours, journal)
        flow_m3s = np.abs(flows.flow_m3s)
        if flows is not first_flows:
            flow_m3s = np.maximum(flow_m3s, np.abs(first_flows.flow_m3s))
        margin_m = flows.head_m - wanted_m
        margin_m[np.isnan(margin_m)] = np.inf
        yield Batch(
            chosen, cases, flows, margin_m, flow_m3s * per_flow * model.line_flow_factor(cases)
        )


@dataclass(frozen=True)
class Outcomes:
    """One value for each trial; NaN where it did not converge."""

    margin_m: Floats
    node: Ints  # where the margin is least
    free_m: Floats  # there
    v_ms: Floats
    pipe: Ints  # the fastest, as a row of the network's
    dry_ls: Floats  # of the design flow, at the nodes that have no head
    emptied: Bools  # limited tanks by trials
    given_m3: Floats  # likewise; at the rate of the state that was judged

    def among(self, places: Ints, count: int) -> "Outcomes":
        """At these places among so many trials. The others pass, and have no figures."""

        def spread(values: Any, other: Any) -> Any:
            every = np.full((*values.shape[:-1], count), other, values.dtype)
            every[..., places] = values
            return every

        others = {"margin_m": np.inf, "free_m": np.nan}
        return Outcomes(*(spread(one, others.get(name, 0)) for name, one in vars(self).items()))

    @property
    def is_short(self) -> Bools:
        return self.margin_m < -HEAD_SLACK_M

    @property
    def unsettled(self) -> Bools:
        return np.isnan(self.margin_m)


def outcomes_of(base: Baseline, trials: Trials, journal: Journal) -> Outcomes:
    """Solves all the trials, and keeps the worst node and the fastest pipe of each."""
    nodes, values = base.network.nodes, np.full((6, trials.count), np.nan)
    served_ls, limited = nodes.demand_ls * base.network.node_is_fed, base.model.limited
    fall_m, given_m3s = np.zeros((2, len(limited.tanks), trials.count))
    for batch in batches(base, trials, np.arange(trials.count), journal):
        fall_m[:, batch.rows] = 0 if batch.cases.fall_m is None else batch.cases.fall_m
        given_m3s[:, batch.rows] = base.model.from_tanks_m3s(batch.flows) * batch.flows.settled
        node, pipe, case = (
            batch.margin_m.argmin(axis=0),
            batch.v_ms.argmax(axis=0),
            np.arange(len(batch.rows)),
        )
        margin_m, head_m = batch.margin_m[node, case], batch.flows.head_m
        free_m = np.where(np.isinf(margin_m), np.nan, head_m[node, case] - nodes.elev_m[node])
        solved = np.array([margin_m, free_m, batch.v_ms[pipe, case]])
        solved[:, ~batch.flows.settled] = np.nan
        values[:, batch.rows] = [
            *solved,
            node,
            pipe,
            np.einsum("n,nc->c", served_ls, np.isnan(head_m)),
        ]
    margin_m, free_m, v_ms, node, pipe, dry_ls = values
    pipe = base.model.supply.pipes[pipe.astype(int)]
    tanks = limited.is_empty(fall_m), given_m3s * trials.hours * HOUR_S
    return Outcomes(margin_m, node.astype(int), free_m, v_ms, pipe, dry_ls, *tanks)


def tank_remarks(base: Baseline, outcomes: Outcomes) -> list[str]:
    """For the verdict: the tanks that run dry, and those whose volume is taken on trust."""
    limited, remarks = base.model.limited, []
    ids, most_m3 = base.network.nodes.id[limited.tanks], outcomes.given_m3.max(axis=1, initial=0)
    if len(dry := ids[outcomes.emptied.any(axis=1)]):
        remarks.append(tr("with the tanks that run dry shut off: {tanks}", tanks=", ".join(dry)))
    for row in np.flatnonzero(np.isnan(limited.depth_m) & (most_m3 >= 1)):
        remarks.append(
            tr(
                "tank {tank} has no head_min and tank_m2, and is taken to hold {volume_m3:.0f} m³",
                tank=ids[row],
                volume_m3=most_m3[row],
            )
        )
    return remarks


def peak_trials(limit_ms: float) -> Trials:
    def build(base: Baseline, _: Ints) -> tuple[Cases, Floats]:
        return base.cases, base.peak_wanted_m

    return Trials(Case.PEAK, 1, build, limit_ms)


def sampled(ranked: Ints, most: int, others: int) -> Ints:
    """The first `most` of those ranked, but with `others` drawn evenly from the rest."""
    if len(ranked) <= most:
        return np.sort(ranked)
    rest = ranked[most:]
    spread = rest[np.unique(np.linspace(0, len(rest) - 1, others).astype(int))]
    return np.sort(np.append(ranked[: most - len(spread)], spread))

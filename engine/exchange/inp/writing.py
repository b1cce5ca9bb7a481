"""A balanced network as an INP file, in litres per second and metres."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats, Geometries, components, or_else
from ...base.journal import Journal, info, warning
from ...base.language import tr
from ...base.settings import Settings, setting
from ...columns import IdMapping
from ...hydraulics.devices import LIFT_M4S_PER_KW
from ...plan.network import Network
from ...reading.curve_text import read_curve
from ...water.hours.timetable import Timetable
from ...water.network.devices import USUAL_LIFT_M, pump_curve
from ...water.network.model import Physics
from ...water.network.pressure_draws import Backflow, DemandModel
from ..safe_ids import SafeIds, changed_ids
from ..sectioned import Sectioned
from .options import LAWS
from .roughness import EQUIVALENT, epanet_friction

HEADINGS = {
    "TITLE": "",
    "JUNCTIONS": "ID Elevation Demand Pattern",
    "RESERVOIRS": "ID Head",
    "TANKS": "ID Elevation InitLevel MinLevel MaxLevel Diameter MinVol VolCurve Overflow",
    "PIPES": "ID Node1 Node2 Length Diameter Roughness MinorLoss Status",
    "PUMPS": "ID Node1 Node2 Parameters",
    "VALVES": "ID Node1 Node2 Diameter Type Setting MinorLoss",
    "DEMANDS": "Junction Demand Pattern",
    "EMITTERS": "Junction Coefficient",
    "STATUS": "ID Status",
    "PATTERNS": "ID Multipliers",
    "CURVES": "ID Flow Head",
    "TIMES": "",
    "OPTIONS": "",
    "COORDINATES": "Node X Y",
    "VERTICES": "Link X Y",
}
REGULATING = ("prv", "psv", "fcv")
STUB_M, STUB_ROUGHNESS = 0.001, {"hw": 150.0, "dw": 0.001, "cm": 0.009}
SUPPLY_BORE_MM = 1000.0
UNSTATED_DEPTH_M, UNSTATED_AREA_M2 = 5.0, 100.0
POWER_CURVE_FLOWS = 1.1 ** np.arange(-20, 21)  # against the duty point's

POWER_AS_CURVE = info(
    "power_as_curve",
    "Pump {feature} is written with a curve of constant power, because EPANET's versions differ in "
    "how they read a power in kW.",
)
RENAMED = info(
    "id_changed", "EPANET would refuse the id '{feature}', so it is written as '{name}'."
)
ANOTHER_LINE = info(
    "line_added", "A parallel line of {feature} is written as a link of its own, '{name}'."
)
LEFT_OUT = warning(
    "left_out",
    "{count:# node|# nodes} ({feature}{count:| and others}) {count:is|are} joined to no source, "
    "which EPANET would refuse. Such nodes and their pipes are left out; join them to the network "
    "to have them written.",
)
UNSIZED = warning(
    "left_out", "Closed pipe {feature} has no size and is left out. Fill dn_mm to have it written."
)
DRAW_LEFT_OUT = warning(
    "draw_left_out",
    "No water reaches node {feature}, so its draw is written as 0; EPANET would pull it through "
    "the closed links. Open a way to it to have it served.",
)
STUB = info(
    "stub_added",
    "EPANET does not let valve {feature} touch a tank, a source or another valve's held node, so "
    "a pipe of 1 mm length stands between them.",
)


@dataclass(frozen=True)
class ExportSettings(Settings):
    whole_day: bool = setting(
        False,
        "Write the whole day",
        "With the hourly demand, the supplies and the pumps' hours, from midnight.",
        advanced=False,
    )


class InpWriter(Sectioned):
    """Takes a network with its heads. `to_map` turns geometry into the file's coordinates."""

    def __init__(
        self,
        network: Network,
        physics: Physics,
        to_map: Callable[[Geometries], Geometries],
        journal: Journal,
        day: Timetable | None = None,
    ) -> None:
        super().__init__(HEADINGS)
        self._network, self._journal, self._day = network, journal, day
        self._patterns = SafeIds([])
        pipes, nodes = network.pipes, network.nodes
        self.nodes, self.links = SafeIds(nodes.id.tolist()), SafeIds(pipes.id.tolist())
        self._xy = shapely.get_coordinates(to_map(nodes.geometry))
        self._is_store = network.is_source & ~np.isnan(nodes.head_m) & self._holds_head()
        sized = (pipes.kind == "pump") | ~np.isnan(pipes.inner_mm)
        piece = components(network.start[sized], network.end[sized], len(nodes))
        kept = np.isin(piece, piece[self._is_store])
        nodes.report(journal, LEFT_OUT, np.flatnonzero(~kept)[:1], count=(~kept).sum())
        pipes.report(journal, UNSIZED, ~sized & (kept[network.start] | kept[network.end]))
        self.add("TITLE", tr("Written by Vodohin"))
        self._write_nodes(np.flatnonzero(kept))
        self._write_links(np.flatnonzero(sized & kept[network.start]), physics, to_map)
        self._write_options(physics)
        if day is not None:
            self._write_day(day)

    @property
    def mapping(self) -> IdMapping:
        return changed_ids((self._network.nodes, self.nodes), (self._network.pipes, self.links))

    def _write_day(self, day: Timetable) -> None:
        """Makes the model run through 24 hours, in place of standing at the design flow."""
        network, nodes = self._network, self._network.nodes
        self.add("TIMES", "Duration", "24:00")
        self.add("OPTIONS", "Pattern", self._pattern("demand", day.factor))
        supplies = day.supply_ls.any(axis=1) & network.node_is_fed
        for row in np.flatnonzero(supplies | (day.is_tank & (nodes.demand_ls > 0))):
            name = self.nodes.of[row]
            if self._is_store[row]:  # a tank can have no draw or supply of its own
                name = self._joint(f"{name}_foot", row, SUPPLY_BORE_MM)
            self.add("DEMANDS", name, nodes.demand_ls[row])
            if supplies[row]:
                self.add("DEMANDS", name, -1, self._pattern(f"{name}_ls", day.supply_ls[row]))

    def _pattern(self, wanted: str, values: Floats) -> str:
        name = self._patterns.new(wanted)
        for quarter in values.reshape(4, 6):
            self.add("PATTERNS", name, *quarter)
        return name

    def as_bytes(self) -> bytes:
        mapping = self.mapping
        for ours, theirs in zip(mapping.id, mapping.inp_id, strict=True):
            self._journal.add(RENAMED, ours, name=theirs)
        notes = [
            one.message
            for one in self._journal.findings
            if one.problem in (EQUIVALENT, POWER_AS_CURVE, RENAMED, STUB, ANOTHER_LINE)
        ]
        return self.text(notes, "[END]")

    def _holds_head(self) -> Any:
        """A stated supply is an inflow, unless it is all that its part has to fix its heads."""
        network, nodes = self._network, self._network.nodes
        holds = network.is_source & (np.isnan(nodes.supply_ls) | ~np.isnan(nodes.head_set))
        alone = ~np.isin(network.part, network.part[holds])
        return holds | (alone & (nodes.drop_m == 0))

    def _write_nodes(self, rows: Any) -> None:
        network, nodes = self._network, self._network.nodes
        is_fed = network.node_is_fed
        nodes.report(
            self._journal, DRAW_LEFT_OUT, rows[~is_fed[rows] & (nodes.demand_ls[rows] > 0)]
        )
        draw_ls = (nodes.demand_ls - np.nan_to_num(nodes.supply_ls)) * is_fed
        for row in rows:
            name, ground_m = self.nodes.of[row], np.nan_to_num(nodes.elev_m[row])
            self.add("COORDINATES", name, *self._xy[row])
            if not self._is_store[row]:
                self.add("JUNCTIONS", name, ground_m, draw_ls[row])
                if nodes.emitter_k[row] > 0 and is_fed[row]:
                    self.add("EMITTERS", name, nodes.emitter_k[row])
            elif np.isnan([nodes.head_min[row], nodes.head_max[row]]).all():
                self.add("RESERVOIRS", name, nodes.head_m[row])
            else:
                self._write_tank(row, ground_m)

    def _write_tank(self, row: int, ground_m: float) -> None:
        """At time zero only its level counts, and whether that is at a limit."""
        nodes = self._network.nodes
        head_m, spills = nodes.head_m[row], nodes.spills[row] == 1
        if self._day is not None and self._day.is_tank[row]:
            head_m, spills = self._day.first_m[row], spills or self._day.is_sole[row]
        least_m = min(head_m, or_else(nodes.head_min[row], head_m - UNSTATED_DEPTH_M))
        most_m = max(head_m, or_else(nodes.head_max[row], head_m + UNSTATED_DEPTH_M))
        bottom_m = min(ground_m, least_m)
        levels_m = (np.array([head_m, least_m, most_m]) - bottom_m).round(7)
        across_m = np.sqrt(4 / np.pi * or_else(nodes.tank_m2[row], UNSTATED_AREA_M2))
        overflow = ("*", "YES") if spills else ()
        self.add("TANKS", self.nodes.of[row], bottom_m, *levels_m, across_m, 0, *overflow)

    def _write_links(
        self, rows: Any, physics: Physics, to_map: Callable[[Geometries], Geometries]
    ) -> None:
        network, pipes = self._network, self._network.pipes
        plain = rows[~pipes.is_device[rows]]
        law, roughness, length_m = epanet_friction(
            pipes.take(plain), physics.viscosity, self._journal
        )
        self._law, minor_k = law, np.nan_to_num(pipes.minor_k)
        for row, rough, run_m in zip(plain, roughness, length_m, strict=True):
            status = "CV" if pipes.kind[row] == "cv" else "Open"
            status = "Closed" if pipes.status[row] == "closed" else status
            values = (run_m, pipes.inner_mm[row], rough, minor_k[row], status)
            self.add("PIPES", self.links.of[row], *self._ends(row), *values)
            for line in range(2, int(pipes.lines[row]) + 1):
                name = self.links.new(f"{self.links.of[row]}_{line}")
                self.add("PIPES", name, *self._ends(row), *values)
                pipes.report(self._journal, ANOTHER_LINE, np.array([row]), name=name)
        valves = rows[pipes.is_kind(*REGULATING)[rows]]
        held = np.where(pipes.kind == "psv", network.start, network.end)
        holders = {held[row]: row for row in valves if pipes.kind[row] != "fcv"}
        for row in rows[pipes.is_device[rows]]:
            ends = self._ends(row)
            for side, node in enumerate((network.start[row], network.end[row])):
                if row in valves and (self._is_store[node] or holders.get(node, row) != row):
                    ends[side] = self._joint(
                        f"{self.links.of[row]}_joint", node, pipes.inner_mm[row]
                    )
                    pipes.report(self._journal, STUB, np.array([row]))
            self._write_device(row, ends, minor_k[row])
        xy, line = shapely.get_coordinates(to_map(pipes.geometry[rows]), return_index=True)
        inner = (np.diff(line, prepend=-1) == 0) & (np.diff(line, append=-1) == 0)
        for row, point in zip(rows[line[inner]], xy[inner], strict=True):
            self.add("VERTICES", self.links.of[row], *point)

    def _ends(self, row: int) -> list[str]:
        return [self.nodes.of[self._network.start[row]], self.nodes.of[self._network.end[row]]]

    def _joint(self, wanted: str, node: int, bore_mm: float) -> str:
        """A new junction at the node, joined to it by a pipe that loses nothing."""
        name = self.nodes.new(wanted)
        self.add("JUNCTIONS", name, np.nan_to_num(self._network.nodes.elev_m[node]), 0)
        self.add("COORDINATES", name, *self._xy[node])
        values = (STUB_M, bore_mm, STUB_ROUGHNESS[self._law.key], 0, "Open")
        self.add("PIPES", self.links.new(wanted), self.nodes.of[node], name, *values)
        return name

    def _write_device(self, row: int, ends: list[str], minor_k: float) -> None:
        pipes, name = self._network.pipes, self.links.of[row]
        kind = pipes.kind[row]
        for flow_m3s, head_m in self._curve(row) if kind in ("pump", "gpv") else ():
            self.add("CURVES", name, 1000 * flow_m3s, head_m)
        if kind == "pump":
            speed: tuple[Any, ...] = (
                () if np.isnan(pipes.speed_rel[row]) else ("SPEED", pipes.speed_rel[row])
            )
            if self._day is not None and pipes.run_hours[row] and pipes.status[row] != "closed":
                hourly = self._day.running[row] * or_else(pipes.speed_rel[row], 1)
                speed = ("PATTERN", self._pattern(f"{name}_speed", hourly))
            self.add("PUMPS", name, *ends, "HEAD", name, *speed)
            for line in range(2, int(pipes.lines[row]) + 1):
                other = self.links.new(f"{name}_{line}")
                self.add("PUMPS", other, *ends, "HEAD", name, *speed)
                pipes.report(self._journal, ANOTHER_LINE, np.array([row]), name=other)
        else:
            setting = name if kind == "gpv" else np.nan_to_num(pipes.valve_set[row])
            self.add("VALVES", name, *ends, pipes.inner_mm[row], kind.upper(), setting, minor_k)
        if pipes.status[row] == "closed" or (kind == "pump" and pipes.speed_rel[row] == 0):
            self.add("STATUS", name, "Closed")
        elif pipes.status[row] == "full" and kind != "pump":
            self.add("STATUS", name, "Open")

    def _curve(self, row: int) -> Floats:
        pipes = self._network.pipes
        if text := pipes.curve_qh[row]:
            return pump_curve(text) if pipes.kind[row] == "pump" else read_curve(text)
        pipes.report(self._journal, POWER_AS_CURVE, np.array([row]))
        lift_m4s = LIFT_M4S_PER_KW * pipes.power_kw[row]
        duty_m3s = pipes.flow_ls[row] / 1000 / (or_else(pipes.speed_rel[row], 1) or 1)
        flow_m3s = (duty_m3s if duty_m3s > 0 else lift_m4s / USUAL_LIFT_M) * POWER_CURVE_FLOWS
        return np.column_stack([flow_m3s, lift_m4s / flow_m3s])

    def _write_options(self, physics: Physics) -> None:
        pressure_draws = physics.pressure_draws
        options: dict[str, Any] = {
            "Units": "LPS",
            "Headloss": next(name for name, law in LAWS.items() if law is self._law),
            "Viscosity": physics.viscosity,
            "Trials": 200,
            "Accuracy": 1e-5,
            "Unbalanced": "Continue 10",
            "Emitter Exponent": pressure_draws.exponents[1],
        }
        if pressure_draws.backflow is Backflow.BARRED:
            options["Backflow Allowed"] = "NO"
        if pressure_draws.demand_model is DemandModel.PRESSURE_DRIVEN:
            least_m, full_m = pressure_draws.pressure_range_m
            options |= {"Demand Model": "PDA", "Minimum Pressure": least_m}
            options["Required Pressure"] = max(full_m, least_m + 0.100001)
            options["Pressure Exponent"] = pressure_draws.exponents[0]
        for name, value in options.items():
            self.add("OPTIONS", name, value)

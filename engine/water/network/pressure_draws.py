"""Draws that depend on pressure: emitters, and demand that falls short when the pressure does.

They follow the EPANET 2 manual, and each is solved as a link from its node to the ground:

    emitter: q = k p^n
    demand:  q = whole draw × ((p − p_none) / (p_full − p_none))^n, up to the whole draw
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.journal import Journal, fatal
from ...base.settings import Choice, Settings, setting
from ...columns import Nodes
from ...hydraulics.control_links import ControlLinks
from ...hydraulics.curves import Term, power_law, term

CREEPING_SHARE = 1e-5
USUAL_FREE_M = 20.0
NO_DEMAND_M3S = 1e-12

NO_GROUND_AT_DRAW = fatal(
    "no_height",
    "The draw of node {feature} depends on its pressure, but it has no ground height. Give a DEM "
    "or contours, or fill elev_set.",
)
PRESSURES_OUT_OF_ORDER = fatal(
    "bad_setting", "FULL_DEMAND_M must be above NO_DEMAND_M. Raise the one, or lower the other."
)


class DemandModel(Choice):
    FIXED = "Fixed, whatever the pressure"
    PRESSURE_DRIVEN = "Pressure-driven"


class Backflow(Choice):
    ALLOWED = "Emitters suck in under negative pressure"
    BARRED = "Emitters only give out"


@dataclass(frozen=True)
class PressureDrawSettings(Settings):
    demand_model: DemandModel | None = setting(
        None,
        "Demand model",
        "Pressure-driven, a node that is short of pressure gets only a part of its draw.",
        options=DemandModel,
        unset_label="fixed",
        blank_option="as stored, else fixed",
    )
    no_demand_m: float = setting(
        0.0, "Free head that gives no water", "When pressure-driven.", unit="m"
    )
    full_demand_m: float = setting(
        10.0, "Free head that gives the whole draw", "When pressure-driven.", unit="m", low=1e-3
    )
    demand_exponent: float = setting(
        0.5,
        "Exponent of pressure-driven demand",
        "The draw grows with this power of the pressure.",
        low=0.05,
        high=5,
    )
    emitter_exponent: float = setting(
        0.5,
        "Exponent of emitters",
        "An emitter gives emitter_k times this power of the free head.",
        low=0.05,
        high=5,
    )
    backflow: Backflow | None = setting(
        None,
        "Backflow through emitters",
        "EPANET allows it unless told otherwise.",
        options=Backflow,
        unset_label="allowed",
        blank_option="as stored, else allowed",
    )

    @property
    def pressure_range_m(self) -> tuple[float, float]:
        return self.no_demand_m, self.full_demand_m

    @property
    def exponents(self) -> tuple[float, float]:
        """Of demand, and of emitters."""
        return self.demand_exponent, self.emitter_exponent


class PressureDraws:
    """The pressure-driven draws first, then the emitters."""

    def __init__(self, nodes: Nodes, is_open: Bools, settings: PressureDrawSettings) -> None:
        driven = settings.demand_model is DemandModel.PRESSURE_DRIVEN
        self.driven = np.flatnonzero(is_open & (nodes.demand_ls > 0) & driven)
        emitters = np.flatnonzero(is_open & (nodes.emitter_k > 0))
        self.nodes = np.append(self.driven, emitters)
        self.head_m = nodes.elev_m[self.nodes]
        self.head_m[: len(self.driven)] += settings.pressure_range_m[0]
        self._emitter_m3s = nodes.emitter_k[emitters, None] / 1000
        self._settings = settings

    def __len__(self) -> int:
        return len(self.nodes)

    def check(self, nodes: Nodes, journal: Journal) -> None:
        nodes.report(journal, NO_GROUND_AT_DRAW, self.nodes[np.isnan(self.head_m)])
        least_m, full_m = self._settings.pressure_range_m
        if len(self.driven) and full_m <= least_m:
            journal.add(PRESSURES_OUT_OF_ORDER)

    def terms(self, first: int, demand_m3s: Floats) -> list[Term]:
        """The loss curves of their links, which are numbered from `first`."""
        least_m, full_m = self._settings.pressure_range_m
        of_demand, of_emitters = self._settings.exponents
        rows = np.split(first + np.arange(len(self)), [len(self.driven)])
        whole_m3s = np.maximum(demand_m3s[self.driven], NO_DEMAND_M3S)
        return [
            term(rows[0], _pressure_for_flow, whole_m3s, full_m - least_m, 1 / of_demand),
            term(rows[1], _pressure_for_flow, self._emitter_m3s, 1.0, 1 / of_emitters),
        ]

    def controls(self, first: int, demand_m3s: Floats, is_wet: Bools) -> ControlLinks:
        same = np.ones(demand_m3s.shape[1])
        whole_m3s, emitting = demand_m3s[self.driven], is_wet[self.nodes[len(self.driven) :]]
        most_m3s = np.where(emitting, np.inf, 0) * same
        sucks = self._settings.backflow is not Backflow.BARRED
        usual_m3s = self._emitter_m3s * USUAL_FREE_M ** self._settings.exponents[1] * same
        return ControlLinks(
            first + np.arange(len(self)),
            np.concatenate([0 * whole_m3s, -most_m3s if sucks else np.zeros(most_m3s.shape)]),
            np.concatenate([whole_m3s, most_m3s]),
            np.concatenate([whole_m3s, usual_m3s]),
            np.zeros(len(self), int),
            np.zeros(len(self)),
            np.empty(0, int),
        )


def _pressure_for_flow(
    flow_m3s: Floats, unit_m3s: Floats, unit_m: Floats, exponent: Floats
) -> tuple[Floats, Floats]:
    """The pressure that gives this flow, where `unit_m` of pressure gives `unit_m3s`."""
    loss_m, gradient = power_law(flow_m3s / unit_m3s, unit_m, exponent, np.array(CREEPING_SHARE))
    return loss_m, gradient / unit_m3s

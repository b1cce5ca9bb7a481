"""The conduits from a pumping station to the town, and the head that its pumps must give."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.journal import Journal, fatal, warning
from ...base.settings import Settings, setting
from ...base.units import GRAVITY_MS2, area_m2
from ...hydraulics.friction import friction_curves
from ...norms.catalogue import Catalogue
from ...norms.figures import Figures
from ...norms.in_force import norm, norm_setting
from ...norms.laws import Law
from ...norms.lookups import economic_bore_mm
from ...norms.materials import Material
from ..network.pipe_properties import sizes_for

NEEDS_FLOW = fatal(
    "no_station_flow",
    "The station's flow is unknown. Give a network or STATION_LS; or, for duty points alone, "
    "LIFT_M and the conduit's size.",
)
CONDUIT_TOO_SMALL = warning(
    "catalogue_too_small",
    "The conduits call for a bore of {bore_mm:.0f} mm, more than the catalogue has. Lay more of "
    "them, change the material, or give a catalogue.",
)


def _optional(label: str, help: str, unit: str, unset_label: str, **details: Any) -> Any:
    return setting(None, label, help, unit=unit, unset_label=unset_label, **details)


@dataclass(frozen=True)
class StationSettings(Settings):
    station_ls: float | None = _optional(
        "Station's flow", "At the peak hour.", "l/s", "the network's", low=1e-6
    )
    town_head_m: float | None = _optional(
        "Head where the conduits end", "Above datum.", "m", "the network's", low=-500
    )
    reservoir_level_m: float | None = _optional(
        "Water level in the reservoir",
        "The lowest, above datum.",
        "m",
        "the ground at the source",
        low=-500,
        advanced=False,
    )
    lift_m: float | None = _optional(
        "Static lift of a simple pipeline",
        "Replaces the network and both levels.",
        "m",
        "by the levels",
        low=-1000,
    )
    conduit_m: float = setting(
        0.0,
        "Length of the conduits",
        "Of those not drawn in the network.",
        unit="m",
        advanced=False,
    )
    conduits: int | None = _optional(
        "Conduits",
        "They share the flow.",
        "",
        "by the norm; 1 for a simple pipeline",
        low=1,
        high=20,
        whole=True,
    )
    conduit_material: Material = setting(
        Material.STEEL, "Conduits' material", "For sizes and losses."
    )
    conduit_v_ms: float | None = norm_setting(
        Figures.conduit_v_ms,
        "The nearest size is taken.",
        unset_label="by the norm; an economic size if they would lose much",
    )
    conduit_inner_mm: float | None = _optional(
        "Conduits' bore", "Of each.", "mm", "by the velocity", low=5, high=10_000
    )
    conduit_1000i: float | None = _optional(
        "Conduits' slope 1000i",
        "At the station's flow, as read from a table.",
        "m/km",
        "by the norm formula",
    )
    friction_factor: float | None = _optional(
        "Friction factor λ", "A constant one for the conduits.", "", "by the norm formula", high=1
    )
    local_loss_sum: float | None = _optional(
        "Sum of local loss coefficients", "Of each conduit.", "", "by the norm's local loss factor"
    )
    station_loss_m: float | None = _optional(
        "Loss in the station",
        "At the station's flow.",
        "m",
        "by the norm; none for a simple pipeline",
    )
    outflow_margin_m: float | None = _optional(
        "Margin for the outflow",
        "Added to the head.",
        "m",
        "by the norm; none for a simple pipeline",
    )


@dataclass(frozen=True)
class Conduits:
    """What an earlier run sized a station's conduits by."""

    settings: StationSettings
    catalogue: Catalogue | None


@dataclass(frozen=True)
class Station:
    """`flow_ls` is NaN for a simple pipeline whose flow the pumps are left to decide."""

    settings: StationSettings
    flow_ls: float
    lift_m: float  # from the reservoir to the head where the conduits end
    conduits: int
    wanted_mm: float  # the bore that the velocity asks for
    dn_mm: float
    inner_mm: float
    loss_m: float  # in the station
    margin_m: float
    is_economic: bool = False  # the size is by the table of economic flows

    def v_ms(self, flow_ls: Floats | float) -> Floats:
        return flow_ls / 1000 / self.conduits / area_m2(np.array(self.inner_mm / 1000))

    def slope(self, flow_ls: Floats) -> Floats:
        settings, bore_m = self.settings, self.inner_mm / 1000
        if settings.conduit_1000i is not None:
            return settings.conduit_1000i / 1000 * (flow_ls / self.flow_ls) ** 2
        if settings.friction_factor is not None:
            return settings.friction_factor / bore_m * self.v_ms(flow_ls) ** 2 / (2 * GRAVITY_MS2)
        one = np.ones(1)
        names = {"law": Law.NORM.key, "material": settings.conduit_material.key}
        texts: dict[str, Any] = {key: np.array([name], object) for key, name in names.items()}
        curve = friction_curves(
            **texts, dn_mm=one, inner_m=bore_m * one, roughness=one, length_m=one
        )
        return curve(flow_ls[None] / 1000 / self.conduits)[0][0]

    def conduit_loss_m(self, flow_ls: Floats) -> Floats:
        friction_m, xi = self.slope(flow_ls) * self.settings.conduit_m, self.settings.local_loss_sum
        if xi is None:
            return norm().conduit_loss_factor * friction_m
        return friction_m + xi * self.v_ms(flow_ls) ** 2 / (2 * GRAVITY_MS2)

    def losses_m(self, flow_ls: Floats) -> Floats:
        """The head that the pumps must give beyond the lift, at these flows.

        h = station's loss × (Q / Q_design)² + conduits' loss + margin for the outflow
        """
        inside_m = self.loss_m and self.loss_m * (flow_ls / self.flow_ls) ** 2
        return inside_m + self.conduit_loss_m(flow_ls) + self.margin_m

    @property
    def design_loss_m(self) -> float:
        """In the conduits, at the station's flow."""
        return float(self.conduit_loss_m(np.array([self.flow_ls]))[0])

    @property
    def head_m(self) -> float:
        """The pumps' head: lift + station loss + conduit loss + margin (Lysenko 2020)."""
        return self.lift_m + float(self.losses_m(np.array([self.flow_ls]))[0])


def station_for(
    flow_ls: float,
    lift_m: float,
    settings: StationSettings,
    catalogue: Catalogue | None,
    journal: Journal,
) -> Station:
    """Sizes the conduits by d = √(4q / πv), taken to the catalogue (Lysenko 2020).

    That velocity suits large conduits. Long ones that would lose much at it take the size of the
    table of economic flows (Dushkin 2025).
    """

    def usual(stated: float | None, value: float) -> float:
        return stated if stated is not None else value * (settings.lift_m is None)

    loss_m = usual(settings.station_loss_m, norm().usual_station_loss_m)
    needs_flow = loss_m or settings.conduit_1000i is not None or not settings.conduit_inner_mm
    if needs_flow and not flow_ls > 0:
        raise journal.failure(NEEDS_FLOW)
    count = int(usual(settings.conduits, norm().usual_conduits)) or 1
    v_ms = settings.conduit_v_ms or norm().conduit_v_ms
    wanted_mm = 1000 * np.sqrt(4 * flow_ls / 1000 / count / (np.pi * v_ms))
    dn_mm = inner_mm = settings.conduit_inner_mm or 0.0
    if not inner_mm:
        sizes = sizes_for(settings.conduit_material.key, catalogue)
        size = sizes.nearest_bore(np.array([wanted_mm]))[0]
        dn_mm, inner_mm = sizes.dn_mm[size], sizes.inner_mm[size]
        if wanted_mm > 1.15 * sizes.inner_mm[-1] and settings.conduit_m:
            journal.add(CONDUIT_TOO_SMALL, bore_mm=wanted_mm)
    margin_m = usual(settings.outflow_margin_m, norm().usual_outflow_margin_m)
    found = Station(settings, flow_ls, lift_m, count, wanted_mm, dn_mm, inner_mm, loss_m, margin_m)
    is_stated = settings.conduit_v_ms or settings.conduit_inner_mm or settings.conduit_1000i
    if is_stated or settings.conduit_m < norm().long_conduit_m:
        return found
    if 1000 * found.slope(np.array([flow_ls]))[0] <= norm().steep_conduit_m_km:
        return found
    economic_mm = economic_bore_mm(np.array([flow_ls / count]))
    size = max(size, sizes.nearest_bore(economic_mm)[0])
    return replace(found, dn_mm=sizes.dn_mm[size], inner_mm=sizes.inner_mm[size], is_economic=True)

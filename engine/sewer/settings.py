"""The settings of a sewer design."""

from dataclasses import dataclass

from ..base.arrays import Floats, Texts
from ..base.settings import Choice, Settings, setting
from ..norms.figures import Figures
from ..norms.in_force import norm, norm_setting
from ..norms.materials import SewerMaterial
from ..norms.pricing import price_by_size
from ..plan.topology import JoinSettings
from ..town.buildings import HomeRules
from ..town.consumers import FactorySettings


class Drainage(Choice):
    ALL_SIDES = "To all sides"
    LOW_SIDE = "To the low side"


class SewerLaw(Choice):
    FEDOROV = "Fedorov"
    MANNING = "Manning"
    TABLE = "Full pipe, times the table's ratios"


class Soil(Choice):
    DRY = "Dry: down to 7 m"
    WET = "Wet: down to 5 m"
    ROCK = "Rock: down to 4 m"


class Laying(Choice):
    LEAST_COST = "Least cost over the whole tree"
    TEXTBOOK = "Reach by reach, as in the textbook"


@dataclass(frozen=True)
class FlowSettings(Settings):
    drainage: Drainage = setting(
        Drainage.ALL_SIDES,
        "Quarters drain",
        "Each part to its nearest reach, or the whole quarter to the lowest reach beside it.",
        advanced=False,
    )
    unaccounted_share: float = norm_setting(
        Figures.sewer_unaccounted, "As a share of the quarters' flow.", name="SEWER_UNACCOUNTED"
    )


@dataclass(frozen=True)
class PipeSettings(Settings):
    material: SewerMaterial | None = setting(
        None,
        "Material",
        "For sewers that have no material of their own.",
        options=SewerMaterial,
        name="SEWER_MATERIAL",
        advanced=False,
        unset_label="plastic",
        blank_option="as stored, else plastic",
        fills="material",
    )
    law: SewerLaw = setting(
        SewerLaw.FEDOROV, "Law of part-full flow", "For every sewer.", name="SEWER_LAW"
    )
    manning_n: float = norm_setting(Figures.manning_n, "For that law.")
    justified_slopes: bool = setting(
        False,
        "Flatter small pipes",
        "Allows the norm's slopes for justified cases, such as 0.005 at 200 mm.",
    )
    max_slope: float = norm_setting(Figures.max_slope, "Steeper ground gets drop manholes.")
    kept_v_ms: float = norm_setting(
        Figures.kept_v_ms,
        "A pipe is no slower than the one before it, up to this velocity. 0 lifts the rule.",
    )
    turn_xi: float = norm_setting(
        Figures.turn_xi, "At a right angle or a junction, in large sewers."
    )
    main_v_ms: float = norm_setting(Figures.main_v_ms, "The most allowed.")
    daily_rain_mm: float = norm_setting(
        Figures.daily_rain_mm, "It sets the rain and ground water that leak in. 0 counts none."
    )


@dataclass(frozen=True)
class DepthSettings(Settings):
    frost_m: float = norm_setting(Figures.frost_m, "Sets the least depth.", advanced=False)
    min_cover_m: float = norm_setting(Figures.min_cover_m, "Over the crown.")
    soil: Soil = setting(
        Soil.DRY, "Soil", "Sets the greatest depth, past which sewage is lifted.", advanced=False
    )
    max_depth_m: float | None = setting(
        None,
        "Greatest depth",
        "To the invert.",
        unit="m",
        low=2,
        high=50,
        unset_label="by the soil",
    )
    yard_depth_m: float = norm_setting(Figures.yard_depth_m, "Sets the depth of head manholes.")
    yard_length_m: float = norm_setting(Figures.yard_length_m, "For head manholes with no yard_m.")

    @property
    def deepest_m(self) -> float:
        return self.max_depth_m or getattr(norm(), f"deepest_{self.soil.key}_m")


@dataclass(frozen=True)
class LayoutSettings(Settings):
    laying: Laying = setting(
        Laying.LEAST_COST, "Sizes and slopes", "How they are chosen.", advanced=False
    )
    manhole_spacing_m: float | None = setting(
        None,
        "Manhole spacing",
        "The most allowed.",
        unit="m",
        low=5,
        high=1000,
        unset_label="by the pipe's size",
    )
    straight_within_m: float = setting(
        0.1,
        "Straight within",
        "A line that strays less than this is laid straight. Any other bend gets a manhole.",
        unit="m",
        low=0.001,
        high=20,
    )


@dataclass(frozen=True)
class SewerPrices(Settings):
    pipe: float | None = norm_setting(
        Figures.sewer_price,
        "A size that no catalogue prices then costs this times a power of its bore in metres.",
        name="SEWER_PRICE",
        unset_label="by the price list",
    )
    digging: float = norm_setting(Figures.dig_price, "With backfill.", name="DIG_PRICE")
    manhole: float = norm_setting(
        Figures.manhole_price, "For each metre of its depth.", name="MANHOLE_PRICE"
    )
    drop: float = norm_setting(
        Figures.drop_price,
        "Added to its manhole's. A step too low to be a drop costs its share of this.",
        name="DROP_PRICE",
    )
    station: float = norm_setting(
        Figures.station_price, "However small it is.", name="STATION_PRICE"
    )
    station_ls: float = norm_setting(
        Figures.station_ls_price, "Added for its design flow.", name="STATION_LS_PRICE"
    )
    lifting: float = norm_setting(
        Figures.lift_price, "Of a mean l/s by one metre, over the sewer's life.", name="LIFT_PRICE"
    )

    def per_metre(self, material: Texts | str, dn_mm: Floats, inner_mm: Floats) -> Floats:
        if self.pipe is None:
            return price_by_size("sewer_pipe", material, dn_mm)
        return self.pipe * (inner_mm / 1000) ** norm().sewer_price_power


@dataclass(frozen=True)
class FlowRules:
    joining: JoinSettings = JoinSettings()
    homes: HomeRules = HomeRules()
    flows: FlowSettings = FlowSettings()
    factories: FactorySettings = FactorySettings()


@dataclass(frozen=True)
class LayingRules:
    layout: LayoutSettings = LayoutSettings()
    pipes: PipeSettings = PipeSettings()
    depths: DepthSettings = DepthSettings()
    prices: SewerPrices = SewerPrices()


@dataclass(frozen=True)
class SewerRules:
    flows: FlowRules = FlowRules()
    laying: LayingRules = LayingRules()

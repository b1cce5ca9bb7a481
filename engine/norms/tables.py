"""The tables of a norm: their columns, and what makes one sound. Their rows are in its file."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from .figures import Topic
from .materials import MATERIAL_SPELLINGS, SEWER_SPELLINGS, UTILITY_SPELLINGS


@dataclass(frozen=True)
class Number:
    low: float
    high: float
    may_be_blank: bool = False
    rises: bool = False  # from each row to the next
    whole: bool = False


@dataclass(frozen=True)
class Word:
    may_be_blank: bool = False


@dataclass(frozen=True)
class TableForm:
    topic: Topic
    label: str
    columns: Mapping[str, Number | Word]
    keys: Collection[str] = ()  # the first column has each of these once, and no other
    key_columns: int = 1  # no two rows are the same in so many first columns
    least_rows: int = 1
    more_columns: str = ""  # the pattern of other names allowed, which are like the last column


SIZE = Number(10, 10_000, rises=True)
RESIDENTS_PATTERN = r"k\d+(\.\d+)?"
PATTERNS = ("k1.25", "k1.35", "k1.5", "k1.7", "k2.0", "hospital_hotel", "bath_laundry")

TABLES = {
    "beta": TableForm(
        Topic.DEMAND,
        "Hourly factor β",
        {
            "thousand_people": Number(0, 1e6, rises=True),
            "beta_max": Number(1, 20, may_be_blank=True),
            "beta_min": Number(0, 1, may_be_blank=True),
        },
    ),
    "hourly_percent": TableForm(
        Topic.DEMAND,
        "Hourly patterns",
        {"hour": Number(0, 23, rises=True, whole=True)} | dict.fromkeys(PATTERNS, Number(0, 100)),
        least_rows=24,
        more_columns=RESIDENTS_PATTERN,
    ),
    "fire_flow": TableForm(
        Topic.FIRE,
        "Fires in a town",
        {
            "up_to_thousand_people": Number(0, 1e6, rises=True),
            "fires": Number(0, 100, whole=True),
            "ls_up_to_2_storeys": Number(0, 1000, may_be_blank=True),
            "ls_3_storeys_and_more": Number(0, 1000),
        },
    ),
    "head_loss": TableForm(
        Topic.HEADS,
        "Coefficients of the head loss formula",
        {
            "material": Word(),
            "m": Number(0, 1),
            "a0": Number(0, 10),
            "k_1000": Number(0.01, 10),
            "c_ms": Number(0, 100),
        },
    ),
    "specific_resistance": TableForm(
        Topic.HEADS,
        "Specific resistances",
        {
            "dn_mm": SIZE,
            "cast_iron_new_s2_m6": Number(1e-9, 1e9, may_be_blank=True),
            "cast_iron_used_s2_m6": Number(1e-9, 1e9, may_be_blank=True),
        },
        more_columns=r"\w+_s2_m6",
    ),
    "materials": TableForm(
        Topic.HEADS,
        "Materials of water pipes",
        {
            "material": Word(),
            "sizes": Word(may_be_blank=True),
            "resistance": Word(may_be_blank=True),
            "slow_row": Word(),
            "fast_row": Word(),
            "hw": Number(10, 1000),
            "dw": Number(0, 50),
            "cm": Number(0.001, 0.2),
        },
        keys=MATERIAL_SPELLINGS,
    ),
    "economic_flow": TableForm(
        Topic.SIZING,
        "Limiting economic flows",
        {"dn_mm": SIZE, "up_to_ls": Number(0, 1e6, may_be_blank=True, rises=True)},
    ),
    "pipes": TableForm(
        Topic.SIZING,
        "Sizes of water pipes",
        {"material": Word(), "dn_mm": Number(10, 10_000), "inner_mm": Number(5, 15_000)},
        key_columns=2,
    ),
    "pressure_classes": TableForm(
        Topic.SIZING,
        "Pressure classes",
        {
            "sizes": Word(),
            "pn_bar": Number(1, 100),
            "sdr": Number(4, 100, may_be_blank=True),
            "usual": Number(0, 1, whole=True),
        },
        key_columns=2,
    ),
    "size_prices": TableForm(
        Topic.PRICES,
        "Prices by size",
        {
            "item": Word(),
            "material": Word(may_be_blank=True),
            "dn_mm": Number(10, 10_000),
            "price": Number(0, 1e12),
            "estimated": Number(0, 1, whole=True),
        },
        key_columns=3,
    ),
    "sewer_peaking": TableForm(
        Topic.SEWER,
        "Peaking factors of sewage",
        {
            "mean_ls": Number(0, 1e6, rises=True),
            "k_max": Number(1, 20),
            "k_min": Number(0, 1, may_be_blank=True),
        },
    ),
    "sewer_limits": TableForm(
        Topic.SEWER,
        "Limits of fill, velocity and slope",
        {
            "dn_mm": SIZE,
            "max_fill": Number(0.1, 0.9),
            "min_v_ms": Number(0.1, 4),
            "min_slope": Number(1e-5, 0.1, may_be_blank=True),
            "min_slope_if_justified": Number(1e-5, 0.1, may_be_blank=True),
        },
    ),
    "sewer_roughness": TableForm(
        Topic.SEWER,
        "Materials of sewers",
        {
            "material": Word(),
            "roughness_mm": Number(0, 50),
            "a2": Number(0, 1000),
            "max_v_ms": Number(1, 20),
        },
        keys=SEWER_SPELLINGS,
    ),
    "sewer_part_full": TableForm(
        Topic.SEWER,
        "Ratios of part-full flow",
        {
            "fill": Number(0.001, 1, rises=True),
            "flow_ratio": Number(1e-6, 1.2),
            "velocity_ratio": Number(1e-3, 1.3),
        },
        least_rows=3,
    ),
    "main_sizes": TableForm(Topic.SEWER, "Sizes of pressure mains", {"dn_mm": SIZE}),
    "manhole_spacing": TableForm(
        Topic.SEWER, "Spacing of manholes", {"dn_mm": SIZE, "spacing_m": Number(5, 1000)}
    ),
    "clearances": TableForm(
        Topic.CLEARANCES,
        "Distances in plan",
        {"kind": Word(), "plan_m": Number(0, 100), "buried": Number(0, 1, whole=True)},
        keys=UTILITY_SPELLINGS,
    ),
}

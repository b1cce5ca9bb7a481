"""Pipe materials and kinds of utility, and the names they go by."""

from collections.abc import Mapping, Sequence

from ..base.cells import folded
from ..base.settings import Choice


class Material(Choice):
    # After the "as stored" option, the first three stand at their customary codes 1, 2 and 3.
    CAST_IRON = "Cast iron, used"
    PLASTIC = "Plastic"
    ASBESTOS_CEMENT = "Asbestos cement"
    STEEL = "Steel, used"
    CAST_IRON_NEW = "Cast iron, new"
    STEEL_NEW = "Steel, new"
    CONCRETE_PRESSED = "Concrete, pressed"
    CONCRETE_SPUN = "Concrete, spun"


class SewerMaterial(Choice):
    PLASTIC = "Plastic (polyethylene)"
    PVC = "PVC"
    POLYPROPYLENE = "Polypropylene"
    CERAMIC = "Ceramic"
    CONCRETE = "Concrete"
    ASBESTOS_CEMENT = "Asbestos cement"
    CAST_IRON = "Cast iron"
    STEEL = "Steel"


Spellings = Mapping[str, Sequence[str]]

MATERIAL_SPELLINGS: Spellings = {
    "cast_iron": ("1", "iron", "cast_iron_used", "чавун", "чавунна", "чавунні", "чавун ненові"),
    "plastic": (
        "2",
        "pe",
        "hdpe",
        "pvc",
        "polyethylene",
        "пластик",
        "пластмаса",
        "пластмасова",
        "пластмасові",
        "поліетилен",
        "пе",
        "пвх",
    ),
    "asbestos_cement": ("3", "азбестоцемент", "азбестоцементна", "азбестоцементні"),
    "steel": ("steel_used", "сталь", "сталева", "сталеві", "сталь ненові"),
    "cast_iron_new": ("чавун новий", "новий чавун", "чавунна нова", "чавунні нові"),
    "steel_new": ("сталь нова", "нова сталь", "сталева нова", "сталеві нові"),
    "concrete_pressed": ("залізобетон віброгідропресований",),
    "concrete_spun": ("залізобетон центрифугований",),
}
SEWER_SPELLINGS: Spellings = {
    "plastic": ("2", "polyethylene", "pe", "hdpe", "пластик", "пластмаса", "поліетилен", "пе"),
    "pvc": ("пвх",),
    "polypropylene": ("pp", "поліпропілен", "пп"),
    "ceramic": ("clay", "vitrified_clay", "кераміка", "керамічна", "керамічні"),
    "concrete": ("бетон", "залізобетон", "бетонна", "бетонні"),
    "asbestos_cement": ("3", "азбестоцемент", "азбестоцементна", "азбестоцементні"),
    "cast_iron": ("1", "iron", "чавун", "чавунна", "чавунні"),
    "steel": ("сталь", "сталева", "сталеві"),
}
UTILITY_SPELLINGS: Spellings = {
    "water": ("вода", "водопровід"),
    "gas_low": ("газ низького тиску",),
    "gas_medium": ("газ середнього тиску",),
    "gas_high": ("газ високого тиску",),
    "gas_highest": ("газ 1.2 мпа",),
    "heating": ("тепломережа",),
    "power": ("леп",),
    "power_high": ("леп понад 35 кв",),
    "tree": ("дерево",),
    "pole": ("опора",),
    "kerb": ("бордюр",),
    "tram": ("трамвай",),
    "ditch": ("кювет",),
    "railway": ("залізниця",),
}


def material_named(word: str, spellings: Spellings) -> str | None:
    for name, others in spellings.items():
        if folded(word) in map(folded, (name, *others)):
            return name
    return None

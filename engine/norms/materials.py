"""Pipe materials and kinds of utility, and the names they go by."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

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
    PVC_NEW = "PVC, new"
    DUCTILE_NEW = "Ductile iron, new"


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


def _adjectives(*stems: str) -> tuple[str, ...]:
    """In every gender and number, of Ukrainian and of Russian."""
    return tuple(
        stem + end for stem in stems for end in ["а", "е", "і", "ий", "ая", "ое", "ые", "ый", "ой"]
    )


_IRON = (
    *(
        "1",
        "iron",
        "cast iron",
        "grey iron",
        "ci",
        "ductile",
        "ductile iron",
        "di",
        "dip",
        "dci",
        "fd",
    ),
    *(
        "ggg",
        "чавун",
        "чугун",
        "чав",
        "чуг",
        "чв",
        "чнр",
        "вчшг",
        "вчкг",
        "високоміцний чавун",
        "сірий чавун",
    ),
    *("высокопрочный чугун", "серый чугун", "чавун вчшг", *_adjectives("чавунн", "чугунн")),
)
_POLYETHYLENE = (
    *(
        "2",
        "pe",
        "hdpe",
        "pehd",
        "pe hd",
        "mdpe",
        "ldpe",
        "peld",
        "pead",
        "polyethylene",
        "пластик",
    ),
    *(
        "пластмаса",
        "пластмасса",
        "поліетилен",
        "полиэтилен",
        "пе",
        "пэ",
        "п/е",
        "п/э",
        "пнд",
        "пвд",
    ),
    *("пнт", "пвт", "пвп", "пенд", "пехд"),
    *_adjectives("пластмасов", "пластмассов", "пластиков", "поліетиленов", "полиэтиленов"),
)
_PVC = ("upvc", "pvc u", "pvc o", "пвх", "нпвх", "полівінілхлорид", "поливинилхлорид")
_POLYPROPYLENE = (
    *("pp", "ppr", "пп", "ппр", "поліпропілен", "полипропилен"),
    *_adjectives("поліпропіленов", "полипропиленов"),
)
_ASBESTOS = (
    *("3", "ac", "fc", "asbestos", "fibre cement", "а/ц", "азбест", "асбест", "азбестоцемент"),
    *("асбестоцемент", "хризотилцемент", *_adjectives("азбестоцементн", "асбестоцементн")),
)
_STEEL = (
    *("st", "galvanised steel", "galvanized steel", "сталь", "ст", "стал"),
    *_adjectives("сталев", "стальн"),
)
_CONCRETE = (
    *(
        "concrete",
        "reinforced concrete",
        "з/б",
        "ж/б",
        "бетон",
        "бет",
        "залізобетон",
        "железобетон",
    ),
    *_adjectives("бетонн", "залізобетонн", "железобетонн"),
)

# Pipes that are not said to be new, or spun, count as the rougher kind.
MATERIAL_SPELLINGS: Spellings = {
    "cast_iron": (*_IRON, "cast_iron_used", "чавун ненові"),
    "plastic": (*_POLYETHYLENE, "pvc", *_PVC, "polypropylene", *_POLYPROPYLENE),
    "asbestos_cement": _ASBESTOS,
    "steel": (*_STEEL, "steel_used", "сталь ненові"),
    "cast_iron_new": (
        *("чавун новий", "новий чавун", "чавунна нова", "чавунні нові", "чугун новый"),
        *("чугунные новые", "new cast iron"),
    ),
    "steel_new": (
        *("сталь нова", "нова сталь", "сталева нова", "сталеві нові", "сталь новая"),
        *("стальные новые", "new steel"),
    ),
    "concrete_pressed": (*_CONCRETE, "залізобетон віброгідропресований"),
    "concrete_spun": ("залізобетон центрифугований",),
    "pvc_new": ("new pvc", "пвх нова", "пвх нові", "пвх новые"),
    "ductile_new": ("new ductile iron", "ductile iron new", "вчшг нова", "вчшг нові", "вчшг новые"),
}
# What is bought is new, so a price list needs no word for that.
BOUGHT_SPELLINGS: Spellings = {
    "pvc_new": ("pvc", *_PVC),
    "ductile_new": ("ductile", "ductile iron", "di", "вчшг", "вчкг", "високоміцний чавун"),
}
SEWER_SPELLINGS: Spellings = {
    "plastic": _POLYETHYLENE,
    "pvc": _PVC,
    "polypropylene": _POLYPROPYLENE,
    "ceramic": (
        *(
            "clay",
            "vitrified_clay",
            "vc",
            "vcp",
            "stoneware",
            "кераміка",
            "керамика",
            "кер",
            "керам",
        ),
        *_adjectives("керамічн", "керамическ"),
    ),
    "concrete": _CONCRETE,
    "asbestos_cement": _ASBESTOS,
    "cast_iron": _IRON,
    "steel": _STEEL,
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


@cache
def _bare(word: str) -> str:
    return re.sub(r"[\W_]", "", word.casefold())


def material_named(word: str, spellings: Spellings) -> str | None:
    """Case, spaces and punctuation make no difference: а/ц is АЦ."""
    for name, others in spellings.items():
        if _bare(word) in map(_bare, (name, *others)):
            return name
    return None

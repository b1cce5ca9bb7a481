"""Pipe materials and the names they go by."""

from collections.abc import Mapping, Sequence

from ..base.cells import folded
from ..base.settings import Choice
from .tables import rows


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

PROPERTIES = {row["material"]: row for row in rows("materials")}
MATERIAL_SPELLINGS = {name: tuple(row["spellings"].split("|")) for name, row in PROPERTIES.items()}
SEWER_PROPERTIES = {row["material"]: row for row in rows("sewer_roughness")}
SEWER_SPELLINGS = {name: row["spellings"].split("|") for name, row in SEWER_PROPERTIES.items()}


def material_named(word: str, spellings: Spellings) -> str | None:
    for name, others in spellings.items():
        if folded(word) in map(folded, (name, *others)):
            return name
    return None

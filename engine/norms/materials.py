"""Pipe materials and the names they go by."""

from ..formats.values import folded
from ..settings import Choice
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


PROPERTIES = {row["material"]: row for row in rows("materials")}
MATERIAL_SPELLINGS = {name: tuple(row["spellings"].split("|")) for name, row in PROPERTIES.items()}


def material_named(word: str) -> str | None:
    for name, others in MATERIAL_SPELLINGS.items():
        if folded(word) in map(folded, (name, *others)):
            return name
    return None

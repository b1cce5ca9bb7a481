"""What each textbook assumes. These values come after the user's own, and before the norm's."""

from dataclasses import dataclass
from typing import Any

from ..base.settings import Choice, NoteStyle, Settings, setting
from ..norms.laws import Law
from ..norms.materials import Material
from ..sewer.settings import Laying
from ..water.balancing.rounds import Method

TEXTBOOK = "TEXTBOOK"


class Textbook(Choice):
    NONE = "None, a real design"
    DUSHKIN = "Dushkin 2025"
    MARTYNOV = "Martynov 2014"
    PRACTICUM = "The practicum on water supply and sewerage"


@dataclass(frozen=True)
class TextbookSettings(Settings):
    textbook: Textbook = setting(
        Textbook.NONE,
        "Textbook",
        "For course work. It sets the book's own factors, pipes and method, sizes for the peak "
        "hour alone, and writes the Word note by DSTU 3008. Your own settings come first.",
    )

    @property
    def is_chosen(self) -> bool:
        return self.textbook is not Textbook.NONE


_BY_HAND = {
    "HEADS_AT_HOMES": False,
    "ECONOMIC_FACTOR": 1.0,
    "ENLARGE": False,
    "CHECK_FAILURES": False,
    "LAYING": Laying.TEXTBOOK,
    "NOTE_STYLE": NoteStyle.DSTU,
}
ASSUMED: dict[Textbook, dict[str, Any]] = {
    Textbook.NONE: {},
    Textbook.DUSHKIN: _BY_HAND
    | {
        "K_DAY": 1.0,
        "MATERIAL": Material.CAST_IRON_NEW,
        "LAW": Law.TABLE,
        "METHOD": Method.LOBACHEV,
    },
    Textbook.MARTYNOV: _BY_HAND
    | {"MATERIAL": Material.CAST_IRON, "LAW": Law.NORM, "METHOD": Method.ANDRIYASHEV},
    Textbook.PRACTICUM: _BY_HAND
    | {
        "MATERIAL": Material.CAST_IRON,
        "LAW": Law.TABLE_NO_K,
        "LOSS_FACTOR": 1.05,
        "METHOD": Method.LOBACHEV,
    },
}

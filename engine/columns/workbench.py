"""Tables that only the dock shows."""

from dataclasses import dataclass

from ..base.arrays import Floats, Texts
from ..base.table import Table, number, text
from .common import RESULT


@dataclass(frozen=True, kw_only=True, eq=False)
class CaseMarks(Table):
    layer_name, noun = "case_marks", "Place"

    kind: Texts = text("Kind", RESULT, help="fire, burst, valve, or dry for a node with no water.")
    label: Texts = text("Name", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class Differences(Table):
    layer_name, noun = "differences", "Pipe"

    id: Texts = text("Pipe", RESULT)
    change: Texts = text("Change", RESULT, help="added, removed, larger or smaller.")
    was_mm: Floats = number("Size in the variant", "mm", RESULT, decimals=0)
    dn_mm: Floats = number("Size now", "mm", RESULT, decimals=0)

"""Where a student's own figures differ from the calculation."""

from dataclasses import dataclass

from ..base.arrays import Floats, Texts
from ..base.table import Table, number, text
from .common import RESULT


@dataclass(frozen=True, kw_only=True, eq=False)
class Slips(Table):
    layer_name, noun = "slips", "Row"

    figure: Texts = text("Quantity measured", RESULT)
    feature: Texts = text("Where", RESULT, help="The pipe, the node or the loop.")
    yours: Floats = number("Yours", "", RESULT)
    expected: Floats = number("Expected", "", RESULT)
    why: Texts = text("Why", RESULT)

"""What the plan code needs of any network's lines and points, be they of water or of sewage."""

from typing import Any, ClassVar

import numpy as np

from ..base.arrays import Bools, Floats, Texts
from ..base.table import Role, Table, flag, number, text
from .common import CARRIED, EITHER, GIVEN, RESULT, height

SIZE_RANGE_MM = (10.0, 10_000.0)


class Links(Table):
    """Subclasses declare these columns, each in its own order."""

    # Pipes on one route that differ in any of these are taken to be meant as two.
    distinguishing: ClassVar[tuple[str, ...]]

    id: Texts
    from_node: Texts
    to_node: Texts
    length_set: Floats
    length_m: Floats
    material: Texts
    dn_mm: Floats
    inner_mm: Floats
    locked: Floats
    existing: Floats
    from_inp: Floats
    dn_stated: Floats
    in_stated: Floats
    flow_ls: Floats
    fed: Floats

    @property
    def is_device(self) -> Bools:
        """Links that serve nobody, and that nothing beside them may cut."""
        return np.zeros(len(self), bool)

    @property
    def is_directed(self) -> Bools:
        return np.zeros(len(self), bool)

    @property
    def is_from_model(self) -> Bools:
        return self.from_inp == 1

    @property
    def is_existing(self) -> Bools:
        return self.existing == 1

    @property
    def keeps_line(self) -> Bools:
        """Links whose lines are never turned round to put them in order."""
        return self.is_directed | self.is_existing

    def renewing(self, row: int) -> str:
        """The id of the existing pipe that this one replaces or doubles, or ''."""
        return ""

    @property
    def is_tied(self) -> Bools:
        """Links that join the nodes they name, and that no tied end may cut."""
        return self.is_from_model

    @property
    def tied_ends(self) -> Bools:
        """Of the starts, then of the ends: those that join no other tied end."""
        return np.array([self.is_tied] * 2)


class Joints(Table):
    plain_kind: ClassVar[str]

    id: Texts
    kind: Texts
    elev_set: Floats
    elev_m: Floats
    large_ls: Floats
    fed: Floats
    made_with: Texts
    room_m: Floats

    @property
    def carried_ls(self) -> Floats:
        """The flow that would be lost with the node."""
        return np.zeros(len(self))

    @property
    def stands_out(self) -> Bools:
        """Nodes that a map labels before all others."""
        return np.zeros(len(self), bool)


def stated_length() -> Any:
    return number(
        "Stated length", "m", GIVEN, low=1e-6, additive=True, help="Replaces the drawn length."
    )


def size(role: Role = EITHER) -> Any:
    return number("Size", "mm", role, low=SIZE_RANGE_MM[0], high=SIZE_RANGE_MM[1], decimals=0)


def bore() -> Any:
    return number("Bore", "mm", EITHER, low=1e-12, decimals=1, basis=("material", "dn_mm"))


def stated_size() -> Any:
    return number(
        "Stated size",
        "mm",
        CARRIED,
        decimals=0,
        help="The size that you gave the pipe, kept here in case a step replaces it.",
    )


def stated_bore() -> Any:
    return number("Stated bore", "mm", CARRIED, decimals=1, help="The bore that you gave with it.")


def size_lock() -> Any:
    return flag("Size locked", GIVEN, help="Sizing leaves the pipe as it is.")


def in_the_ground() -> Any:
    return flag(
        "Existing", EITHER, help="It is in the ground, so it stays as it is and is not in the bill."
    )


def from_a_model() -> Any:
    return flag(
        "From a model",
        GIVEN,
        help="The link joins the nodes that it names, whatever else touches it.",
    )


def stated_ground() -> Any:
    return height("Stated ground", GIVEN, help="Replaces the terrain's height.")


def settings_record() -> Any:
    return text(
        "Settings used",
        CARRIED,
        hidden=True,
        help="What the design remembers: its settings, its town and its verdict.",
    )


def label_room() -> Any:
    return number(
        "Room for a label",
        "m",
        RESULT,
        hidden=True,
        help="Distance to the nearest more important node; the style thins labels by it.",
    )

"""Kinds of column that several layers have."""

from typing import Any

from ..base.table import Role, number

GIVEN, EITHER, CARRIED, RESULT = Role.GIVEN, Role.EITHER, Role.CARRIED, Role.RESULT
LOWEST_GROUND_M, HIGHEST_GROUND_M = -500.0, 9000.0


def height(label: str, role: Role, **details: Any) -> Any:
    return number(label, "m", role, low=LOWEST_GROUND_M, high=HIGHEST_GROUND_M, **details)


def draw(label: str, role: Role, **details: Any) -> Any:
    return number(label, "l/s", role, low=0, additive=True, **details)


def storey_count(role: Role, **details: Any) -> Any:
    return number("Storeys", "", role, low=0, high=200, decimals=0, **details)


def own_store(role: Role) -> Any:
    return number(
        "Consumer's own store",
        "m³",
        role,
        low=0,
        decimals=0,
        additive=True,
        help="Water that it keeps for the time when a burst cuts it off.",
    )

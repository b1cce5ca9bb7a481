"""The workbook that a student fills in: its sheets, its rows and Dushkin's worked example."""

from typing import Any, NamedTuple

from ..base.language import tr
from .textbooks import Textbook


class Entry(NamedTuple):
    key: str  # a setting's name, or a column of the factory
    label: str
    example: Any = None
    is_share: bool = False


def entries() -> list[Entry]:
    return [
        Entry(
            "TEXTBOOK", tr("Textbook: Dushkin, Martynov or the practicum"), Textbook.DUSHKIN.label
        ),
        Entry("DENSITY", tr("Density, people/ha"), 295),
        Entry("NORM", tr("Norm for one person, l/day"), 350),
        Entry("STOREYS", tr("Storeys"), 6),
        Entry("TOTAL_LS", tr("Design flow, l/s, if the assignment states it")),
        Entry("node", tr("Factory: the node that it draws from"), "4"),
        Entry("workers", tr("Factory: workers in all shifts"), 5000),
        Entry("shift_1", tr("Factory: workers in the first shift"), 2600),
        Entry("shift_2", tr("Factory: workers in the second shift; blank for half of the rest")),
        Entry("shift_3", tr("Factory: workers in the third shift; 0 if there is none")),
        Entry("hot_share", tr("Factory: workers in hot shops, %"), 70, True),
        Entry("shower_hot", tr("Factory: shower users from hot shops, % of the shift"), 25, True),
        Entry("shower_cld", tr("Factory: shower users from cold shops, % of the shift"), 5, True),
        Entry("output", tr("Factory: output a day, in its own units"), 120),
        Entry("m3_unit", tr("Factory: water for a unit of output, m³"), 5),
        Entry("fire_ls", tr("Factory: outdoor fire flow, l/s; 0 if it is not counted"), 0),
    ]


def titles() -> dict[str, str]:
    """Of the sheets, by the input that each one gives."""
    return {
        "ASSIGNMENT": tr("Assignment"),
        "PIPES": tr("Pipes"),
        "NODES": tr("Nodes"),
        "QUARTERS": tr("Quarters"),
        "MY_PIPES": tr("My pipes"),
        "MY_NODES": tr("My nodes"),
    }


def tables(is_example: bool) -> dict[str, tuple[str, list[str], list[tuple[Any, ...]]]]:
    """By input: what the sheet is for, its headings and its rows."""
    ends, node = [tr("From node"), tr("To node")], tr("Node")
    pipes = [
        *(("1", "2", 800, 300), ("2", "3", 995, 250), ("6", "3", 1200, 250)),
        *(("1", "6", 1115, 400), ("3", "4", 845, 200), ("5", "4", 1050, 200)),
        ("6", "5", 860, 300),
    ]
    nodes = [("1", 104.5, tr("source")), ("2", 107), ("3", 106), ("4", 107.5)]
    nodes += [("5", 106.5), ("6", 105)]
    areas_ha = (
        *(7.37, 4.97, 6.38, 6.0, 1.2, 7.12, 1.23, 1.08, 3.36, 2.8, 3.3, 4.56, 3.3, 4.56, 5.7),
        *(4.64, 4.46, 5.7, 4.93, 3.2, 2.23, 5.51, 2.94, 1.49, 1.4, 2.5, 2.27, 5.6, 3.2, 4.7),
        *(5.7, 3.3, 3.8, 3.9, 5.6, 6.2),
    )
    return {
        "ASSIGNMENT": (
            tr("Fill in the values. Any other setting can be added as a row, by its parameter."),
            [tr("Quantity measured"), tr("Value"), tr("Parameter")],
            [
                (one.label, one.example if is_example or not row else None, one.key)
                for row, one in enumerate(entries())
            ],
        ),
        "PIPES": (
            tr("Sizes and first flows may stay blank. A flow is positive from the first node."),
            [*ends, tr("Length, m"), tr("Size, mm"), tr("First flow, l/s")],
            [*pipes] * is_example,
        ),
        "NODES": (
            tr("Mark the source in its row. Fill in draws only if the assignment states them."),
            [node, tr("Ground, m"), tr("Kind"), tr("Concentrated draw, l/s"), tr("Node draw, l/s")],
            [*nodes] if is_example else [("1", None, tr("source"))],
        ),
        "QUARTERS": (
            tr("Leave this empty if the assignment states the design flow or the draws."),
            [tr("Quarter"), tr("Area, ha")],
            [(str(place), area_ha) for place, area_ha in enumerate(areas_ha, 1)] * is_example,
        ),
        "MY_PIPES": (
            tr("To have your own calculation checked, fill in any of these."),
            [*ends, tr("Path draw, l/s"), tr("Flow, l/s"), tr("Head loss, m")],
            [],
        ),
        "MY_NODES": (
            tr("To have your own calculation checked, fill in any of these."),
            [node, tr("Node draw, l/s"), tr("Piezometric head, m"), tr("Free head, m")],
            [],
        ),
    }

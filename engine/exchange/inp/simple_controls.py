"""A model's simple controls, as far as they act at time zero."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...base.units import DAY_S
from .options import Options
from .read_links import LINK_SECTIONS, order_of
from .read_nodes import NODE_SECTIONS, Row
from .sections import Line, Sections

SAME_HEAD_M = 1e-9


@dataclass(frozen=True)
class Switch:
    """A control on a junction's pressure, which only a solution can test."""

    link: Row
    order: Row
    node: str
    sign: int  # 1 acts above the head, and -1 below it
    head_m: float

    def acts(self, head_m: Mapping[str, float]) -> bool:
        return self.sign * (head_m[self.node] - self.head_m) >= -SAME_HEAD_M


def apply_controls(
    sections: Sections, nodes: dict[str, Row], links: dict[str, Row], options: Options
) -> list[Switch]:
    """Those by the clock or by a tank's level change `links`. The others are given back."""
    switches = []

    def control(line: Line) -> None:
        if line.begins(len(line) - 1, "DISABLED"):
            return
        link = line.named(1, links, LINK_SECTIONS)
        order = order_of(line, 2, link, options)
        if line.begins(4, "TIME"):
            acts = line.seconds(5) == 0
        elif line.begins(4, "CLOCK"):
            acts = line.seconds(5) % DAY_S == options.clock_s
        else:
            node = line.named(5, nodes, NODE_SECTIONS)
            unit_m = options.length_m if "head_set" in node else options.pressure_m
            head_m = node.get("elev_set", 0) + line.value(7) * unit_m
            switch = Switch(
                link, order, node["id"], line.option(6, {"ABOVE": 1, "BELOW": -1}), head_m
            )
            acts = "head_set" in node and switch.acts({node["id"]: node["head_set"]})
            if "head_set" not in node:
                switches.append(switch)
        if acts:
            link |= order

    sections.read("CONTROLS", control)
    return switches

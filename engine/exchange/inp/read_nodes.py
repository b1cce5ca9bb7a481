"""A model's junctions, reservoirs and tanks at time zero, as rows of the nodes' columns."""

from collections import defaultdict
from typing import Any

import numpy as np

from ...base.language import tr
from .options import Options
from .sections import Line, LineError, Sections

Row = dict[str, Any]  # by column; "line" holds the Line that it came from
NODE_SECTIONS = "[JUNCTIONS], [RESERVOIRS], [TANKS]"


def new_row(line: Line, rows: dict[str, Row], kind: str) -> Row:
    name = line.fields[0]
    if not name.strip():
        raise LineError(tr("the id is blank"))
    if name in rows:
        raise LineError(tr("its id is taken by line {line}", line=str(rows[name]["line"].number)))
    rows[name] = row = {"id": name.strip(), "line": line, "kind": kind}
    return row


def read_nodes(sections: Sections, options: Options) -> tuple[dict[str, Row], list[Row]]:
    """The nodes by id, and a row for each demand category of each junction."""
    nodes: dict[str, Row] = {}
    first: dict[str, list[Row]] = {}
    listed: dict[str, list[Row]] = defaultdict(list)

    def junction(line: Line) -> None:
        row = new_row(line, nodes, "junction")  # first, so that its pipes find it anyway
        row["elev_set"] = line.value(1, 0) * options.length_m
        first[line.fields[0]] = [_demand(line, 2, "", options)]

    def category(line: Line) -> None:
        line.named(0, nodes, NODE_SECTIONS), line.text(1)
        listed[line.text(0)].append(_demand(line, 1, line.comment, options))

    def emitter(line: Line) -> None:
        node, coefficient = line.named(0, nodes, NODE_SECTIONS), line.value(1, low=0)
        if node["kind"] == "junction" and coefficient:
            node["emitter_k"] = coefficient * options.emitter_ls

    sections.read("JUNCTIONS", junction)
    for section in ("RESERVOIRS", "TANKS"):
        sections.read(section, lambda line: _store(line, new_row(line, nodes, "source"), options))
    sections.read("DEMANDS", category)
    sections.read("EMITTERS", emitter)

    demands = []
    for name, own in first.items():
        node, demand_ls = nodes[name], 0.0
        for one in listed.get(name, own):  # [DEMANDS] replaces the junction's own figure
            if one["base_ls"]:
                demands.append(one)
                demand_ls += one["demand_ls"]
                node["serves"] = node.get("serves") or one["base_ls"] > 0
        node["demand_ls"] = max(demand_ls, 0)
        if demand_ls < 0:
            nodes[name] |= {"kind": "source", "supply_ls": -demand_ls}
    return nodes, demands


def _demand(line: Line, place: int, category: str, options: Options) -> Row:
    base_ls, pattern = line.value(place, 0) * options.flow_ls, line.text(place + 1, "")
    factor = options.first_factor(line, place + 1) if pattern else options.default_factor
    factor *= options.multiplier
    if not pattern and options.pattern in options.patterns:
        pattern = options.pattern
    return {
        "node": line.fields[0],
        "category": category,
        "pattern": pattern,
        "base_ls": base_ls,
        "factor": factor,
        "demand_ls": base_ls * factor,
    }


def _store(line: Line, row: Row, options: Options) -> None:
    """Either section may hold either kind: the number of fields tells which it is."""
    row["elev_set"] = bottom_m = line.value(1) * options.length_m
    if len(line) <= 3:
        head_m = bottom_m * (options.first_factor(line, 2) if len(line) == 3 else 1)
        row |= {"elev_set": head_m, "head_set": head_m}
        return
    now_m, least_m, most_m, across_m = (
        line.value(place, low=0) * options.length_m for place in range(2, 6)
    )
    row["head_set"] = bottom_m + now_m
    area_m2 = np.pi / 4 * across_m**2
    # To EPANET a tank with no diameter is a reservoir, whatever its volume curve.
    if across_m and line.text(7, "*") not in ("*", ""):
        points = options.curve(line, 7) * [options.length_m, options.length_m**3]
        volume_m3 = np.ptp(np.interp([least_m, most_m], *points.T))
        area_m2, row["by_curve"] = volume_m3 / ((most_m - least_m) or 1) or area_m2, True
    if not area_m2:
        return
    if not least_m <= now_m <= most_m:
        raise LineError(tr("the tank's level is not between its lowest and its highest"))
    row |= {"kind": "tank", "head_min": bottom_m + least_m, "head_max": bottom_m + most_m}
    row |= {"tank_m2": area_m2, "spills": len(line) > 8 and line.option(8, {"YES": 1, "NO": 0})}

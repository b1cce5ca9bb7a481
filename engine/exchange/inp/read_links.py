"""A model's pipes, pumps and valves with their first statuses, as rows of the pipes' columns."""

import numpy as np

from ...base.arrays import Floats
from ...base.language import tr
from ...columns import VALVE_KINDS
from ...norms.laws import Law
from ...reading.curve_text import write_curve
from .options import Options
from .read_nodes import NODE_SECTIONS, Row, new_row
from .sections import Line, LineError, Sections

LINK_SECTIONS = "[PIPES], [PUMPS], [VALVES]"
PIPE_STATUSES = {"OPEN": {}, "CLOSED": {"status": "closed"}, "CV": {"kind": "cv"}}
VALVE_TYPES = {kind.upper(): kind for kind in (*VALVE_KINDS, "pcv")}
# What EPANET takes for a field that is left out.
USUAL_ROUGHNESS = {Law.HW: 130.0, Law.DW: 0.0005, Law.CM: 0.01}
USUAL_BORE_MM, USUAL_LENGTH_M, USUAL_LENGTH_FT = 254.0, 100.0, 330.0


def read_links(sections: Sections, nodes: dict[str, Row], options: Options) -> dict[str, Row]:
    links: dict[str, Row] = {}

    def link(line: Line, kind: str) -> Row:
        row = new_row(line, links, kind)
        start, end = line.named(1, nodes, NODE_SECTIONS), line.named(2, nodes, NODE_SECTIONS)
        if start is end:
            raise LineError(tr("it starts and ends at the same node"))
        row["from_inp"], row["from_node"], row["to_node"] = 1, start["id"], end["id"]
        return row

    sections.read("PIPES", lambda line: _pipe(line, link(line, "pipe"), options))
    sections.read("PUMPS", lambda line: _pump(line, link(line, "pump"), options))
    sections.read("VALVES", lambda line: _valve(line, link(line, "tcv"), options))
    sections.read("STATUS", lambda line: _status(line, links, options))
    for row in links.values():
        if "first_speed" in row:
            row |= _numeric_order(row, row["first_speed"], options)
    return links


def _pipe(line: Line, row: Row, options: Options) -> None:
    if (values := line.plain_values(3, 6)) and min(values) > 0:
        length, bore, roughness = values
    else:
        length = line.positive(3, USUAL_LENGTH_FT if options.is_us else USUAL_LENGTH_M)
        bore, usual = (
            line.positive(4, USUAL_BORE_MM / options.bore_mm),
            USUAL_ROUGHNESS[options.law],
        )
        roughness = (
            line.value(5, usual, low=0) if options.law is Law.DW else line.positive(5, usual)
        )
    row["length_set"], row["inner_mm"] = length * options.length_m, bore * options.bore_mm
    # Darcy-Weisbach's is in millimetres, or thousandths of a foot.
    row["roughness"] = roughness * (options.length_m if options.law is Law.DW else 1)
    row["law"] = options.law.key
    count = len(line.fields)
    if count == 7 and line.begins(6, *PIPE_STATUSES):
        row |= line.option(6, PIPE_STATUSES)
        return
    row["minor_k"] = line.value(6, 0, low=0) or np.nan
    if count > 7 and line.fields[7] != "Open":
        row |= line.option(7, PIPE_STATUSES)


def _pump(line: Line, row: Row, options: Options) -> None:
    if line.is_number(3):
        _pump_of_version_1(line, row, options)
        return
    for place in range(3, len(line) - 1, 2):
        keyword = line.option(place, {name: name for name in ("HEAD", "POWE", "SPEE", "PATT")})
        if keyword == "HEAD":
            row |= {"curve_qh": _pump_curve(options.curve(line, place + 1), options)}
            row.pop("power_kw", None)
        elif keyword == "POWE":
            row |= {"power_kw": line.positive(place + 1) * options.power_kw, "curve_qh": ""}
        elif keyword == "SPEE":
            row["speed_rel"] = line.value(place + 1, low=0)
        else:
            row["first_speed"] = max(options.first_factor(line, place + 1), 0)
    if "curve_qh" not in row:
        raise LineError(tr("a pump needs HEAD or POWER"))


def _pump_of_version_1(line: Line, row: Row, options: Options) -> None:
    """Its power; or a head and a flow; or the shut-off head and two such points."""
    values = [line.positive(place) for place in range(3, len(line))]
    if len(values) == 1:
        row["power_kw"] = values[0] * options.power_kw
        return
    line.text(4 if len(values) == 2 else 7)
    pairs = values if len(values) == 2 else [values[0], 0, *values[1:5]]
    row["curve_qh"] = _pump_curve(np.reshape(pairs, (-1, 2))[:, ::-1], options)


def _pump_curve(points: Floats, options: Options) -> str:
    steps = np.diff(points, axis=0) * [1, -1]
    if points[0, 0] < 0 or (steps <= 0).any() or (len(points) == 1 and (points <= 0).any()):
        raise LineError(tr("the pump's head must fall as its flow rises"))
    return _curve_text(points, options)


def _curve_text(points: Floats, options: Options) -> str:
    return write_curve(points * [options.flow_ls / 1000, options.length_m])


def _valve(line: Line, row: Row, options: Options) -> None:
    row |= {"inner_mm": line.positive(3) * options.bore_mm, "kind": line.option(4, VALVE_TYPES)}
    row["minor_k"] = line.value(6, 0, low=0) or np.nan
    if row["kind"] == "gpv":
        points = options.curve(line, 5)
        points = points[points[:, 0] >= 0]
        if len(points) < 2:
            raise LineError(tr("the valve's curve needs two points or more"))
        row["curve_qh"] = _curve_text(points, options)
        return
    if row["kind"] == "pcv":  # a throttle valve, whose loss follows from how far it is open
        opening = options.curve(line, 7) if len(line) > 7 else np.empty((0, 2))
        row |= {"kind": "tcv", "opening": np.vstack([[0, 0], opening, [100, 100]])}
    row |= _numeric_order(row, line.value(5, 0), options)


def order_of(line: Line, place: int, row: Row, options: Options) -> Row:
    """The columns that OPEN, CLOSED or a number changes."""
    if row["kind"] == "cv":
        raise LineError(tr("a check valve cannot be opened or closed"))
    if line.begins(place, "CLOSED"):
        return {"status": "closed"}
    if line.begins(place, "OPEN") and row["kind"] == "pump":
        return _numeric_order(row, 1.0, options)
    if line.begins(place, "OPEN"):
        return {"status": "" if row["kind"] in ("pipe", "gpv") else "full"}
    if line.begins(place, "ACTIVE"):
        return {"status": ""}
    if row["kind"] == "gpv":
        raise LineError(tr("a general-purpose valve can only be opened or closed"))
    return _numeric_order(row, line.value(place, low=0), options)


def _numeric_order(row: Row, value: float, options: Options) -> Row:
    kind = row["kind"]
    if "opening" in row:
        share = np.clip(np.interp(value, *row["opening"].T) / 100, 1e-6, 1)
        setting = np.nan_to_num(row["minor_k"]) / share**2
        return {"status": "" if value > 0 else "closed", "valve_set": setting}
    if kind in ("pipe", "pump") and not value:
        return {"status": "closed"}
    if kind in ("pipe", "pump"):
        return {"status": "", "speed_rel": value if kind == "pump" and value != 1 else np.nan}
    unit = {"fcv": options.flow_ls, "tcv": 1.0}.get(kind, options.pressure_m)
    return {"status": "", "valve_set": value * unit}


def _status(line: Line, links: dict[str, Row], options: Options) -> None:
    """Of one link, or of all those from one id to another."""
    place = min(max(len(line) - 1, 1), 2)
    if place == 1:
        chosen = [line.named(0, links, LINK_SECTIONS)]
    else:
        low, high = line.fields[:2]
        if line.is_number(0) and line.is_number(1):
            names = [name for name in links if links[name]["line"].is_number(0)]
            names = [name for name in names if float(low) <= float(name) <= float(high)]
        else:
            names = [name for name in links if low <= name <= high]
        chosen = [links[name] for name in names if links[name]["kind"] != "cv"]
    for row in chosen:
        if not (row["kind"] == "pipe" and line.is_number(place)):
            row |= order_of(line, place, row, options)

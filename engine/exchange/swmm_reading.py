"""A SWMM 5 input file as our sewers and manholes, with a list of all that is left behind."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Geometries
from ..base.journal import Journal, fatal, info, warning
from ..base.language import tr
from ..columns import SIZE_RANGE_MM, SewerNodes, SewerPipes
from ..norms.figures import Figures
from .inp.read_map import read_map
from .inp.read_nodes import Row
from .inp.reading import NO_SECTION, checked, model_text
from .inp.sections import Line, LineError, Sections
from .swmm_shapes import ROUND, bore_of

FOOT_M, GALLON_L = 0.3048, 3.785411784
FLOW_UNITS = {  # in l/s, and the length that goes with each in metres
    "CFS": (1000 * FOOT_M**3, FOOT_M),
    "GPM": (GALLON_L / 60, FOOT_M),
    "MGD": (1e6 * GALLON_L / 86400, FOOT_M),
    "CMS": (1000.0, 1.0),
    "LPS": (1.0, 1.0),
    "MLD": (1e6 / 86400, 1.0),
}
NODE_SECTIONS = ("JUNCTIONS", "OUTFALLS", "STORAGE", "DIVIDERS")
REGULATORS = ("ORIFICES", "WEIRS", "OUTLETS")
READ = (
    *(*NODE_SECTIONS, "CONDUITS", "PUMPS", *REGULATORS, "XSECTIONS", "DWF", "INFLOWS"),
    *("TITLE", "OPTIONS", "PATTERNS", "CURVES", "COORDINATES", "VERTICES"),
)
OF_RAIN = ("RAINGAGES", "SUBCATCHMENTS", "RDII", "GROUNDWATER")
OF_THE_SCREEN = ("MAP", "REPORT", "SYMBOLS", "POLYGONS", "LABELS", "BACKDROP", "PROFILES")
BY_START = {name[:size]: name for name in READ for size in range(min(len(name), 5), 12)}
PATTERN_LENGTHS = {"MONTHLY": 12, "DAILY": 7, "HOURLY": 24, "WEEKEND": 24}
REGULATOR_MM = 200.0  # for one that has no opening of its own
SAME_N = 0.1

NOT_A_MODEL = fatal("not_a_model", "{feature} has no conduits. Choose a SWMM 5 input file.")
NO_RAIN = warning(
    "not_imported",
    "{feature}: rain and ground water are not imported, so the sewer is checked for dry weather "
    "alone. Add them as peak_ls at the manholes if they should count.",
)
NO_CONTROLS = warning(
    "not_imported",
    "{feature}: control rules are not imported. Where one decides which way the sewage goes, fill "
    "'share' on those pipes.",
)
NO_SERIES = warning(
    "not_imported",
    "The inflow at {count:# node|# nodes} ({feature}{count:| and others}) follows a time series or "
    "is negative, and that part is not imported. Give it as peak_ls.",
)
NO_STAGE = warning(
    "not_imported",
    "The water level at {count:# outfall|# outfalls} ({feature}{count:| and others}) is not "
    "imported, so the pipes there are checked as if they ran out freely. Put that level in "
    "inv_min to find those that it drowns.",
)
NO_CAP = warning(
    "not_imported",
    "The greatest flow that is set for {count:# conduit|# conduits} "
    "({feature}{count:| and others}) is not imported. Compare it with flow_ls.",
)
NOT_ROUND = warning(
    "shape_replaced",
    "{count:# conduit|# conduits} ({feature}{count:| and others}) {count:is|are} not one round "
    "pipe, and {count:is|are} taken as an equivalent one. Fills and "
    "velocities there are rough.",
)
NO_SHAPE = warning(
    "shape_replaced",
    "Conduit {feature} has a shape whose size is not read, so it passes its flow unchecked, as a "
    "regulator. Give it dn_mm and clear its kind to have it checked.",
)
AS_REGULATORS = info(
    "not_imported",
    "{count:# weir, orifice or outlet is|# weirs, orifices and outlets are} kept with the level at "
    "which each starts to flow. Ratings and gates are not imported.",
)
AS_MANHOLES = info(
    "not_imported",
    "{count:# storage unit or divider is|# storage units and dividers are} kept as manholes. "
    "Volumes and the rules for dividing are not imported.",
)
AS_MAINS = info(
    "not_imported",
    "{count:# pump is|# pumps are} kept as pressure mains that take all that comes. Curves and "
    "switching levels are not imported.",
)
ONE_ROUGHNESS = warning(
    "not_imported",
    "The conduits' Manning's n runs from {least:g} to {most:g}, and all are checked with {n:g}. "
    "Give MANNING_N to use another.",
)
NO_DEPTH = info(
    "ground_assumed",
    "{count:# node|# nodes} ({feature}{count:| and others}) {count:has|have} no depth, so the "
    "ground is taken at the highest crown there or the neighbours' depth. Fill elev_set with the "
    "real ground.",
)


@dataclass(frozen=True)
class SwmmModel:
    """Geometry is in the file's own coordinates."""

    pipes: SewerPipes
    nodes: SewerNodes
    has_map: bool
    manning_n: float


def read_swmm(path: Path, encoding: str, journal: Journal) -> SwmmModel:
    sections = Sections(model_text(path, encoding, journal), journal, BY_START)
    if not sections.lines["CONDUITS"]:
        raise journal.failure(NOT_A_MODEL, path.name)
    return _Reader(sections, journal).read()


class _Reader:
    """SWMM's names are the same in any case, so nodes and links are kept by theirs in capitals."""

    def __init__(self, sections: Sections, journal: Journal) -> None:
        self._sections, self._journal = sections, journal
        (self._flow_ls, self._length_m), self._by_depth = FLOW_UNITS["CFS"], True
        self._nodes: dict[str, Row] = {}
        self._links: dict[str, Row] = {}
        self._curves: dict[str, list[float]] = defaultdict(list)
        self._patterns: dict[str, tuple[str, list[float]]] = {}
        self._series: list[str] = []

    def read(self) -> SwmmModel:
        sections, journal = self._sections, self._journal
        for names, reader in (
            (("OPTIONS",), self._option),
            (("CURVES",), self._curve),
            (("PATTERNS",), self._pattern),
            (NODE_SECTIONS, self._node),
            (("CONDUITS", "PUMPS", *REGULATORS), self._link),
            (("XSECTIONS",), self._section),
            (("DWF", "INFLOWS"), self._inflow),
        ):
            for name in names:
                sections.read(name, partial(reader, section=name))
            journal.check()
        sections.each((one["line"] for one in self._links.values()), self._require_section)
        self._set_ground()
        points, lines, has_map = self._map()
        links, nodes = list(self._links.values()), list(self._nodes.values())
        pipes = checked(SewerPipes, links, sections).updated(
            geometry=lines, existing=1.0, from_inp=1.0
        )
        manholes = checked(SewerNodes, nodes, sections).updated(geometry=points)
        journal.check()
        return SwmmModel(pipes, manholes, has_map, self._report())

    def _option(self, line: Line, section: str) -> None:
        if line.begins(0, "FLOW_UNITS"):
            self._flow_ls, self._length_m = line.option(1, FLOW_UNITS)
        elif line.begins(0, "LINK_OFFSETS"):
            self._by_depth = line.option(1, {"DEPTH": True, "ELEV": False})

    def _curve(self, line: Line, section: str) -> None:
        places = range(1 if line.is_number(1) else 2, len(line))
        self._curves[line.text(0).upper()] += [line.value(place) for place in places]

    def _pattern(self, line: Line, section: str) -> None:
        name, first = line.text(0).upper(), 1 if line.is_number(1) else 2
        if name not in self._patterns:
            self._patterns[name] = line.option(1, {one: one for one in PATTERN_LENGTHS}), []
        self._patterns[name][1].extend(line.value(place) for place in range(first, len(line)))

    def _new(self, line: Line, rows: dict[str, Row], section: str) -> Row:
        if (key := line.text(0).upper()) in rows:
            raise LineError(tr("the id '{name}' is used twice", name=line.text(0)))
        if not key.strip():
            raise LineError(tr("it has no name"))
        rows[key] = {"line": line, "id": line.text(0), "section": section}
        return rows[key]

    def _named(self, line: Line, place: int, rows: dict[str, Any], section: str) -> Any:
        if (key := line.text(place).upper()) not in rows:
            raise LineError(
                tr("'{name}' is not in {section}", name=line.text(place), section=section)
            )
        return rows[key]

    def _node(self, line: Line, section: str) -> None:
        row = self._new(line, self._nodes, section)
        row |= {"floor_m": line.value(1) * self._length_m, "deep_m": 0.0, "crown_m": -np.inf}
        if section == "OUTFALLS":
            row |= {"kind": "outfall", "is_held": line.begins(2, "FIXED", "TIDAL", "TIMESERIES")}
            return
        place = (
            2
            if section != "DIVIDERS"
            else line.option(3, {"OVERFLOW": 4, "CUTOFF": 5, "TABULAR": 5, "WEIR": 7})
        )
        row["deep_m"] = line.value(place, 0, low=0) * self._length_m

    def _link(self, line: Line, section: str) -> None:
        row = self._new(line, self._links, section)
        start, end = (self._named(line, place, self._nodes, "[JUNCTIONS]") for place in (1, 2))
        if start is end:
            raise LineError(tr("it starts and ends at the same node"))
        row |= {"from_node": start["id"], "to_node": end["id"], "ends": (start, end)}
        if section == "CONDUITS":
            row |= {
                "length_set": line.positive(3) * self._length_m,
                "n": line.positive(4),
                "is_capped": line.value(8, 0) > 0,
            }
            row |= {
                "inv_up_m": self._level_m(line, 5, start),
                "inv_dn_m": self._level_m(line, 6, end),
            }
        elif section == "PUMPS":
            row |= {"pressure": 1.0, "inv_up_m": start["floor_m"], "inv_dn_m": end["floor_m"]}
        else:
            crest_m = self._level_m(line, 3 if section == "OUTLETS" else 4, start)
            row |= {"kind": "regulator", "dn_mm": REGULATOR_MM, "inv_up_m": crest_m}
            row["inv_dn_m"] = min(crest_m, end["floor_m"])

    def _level_m(self, line: Line, place: int, node: Row) -> float:
        """As in SWMM, no link lies below its node's floor, and a star means on it."""
        if line.text(place) == "*":
            return float(node["floor_m"])
        level_m = line.value(place) * self._length_m + self._by_depth * node["floor_m"]
        return round(float(max(level_m, node["floor_m"])), 9)

    def _section(self, line: Line, section: str) -> None:
        row, shape = self._named(line, 0, self._links, "[CONDUITS]"), line.text(1).upper()
        bore_mm = 1000 * self._length_m * bore_of(line, self._curves)
        if row["section"] == "PUMPS":
            return
        barrels = line.value(6, 1, low=0) or 1 if row["section"] == "CONDUITS" else 1
        row |= {"shape": shape, "is_round": shape in ROUND and barrels == 1}
        if np.isnan(bore_mm):
            row |= {"kind": "regulator", "dn_mm": REGULATOR_MM}
            return
        # Manning's flow grows as the bore to the power 8/3.
        bore_mm = round(bore_mm * barrels ** (3 / 8), 3)
        is_conduit = row["section"] == "CONDUITS"
        row["dn_mm"] = bore_mm if is_conduit else float(np.clip(bore_mm, *SIZE_RANGE_MM))
        row |= {"pressure": 1.0} if shape == "FORCE_MAIN" else {}

    def _require_section(self, line: Line) -> None:
        row = self._links[line.text(0).upper()]
        if row["section"] == "CONDUITS" and "shape" not in row:
            raise LineError(
                tr("'{name}' is not in {section}", name=row["id"], section="[XSECTIONS]")
            )

    def _inflow(self, line: Line, section: str) -> None:
        """Dry-weather flows are means, and take the peaking factor. Other inflows do not."""
        node = self._named(line, 0, self._nodes, "[JUNCTIONS]")
        if line.text(1).upper() != "FLOW":
            return
        if section == "DWF":
            flow_ls = line.value(2) * self._flow_ls * self._mean_factor(line, 3)
        else:
            flow_ls = line.value(6, 0) * self._flow_ls * self._mean_factor(line, 7)
        if flow_ls < 0 or (section == "INFLOWS" and line.text(2) not in ("", "*")):
            self._series.append(node["id"])
        node["conc_ls" if section == "DWF" else "peak_ls"] = max(flow_ls, 0)

    def _mean_factor(self, line: Line, first: int) -> float:
        """Of its patterns together. Hours that a pattern leaves out have 1, as in SWMM."""
        means = {}
        for place in (one for one in range(first, len(line)) if line.text(one)):
            kind, factors = self._named(line, place, self._patterns, "[PATTERNS]")
            means[kind] = np.mean([*factors, *[1.0] * 24][: PATTERN_LENGTHS[kind]])
        hourly = means.get("HOURLY", 1.0)
        week = (5 * hourly + 2 * means.get("WEEKEND", hourly)) / 7
        return float(means.get("MONTHLY", 1.0) * means.get("DAILY", 1.0) * week)

    def _set_ground(self) -> None:
        """A node is at least as deep as its pipes, as in SWMM. An outfall is as deep as its
        neighbour.
        """
        for link in self._links.values():
            for node, other, name in zip(
                link["ends"], link["ends"][::-1], ("inv_up_m", "inv_dn_m"), strict=True
            ):
                if link["section"] == "CONDUITS":
                    node["crown_m"] = max(node["crown_m"], link[name] + link.get("dn_mm", 0) / 1000)
                if not node["deep_m"]:
                    node["crown_m"] = max(node["crown_m"], node["floor_m"] + other["deep_m"])
        for node in self._nodes.values():
            node["elev_set"] = round(max(node["floor_m"] + node["deep_m"], node["crown_m"]), 6)

    def _map(self) -> tuple[Geometries, Geometries, bool]:
        def in_capitals(line: Line, count: int) -> Line:
            return replace(
                line, fields=[*map(str.upper, line.fields[:count]), *line.fields[count:]]
            )

        for name in ("COORDINATES", "VERTICES"):
            self._sections.lines[name] = [in_capitals(one, 1) for one in self._sections.lines[name]]
        links = {
            key: one | {"line": in_capitals(one["line"], 3)} for key, one in self._links.items()
        }
        return read_map(self._sections, self._nodes, links, self._journal)

    def _report(self) -> float:
        """Lists what is left out or simplified, and gives the one n that stands for all."""
        journal, lines = self._journal, self._sections.lines
        links, nodes = self._links.values(), self._nodes.values()
        conduits = [one for one in links if one["section"] == "CONDUITS"]
        for name in (one for one in lines if lines[one] and one not in (*READ, *OF_THE_SCREEN)):
            problem = (
                NO_RAIN if name in OF_RAIN else NO_CONTROLS if name == "CONTROLS" else NO_SECTION
            )
            journal.add(problem, f"[{name}]", count=len(lines[name]))
        for one in (one for one in conduits if one.get("kind")):
            journal.add(NO_SHAPE, one["id"])
        for problem, names in (
            (
                NOT_ROUND,
                [one["id"] for one in conduits if not (one["is_round"] or one.get("kind"))],
            ),
            (NO_SERIES, self._series),
            (NO_STAGE, [one["id"] for one in nodes if one.get("is_held")]),
            (NO_CAP, [one["id"] for one in conduits if one["is_capped"]]),
            (AS_REGULATORS, [one["id"] for one in links if one["section"] in REGULATORS]),
            (AS_MAINS, [one["id"] for one in links if one["section"] == "PUMPS"]),
            (AS_MANHOLES, [one["id"] for one in nodes if one["section"] in NODE_SECTIONS[2:]]),
            (NO_DEPTH, [one["id"] for one in nodes if not (one["deep_m"] or one.get("kind"))]),
        ):
            if names:
                journal.add(problem, names[0], count=len(names))
        each = [one["n"] for one in conduits]
        manning_n = float(np.clip(np.median(each), Figures.manning_n.low, Figures.manning_n.high))
        if max(abs(one / manning_n - 1) for one in each) > SAME_N:
            journal.add(
                ONE_ROUGHNESS,
                least=round(min(each), 5),
                most=round(max(each), 5),
                n=round(manning_n, 5),
            )
        return round(manning_n, 5)

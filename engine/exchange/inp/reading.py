"""An INP file as our pipes and nodes at time zero, with a list of all that is left behind."""

import codecs
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from ...base.journal import Journal, fatal, info, warning
from ...base.language import tr
from ...base.table import Mark, Table, columns_of
from ...base.text_files import decoded
from ...columns import ModelDemands, Nodes, Pipes
from ...reading.values import expected
from ...water.network.model import Physics
from ...water.network.pipe_properties import WaterSettings, size_of
from ...water.network.pressure_draws import Backflow, DemandModel, PressureDrawSettings
from .options import Options, read_options
from .read_links import read_links
from .read_map import read_map
from .read_nodes import Row, read_nodes
from .sections import SECTIONS, Sections
from .simple_controls import Switch, apply_controls

T = TypeVar("T", bound=Table)

LARGEST_MB = 500
QUALITY_SECTIONS = ("QUALITY", "SOURCES", "REACTIONS", "MIXING")
OTHER_SECTIONS = ("ENERGY", "LABELS", "TAGS", "ROUGHNESS")

UNREADABLE = fatal("unreadable_model", "{feature} cannot be read: {cause}. Choose another file.")
UNKNOWN_ENCODING = fatal(
    "unknown_encoding", "'{feature}' is not an encoding. Give one such as cp1251, or none."
)
NOT_A_MODEL = fatal(
    "not_a_model",
    "{feature} has no pipes, pumps or valves. Choose an EPANET input file; from a .net project, "
    "export one first.",
)
ENCODING = info(
    "encoding", "The file is read as {feature}. If its names look wrong, state its encoding."
)
TIME_ZERO = info(
    "not_imported",
    "Only time zero is imported: {patterns:# pattern gives its|# patterns give their} first "
    "factor, and {controls:# control its|# controls their} first effect.",
)
NO_RULES = warning(
    "not_imported",
    "{feature}: {count:# rule is|# rules are} not imported. Rules do not act at time zero, but "
    "would later.",
)
NO_QUALITY = info("not_imported", "{feature}: water quality is not imported.")
NO_LEAKAGE = warning(
    "not_imported",
    "{feature}: the leakage of {count:# pipe|# pipes} is not imported, so the heads will be "
    "higher than EPANET's. Emitters at the nodes can stand in for it.",
)
NO_SECTION = info("not_imported", "{feature}: {count:# line is|# lines are} not imported.")
UNKNOWN_SECTION = warning(
    "not_imported",
    "{feature} is not a section that EPANET has, so its {count:# line|# lines}, from line {line}, "
    "{count:is|are} not imported. Check its spelling.",
)
POWER_IN_KW = warning(
    "power_in_kw",
    "The power of pump {feature} is taken in kW, as the manual says. EPANET 2.3.5 runs such a pump "
    "34 % stronger; if the model was calibrated there, multiply power_kw by 1.341.",
)
NO_VOLUME_CURVE = info(
    "not_imported", "The volume curve of tank {feature} is not imported; it gets the mean area."
)


@dataclass(frozen=True)
class InpModel:
    """Geometry is in the file's own coordinates."""

    nodes: Nodes
    pipes: Pipes  # before the switches act
    links: list[Row]
    switches: list[Switch]
    demands: ModelDemands
    physics: Physics
    has_map: bool

    @property
    def switched_pipes(self) -> Pipes:
        """As the links stand now."""
        if not self.switches:
            return self.pipes
        pipes = Pipes.from_rows(self.links)
        return pipes.updated(geometry=self.pipes.geometry, dn_mm=self.pipes.dn_mm)


def read_inp(path: Path, encoding: str, journal: Journal) -> InpModel:
    sections = Sections(model_text(path, encoding, journal), journal)
    if not any(sections.lines[name] for name in ("PIPES", "PUMPS", "VALVES")):
        raise journal.failure(NOT_A_MODEL, path.name)
    options = read_options(sections)
    nodes, demands = read_nodes(sections, options)
    links = read_links(sections, nodes, options)
    journal.check()
    switches = apply_controls(sections, nodes, links, options)
    points, lines, has_map = read_map(sections, nodes, links, journal)
    pipes = checked(Pipes, list(links.values()), sections)
    table = checked(Nodes, list(nodes.values()), sections).updated(geometry=points)
    journal.check()
    _list_what_is_left(sections, options, nodes, journal)
    for link in links.values():
        if "power_kw" in link and not options.is_us:
            journal.add(POWER_IN_KW, link["id"])
    idle = np.array([not node.get("serves") for node in nodes.values()])
    return InpModel(
        table.overwritten("storeys", idle, 0, Mark.DERIVED),
        pipes.updated(geometry=lines, dn_mm=size_of(pipes.inner_mm)),
        list(links.values()),
        switches,
        ModelDemands.from_rows(demands),
        _physics(options),
        has_map,
    )


def model_text(path: Path, encoding: str, journal: Journal) -> str:
    try:
        if path.stat().st_size > LARGEST_MB * 2**20:
            raise OSError(0, tr("it is over {size} MB", size=LARGEST_MB))
        text, used = decoded(path.read_bytes(), encoding and codecs.lookup(encoding).name)
    except OSError as cause:
        raise journal.failure(UNREADABLE, path.name, cause=cause.strerror) from cause
    except (LookupError, ValueError) as cause:
        raise journal.failure(UNKNOWN_ENCODING, encoding) from cause
    if not (encoding or used.startswith("utf")):
        journal.add(ENCODING, used)
    return text


def checked(kind: type[T], rows: list[Row], sections: Sections) -> T:
    """What the next step would refuse is refused now, while its line is known."""
    table = kind.from_rows(rows)
    for name, column in columns_of(kind).items():
        values = getattr(table, name)
        if column.type == "number":
            for row in np.flatnonzero((values < column.low) | (values > column.high)):
                details = {"column": name, "value": values[row], "expected": expected(column)}
                cause = tr("it makes {column} {value:g}, which must be {expected}", **details)
                sections.report(rows[row]["line"], cause)
    return table


def _physics(options: Options) -> Physics:
    pressure_draws: dict[str, object] = {}
    if options.pressure_driven:
        pressure_draws = dict(
            zip(("no_demand_m", "full_demand_m"), options.pressure_range_m, strict=True)
        )
        pressure_draws |= {"demand_model": DemandModel.PRESSURE_DRIVEN}
        pressure_draws |= {"demand_exponent": options.pressure_exponent}
    exponent, viscosity = options.emitter_exponent, options.relative_viscosity
    return Physics(
        WaterSettings(1.0 if np.isclose(viscosity, 1) else viscosity),
        PressureDrawSettings(
            emitter_exponent=exponent,
            backflow=None if options.backflow else Backflow.BARRED,
            **pressure_draws,  # type: ignore[arg-type]
        ),
    )


def _list_what_is_left(
    sections: Sections, options: Options, nodes: dict[str, Row], journal: Journal
) -> None:
    lines = {name: own for name, own in sections.lines.items() if own}
    if options.patterns or "CONTROLS" in lines:
        controls = len(lines.get("CONTROLS", ()))
        journal.add(TIME_ZERO, patterns=len(options.patterns), controls=controls)
    for name, own in lines.items():
        if name == "RULES":
            journal.add(NO_RULES, "[RULES]", count=sum(line.begins(0, "RULE") for line in own))
        elif name == "LEAKAGE":
            journal.add(NO_LEAKAGE, "[LEAKAGE]", count=len(own))
        elif name in OTHER_SECTIONS:
            journal.add(NO_SECTION, f"[{name}]", count=len(own))
        elif name not in SECTIONS:
            journal.add(UNKNOWN_SECTION, f"[{name}]", count=len(own), line=str(own[0].number))
    if quality := [f"[{name}]" for name in QUALITY_SECTIONS if name in lines]:
        journal.add(NO_QUALITY, ", ".join(quality))
    for name, node in nodes.items():
        if node.get("by_curve"):
            journal.add(NO_VOLUME_CURVE, name)

"""The layers of work on a network that is in the ground."""

from dataclasses import dataclass
from typing import Any

from ..base.arrays import Floats, Texts
from ..base.table import Table, columns_of, flag, number, text
from .common import GIVEN, RESULT, draw, height, storey_count
from .network import Pipes


def _fitting_kind() -> Any:
    return text("Kind", GIVEN, help="Rows that it names as another fitting are passed over.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Valves(Table):
    layer_name, noun = "valves", "Valve"

    id: Texts = text("Valve", GIVEN, help="Numbered when blank.")
    status: Texts = text(
        "Status",
        GIVEN,
        choices={key: columns_of(Pipes)["status"].choices[key] for key in ("open", "closed")},
        help="A closed one closes its pipe.",
    )
    kind: Texts = _fitting_kind()


@dataclass(frozen=True, kw_only=True, eq=False)
class Hydrants(Table):
    layer_name, noun = "hydrants", "Hydrant"

    id: Texts = text("Hydrant", GIVEN, help="Numbered when blank.")
    elev_set: Floats = height("Stated ground", GIVEN, help="Replaces the terrain's height.")
    kind: Texts = _fitting_kind()


@dataclass(frozen=True, kw_only=True, eq=False)
class HydrantFlows(Table):
    layer_name, noun = "hydrant_flows", "Hydrant"

    id: Texts = text("Hydrant", RESULT)
    dn_mm: Floats = number("Size", "mm", RESULT, decimals=0, help="Of its widest pipe.")
    elev_m: Floats = height("Ground", RESULT)
    free_m: Floats = number("Free head", "m", RESULT, help="In the peak hour, with no fire.")
    fire_m: Floats = number(
        "Least free head with a fire here", "m", RESULT, help="At the node that is then worst off."
    )
    avail_ls: Floats = number("Fire flow available", "l/s", RESULT, decimals=1, help="Up to 1000.")
    passes: Floats = flag("Passes", RESULT, help="Blank if its fire was not tried.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Unreached(Table):
    layer_name, noun = "unreached", "Row"

    id: Texts = text("Name", RESULT, help="Of the building, the quarter or the node.")
    share: Floats = number("Share out of reach", "", RESULT)
    people: Floats = number("People", "", RESULT, decimals=0, help="In that share.")
    gap_m: Floats = number(
        "Distance to a hydrant", "m", RESULT, decimals=0, help="From its farthest part."
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class SegmentOutages(Table):
    layer_name, noun = "segments", "Segment"

    id: Texts = text("Segment", RESULT)
    length_m: Floats = number("Length", "m", RESULT, decimals=0)
    n_valves: Floats = number("Valves", "", RESULT, decimals=0)
    valves: Texts = text("Valves to close", RESULT)
    sources: Texts = text("Sources to stop", RESULT, help="Those with no valve before the segment.")
    cut_people: Floats = number("People cut off", "", RESULT, decimals=0)
    cut_ls: Floats = number(
        "Demand cut off", "l/s", RESULT, help="Of the design flow, with all that lies beyond."
    )
    beyond_ls: Floats = number("Of it, beyond the segment", "l/s", RESULT)
    hydrants: Floats = number("Hydrants cut off", "", RESULT, decimals=0)
    burst_m: Floats = number(
        "Least free head", "m", RESULT, help="Among the nodes that still get water."
    )
    burst_node: Texts = text("Node with that head", RESULT)
    burst_ok: Floats = flag("Heads hold if it bursts", RESULT, help="Blank if it was not solved.")
    cut_ok: Floats = flag("Cuts off no more than is allowed", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class ValveSites(Table):
    layer_name, noun = "valve_sites", "Row"

    rank: Floats = number("Rank", "", RESULT, decimals=0)
    segment: Texts = text("Segment", RESULT)
    pipe: Texts = text("Pipe", RESULT)
    node: Texts = text("Beside node", RESULT)
    before_ls: Floats = number(
        "Cut off now", "l/s", RESULT, help="By a burst anywhere in the segment."
    )
    after_ls: Floats = number(
        "Cut off with the valve", "l/s", RESULT, help="The mean over the segment's length."
    )
    people: Floats = number("People spared", "", RESULT, decimals=0, help="The same mean.")
    percent: Floats = number(
        "Gain",
        "%",
        RESULT,
        decimals=1,
        help="Of what all the town's bursts cut off, if each metre is as likely to burst.",
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Works(Table):
    layer_name, noun = "works", "Row"

    pipe: Texts = text("Existing pipe", RESULT)
    cause: Texts = text("Cause", RESULT, help="peak, fire, failure or cost; or fill, in a sewer.")
    work: Texts = text("Work", RESULT, help="replace or parallel.")
    chosen: Floats = flag("Proposed", RESULT, help="Otherwise it is the other way to do it.")
    old_mm: Floats = number("Present size", "mm", RESULT, decimals=0)
    material: Texts = text("Material", RESULT)
    dn_mm: Floats = number("New size", "mm", RESULT, decimals=0)
    length_m: Floats = number("Length", "m", RESULT, decimals=1)
    dig_m3: Floats = number("Digging", "m³", RESULT, decimals=1, help="For a sewer.")
    cost: Floats = number("Cost", "", RESULT, decimals=0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Applicants(Table):
    layer_name, noun = "applicants", "Applicant"

    id: Texts = text("Applicant", GIVEN)
    people: Floats = number(
        "People", "", GIVEN, low=0, decimals=0, help="A polygon with no figures gets the density."
    )
    peak_ls: Floats = draw("Stated peak flow", GIVEN, help="Added to that of its people.")
    storeys: Floats = storey_count(GIVEN)
    elev_set: Floats = height("Stated ground", GIVEN, help="Replaces the terrain's height.")


@dataclass(frozen=True, kw_only=True, eq=False)
class WaterConnections(Table):
    layer_name, noun = "water_connections", "Applicant"

    id: Texts = text("Applicant", RESULT)
    pipe: Texts = text("Pipe", RESULT, help="That it joins.")
    gap_m: Floats = number("Distance", "m", RESULT, decimals=0)
    peak_ls: Floats = number("Draw", "l/s", RESULT)
    elev_m: Floats = height("Ground", RESULT)
    head_m: Floats = number("Piezometric head", "m", RESULT, help="In the main, with its draw.")
    free_m: Floats = number("Free head", "m", RESULT, help="Over its own ground.")
    req_m: Floats = number("Required free head", "m", RESULT)
    fire_m: Floats = number("Free head in a fire", "m", RESULT, help="With a fire at the joint.")
    spare_ls: Floats = number(
        "Spare flow", "l/s", RESULT, decimals=1, help="At the joint, before it draws."
    )
    hydrant_m: Floats = number("Distance to a hydrant", "m", RESULT, decimals=0)
    harmed: Texts = text("Falling short", RESULT, help="Nodes and pipes, because of it.")
    passes: Floats = flag(
        "Can connect",
        RESULT,
        help="Blank if it needs a main of its own, or the source's head is not known.",
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class SewerConnections(Table):
    layer_name, noun = "sewer_connections", "Applicant"

    id: Texts = text("Applicant", RESULT)
    node: Texts = text("Manhole", RESULT, help="That it joins.")
    gap_m: Floats = number("Distance", "m", RESULT, decimals=0)
    mean_ls: Floats = number("Mean flow", "l/s", RESULT)
    peak_ls: Floats = number("Stated peak flow", "l/s", RESULT)
    fall_m: Floats = number(
        "Fall to spare", "m", RESULT, help="For its yard sewer; negative if it must be pumped."
    )
    outfall: Texts = text("Outfall", RESULT)
    tightest: Texts = text("Tightest pipe", RESULT, help="On its way down.")
    spare_ls: Floats = number("Spare flow", "l/s", RESULT, help="Left in that pipe afterwards.")
    harmed: Texts = text("Overloaded", RESULT, help="The pipes that cannot take it.")
    passes: Floats = flag("Can connect", RESULT, help="Blank if that could not be checked.")

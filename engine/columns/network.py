"""A water network's pipes, nodes and sources."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Bools, Floats, Ints, Texts, or_else
from ..base.table import Table, flag, number, text
from ..base.units import area_m2
from ..norms.laws import Law
from ..norms.materials import MATERIAL_SPELLINGS
from .common import CARRIED, EITHER, GIVEN, RESULT, draw, height, own_store, storey_count
from .drawn import (
    Joints,
    Links,
    bore,
    from_a_model,
    in_the_ground,
    label_room,
    settings_record,
    size,
    size_lock,
    stated_bore,
    stated_ground,
    stated_length,
    stated_size,
)

VALVE_KINDS = ("prv", "psv", "fcv", "tcv", "pbv", "gpv")

NODE_KINDS = {
    "junction": ("вузол", "узел"),
    "source": (
        "reservoir",
        "джерело",
        "источник",
        "нс",
        "нс-2",
        "нс-ii",
        "нс-іі",
        "насосна станція",
    ),
    "tower": ("башта", "водонапірна башта", "башня", "вб"),
    "tank": ("резервуар",),
    "valve": ("gate valve", "isolation valve", "засувка", "задвижка"),
    "hydrant": ("fire hydrant", "гідрант", "гидрант", "пожежний гідрант", "пожарный гидрант", "пг"),
}
SOURCE_KINDS = ("source", "tower", "tank")


@dataclass(frozen=True, kw_only=True, eq=False)
class Pipes(Links):
    layer_name, noun = "pipes", "Pipe"
    distinguishing = (
        *("kind", "status", "material", "dn_mm", "inner_mm", "length_set"),
        *("valve_set", "curve_qh", "power_kw", "parallel"),
    )

    id: Texts = text("Pipe", EITHER, help="Named after its nodes when blank.")
    from_node: Texts = text("From node", CARRIED)
    to_node: Texts = text("To node", CARRIED)
    kind: Texts = text(
        "Kind",
        GIVEN,
        choices={
            "pipe": ("труба",),
            "conduit": ("водовід", "водогін"),
            "cv": ("check", "зворотний клапан"),
            "pump": ("насос",),
            "prv": ("редуктор", "регулятор тиску"),
            **dict.fromkeys(VALVE_KINDS[1:], ()),
        },
        help="A conduit gives no water on its way. cv is a pipe with a check valve. It, the pump "
        "and the valves work in the direction of their line.",
    )
    status: Texts = text(
        "Status",
        GIVEN,
        choices={
            "open": ("active", "відкрита", "відкритий", "открыта", "открыт"),
            "closed": (
                *("shut", "закрита", "закритий", "закрыта", "закрыт", "відключена", "відключений"),
                *("отключена", "отключен", "недіюча", "недіючий", "недействующая", "недействующий"),
            ),
            "full": (),
            "standby": ("резервна",),
        },
        help="full holds a valve wide open, so that it does not regulate. A standby pump or "
        "valve is open, but is meant to pass nothing in a usual hour.",
    )
    length_set: Floats = stated_length()
    length_m: Floats = number("Length", "m", RESULT, decimals=1)
    sides: Floats = number("Built-up sides", "", EITHER, low=0, high=2, decimals=0)
    path_ls: Floats = draw("Path draw", CARRIED)
    material: Texts = text("Material", EITHER, choices=MATERIAL_SPELLINGS)
    dn_mm: Floats = size()
    inner_mm: Floats = bore()
    pn_bar: Floats = number(
        "Pressure class",
        "bar",
        EITHER,
        low=1,
        high=100,
        decimals=1,
        help="By its greatest head when blank. A heavier class of plastic has a smaller bore.",
    )
    parallel: Floats = number(
        "Parallel lines",
        "",
        GIVEN,
        low=1,
        high=20,
        decimals=0,
        help="Equal lines, or pumps, that share the flow; 1 when blank. A burst shuts one of them.",
    )
    locked: Floats = size_lock()
    existing: Floats = in_the_ground()
    renews: Texts = text("Renews", GIVEN, help="The existing pipe that it replaces or doubles.")
    dn_stated: Floats = stated_size()
    in_stated: Floats = stated_bore()
    sized_by: Texts = text(
        "Size decided by",
        CARRIED,
        help=(
            "flow, loop (the rule for cross-links), peak, fire, failure, step (no pipe is smaller "
            "than the next), range (few sizes), cost, locked or neighbours (a guess at an "
            "existing pipe's)."
        ),
    )
    law: Texts = text("Friction law", EITHER, choices={law.key: () for law in Law})
    roughness: Floats = number(
        "Roughness",
        "",
        EITHER,
        low=0,
        decimals=4,
        help="C for hw, millimetres for dw, n for cm; by material when blank.",
    )
    loss_k: Floats = number("Local loss factor", "", EITHER, low=0.01, high=100)
    minor_k: Floats = number(
        "Sum of local loss coefficients", "", GIVEN, low=0, additive=True, help="Of v²/2g."
    )
    valve_set: Floats = number(
        "Valve setting",
        "",
        GIVEN,
        help="Free head in m for prv and psv, loss in m for pbv, l/s for fcv, and the local loss "
        "coefficient for tcv.",
    )
    curve_qh: Texts = text(
        "Curve",
        GIVEN,
        help="A pump's head, or a gpv's loss, in m against l/s: [0 40; 25 36.5; 50 22].",
    )
    power_kw: Floats = number(
        "Pump's useful power", "kW", GIVEN, low=1e-12, help="For a pump that has no curve."
    )
    speed_rel: Floats = number("Pump's relative speed", "", GIVEN, low=0, help="1 when blank.")
    high_m: Floats = height("Highest ground served", CARRIED, help="Under its homes.")
    low_m: Floats = height("Lowest ground served", CARRIED)
    home_id: Texts = text("Dictating home", CARRIED, help="Of its homes, the one that needs most.")
    home_m: Floats = height("That home's ground", CARRIED, hidden=True)
    home_st: Floats = number(
        "That home's storeys", "", CARRIED, hidden=True, help="Blank if they are the nodes'."
    )
    crest_m: Floats = height(
        "Head that keeps it full", CARRIED, help="Where the ground between its ends asks for one."
    )
    boost_m: Floats = height(
        "House boosters above", GIVEN, help="Its homes on higher ground have their own boosters."
    )
    boost_st: Floats = number(
        "House boosters over, storeys",
        "",
        GIVEN,
        low=1,
        high=200,
        decimals=0,
        help="Taller buildings beside its nodes have their own boosters.",
    )
    reduce_m: Floats = height(
        "House valves below",
        GIVEN,
        help="Its homes on lower ground have their own reducing valves.",
    )
    n_boost: Floats = number("House boosters", "", CARRIED, low=0, decimals=0, additive=True)
    n_reduce: Floats = number("House valves", "", CARRIED, low=0, decimals=0, additive=True)
    traced_as: Texts = text(
        "Laid out as",
        CARRIED,
        help="main, distribution, trunk, or boundary for a link between two zones.",
    )
    cut_from: Texts = text(
        "Cut from", CARRIED, help="Of a link between two zones: the pipe that keeps its homes."
    )
    main: Texts = text("Main", GIVEN, help="For Energy: the main, or mains, that it belongs to.")
    served_ha: Floats = number(
        "Area served", "ha", GIVEN, low=0, additive=True, help="Weights its main in Energy."
    )
    run_hours: Texts = text(
        "Pump's hours", GIVEN, help="When it runs in a simulated day: 0-6; 22-24. Always, if blank."
    )
    from_inp: Floats = from_a_model()
    first_ls: Floats = number(
        "First flow",
        "l/s",
        GIVEN,
        directed=True,
        help="Where sizing and the hand methods start. Positive along the line.",
    )
    flow_ls: Floats = number(
        "Flow",
        "l/s",
        CARRIED,
        directed=True,
        help="Positive from from_node to to_node; of all its parallel lines together.",
    )
    v_ms: Floats = number("Velocity", "m/s", RESULT)
    loss_m: Floats = number(
        "Head loss",
        "m",
        EITHER,
        additive=True,
        decimals=3,
        help="Negative in a pump. Piezometry takes your own losses if every pipe has one.",
    )
    most_m: Floats = number(
        "Greatest head", "m", RESULT, decimals=1, help="With no draw, and any fire pumps running."
    )
    stagnant: Floats = flag("Stagnant", RESULT, help="Its water barely moves in the peak hour.")
    run_state: Texts = text(
        "State found", RESULT, help="open, shut, or active for a valve that is throttling."
    )
    loss_kw: Floats = number("Power lost", "kW", RESULT, decimals=3)
    segment: Texts = text("Segment", RESULT, help="What the valves shut off together with it.")
    burst_m: Floats = number(
        "Least free head if it bursts", "m", RESULT, help="Among the nodes that still get water."
    )
    burst_node: Texts = text("Node with that head", RESULT)
    burst_ok: Floats = flag("Heads hold if it bursts", RESULT)
    cut_ls: Floats = number(
        "Demand cut off if it bursts",
        "l/s",
        RESULT,
        help="Of the design flow, less what stores supply until it is repaired.",
    )
    cut_people: Floats = number("People cut off if it bursts", "", RESULT, decimals=0)
    cut_ok: Floats = flag("Cuts off no more than is allowed", RESULT)
    fed: Floats = flag("Reached by a source", RESULT)

    @property
    def lines(self) -> Floats:
        return or_else(self.parallel, 1)

    @property
    def section_m2(self) -> Floats:
        """Of all its lines together."""
        return self.lines * area_m2(self.inner_mm / 1000)

    @property
    def laid_m(self) -> Floats:
        """Of all its lines together."""
        return self.lines * self.length_m

    def renewing(self, row: int) -> str:
        return str(self.renews[row])

    def is_kind(self, *kinds: str) -> Bools:
        found = np.zeros(len(self), bool)
        for name in self._rows_by_kind.keys() & kinds:
            found[self._rows_by_kind[name]] = True
        return found

    @cached_property
    def _rows_by_kind(self) -> dict[str, Ints]:
        """Of all but plain pipes. Comparing text is slow, and kinds are asked about often."""
        rows = np.flatnonzero(self.kind != "pipe")
        kinds = self.kind[rows]
        return {name: rows[kinds == name] for name in set(kinds.tolist()) - {""}}

    @property
    def is_device(self) -> Bools:
        """Pumps and valves, which have no friction and serve nobody."""
        return self.is_kind("pump", *VALVE_KINDS)

    @property
    def is_tied(self) -> Bools:
        """Zoning lays trunks and valves close to other zones' pipes, which they must not join."""
        is_zoned = ((self.traced_as == "trunk") | (self.traced_as == "boundary")).any()
        return self.is_from_model | is_zoned

    @property
    def is_directed(self) -> Bools:
        return self.is_kind("cv", "pump", "prv", "psv", "fcv", "pbv")


@dataclass(frozen=True, kw_only=True, eq=False)
class Nodes(Joints):
    layer_name, noun, plain_kind = "nodes", "Node", "junction"

    id: Texts = text("Node", EITHER, help="Numbered outward from the source when blank.")
    kind: Texts = text(
        "Kind", EITHER, choices=NODE_KINDS, help="A valve is an isolation valve, open in use."
    )
    elev_set: Floats = stated_ground()
    elev_m: Floats = height("Ground", CARRIED)
    storeys: Floats = storey_count(EITHER, help="0 means that the node serves nobody.")
    req_set: Floats = number(
        "Stated required head", "m", EITHER, low=0, high=1000, help="Replaces the storeys' rule."
    )
    conc_ls: Floats = draw("Concentrated draw", GIVEN)
    large_ls: Floats = draw("Large consumers' draw", CARRIED)
    spread_ls: Floats = draw("Share of path draws", CARRIED)
    demand_ls: Floats = draw(
        "Node draw", EITHER, help="The whole draw: conc_ls + large_ls + spread_ls when blank."
    )
    residents: Floats = number(
        "Residents",
        "",
        EITHER,
        low=0,
        decimals=0,
        additive=True,
        help="Shared like the path draws.",
    )
    fire_ls: Floats = draw("Factory's fire flow", EITHER)
    store_m3: Floats = own_store(EITHER)
    supply_ls: Floats = number("Stated supply", "l/s", EITHER, low=0, help="A source's set flow.")
    head_set: Floats = height("Stated head", EITHER, help="A source's water level, above datum.")
    reserve_m: Floats = number(
        "Reserve of head",
        "m",
        EITHER,
        low=0,
        high=500,
        help="At a source with no stated head: what it gives beyond the peak hour's need, for "
        "fires and bursts.",
    )
    fire_add_m: Floats = number(
        "Head that fire pumps add", "m", EITHER, low=0, high=1000, help="At a source."
    )
    head_min: Floats = height("Tank's lowest level", EITHER, help="Above datum.")
    head_max: Floats = height("Tank's highest level", EITHER, help="Above datum.")
    tank_m2: Floats = number("Tank's area", "m²", EITHER, low=1e-12)
    head_0h: Floats = height("Tank's level at midnight", EITHER, help="head_set when blank.")
    hourly_ls: Texts = text(
        "Supply by the hour", EITHER, help="24 flows in l/s, from midnight: [20 20 35 ...]."
    )
    hourly_k: Texts = text(
        "Demand by the hour",
        CARRIED,
        help="At a tower: the demand that it was sized for, as shares of the design flow.",
    )
    spills: Floats = flag("Tank may spill", GIVEN, help="Otherwise a full tank takes no water.")
    emitter_k: Floats = number(
        "Emitter", "l/s", GIVEN, low=0, additive=True, help="What it gives at 1 m of free head."
    )
    given_ls: Floats = number(
        "Water given", "l/s", RESULT, help="With emitters, and less what low pressure withholds."
    )
    inflow_ls: Floats = number("Supply", "l/s", RESULT)
    drop_m: Floats = number("Loss from the source", "m", RESULT)
    head_m: Floats = number("Piezometric head", "m", RESULT)
    free_m: Floats = number("Free head", "m", RESULT)
    req_m: Floats = number("Required free head", "m", RESULT, help="It includes rise_m.")
    rise_m: Floats = number(
        "Added for higher ground", "m", RESULT, help="Under the homes, or along the pipes."
    )
    high_m: Floats = height("Highest ground served", RESULT)
    low_m: Floats = height("Lowest ground served", RESULT, help="It sets the greatest head.")
    excess_m: Floats = number("Excess head", "m", RESULT, help="Negative for a shortfall.")
    over_m: Floats = number("Head over the limit", "m", RESULT)
    fire_m: Floats = number(
        "Least free head with a fire here", "m", RESULT, help="At the node that is then worst off."
    )
    avail_ls: Floats = number("Fire flow available", "l/s", RESULT, decimals=1, help="Up to 1000.")
    spare_ls: Floats = number(
        "Spare flow",
        "l/s",
        RESULT,
        decimals=1,
        help="How much more it could draw in the peak hour, up to 1000.",
    )
    fpump_ls: Floats = number("Fire pumps' flow", "l/s", RESULT, help="In the worst fire.")
    fpump_m: Floats = number("Fire pumps' head", "m", RESULT, help="Above the source's ground.")
    burning_ls: Floats = number("Fire flow drawn", "l/s", RESULT, help="In the fire that is shown.")
    excess_kw: Floats = number("Excess power", "kW", RESULT, decimals=3)
    p_zone: Texts = text("Pressure zone", CARRIED)
    night_m: Floats = number("Free head at night", "m", RESULT)
    dictating: Floats = flag("Dictating node", RESULT)
    fed: Floats = flag("Reached by a source", RESULT)
    fittings: Texts = text(
        "Fittings nearby",
        CARRIED,
        hidden=True,
        help="The valves and hydrants that were given as points, for later steps.",
    )
    made_with: Texts = settings_record()
    room_m: Floats = label_room()

    @property
    def carried_ls(self) -> Floats:
        return np.nan_to_num(self.demand_ls)

    @property
    def serves(self) -> Bools:
        """Whether anybody there asks for a head, once the required heads are found."""
        return self.req_m - np.nan_to_num(self.rise_m) > 1e-9

    @property
    def stands_out(self) -> Bools:
        return self.dictating == 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Sources(Table):
    layer_name, noun = "sources", "Source"

    kind: Texts = text("Kind", GIVEN, choices={key: NODE_KINDS[key] for key in SOURCE_KINDS})
    supply_ls: Floats = number("Stated supply", "l/s", GIVEN, low=0)
    head_set: Floats = height("Stated head", GIVEN)

"""How much each node can give while all keep their heads: to a fire, or in the peak hour."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.journal import Journal, warning
from ...base.settings import Settings, setting
from ...hydraulics.newton import ENGINEERING
from ..network.model import Cases, Flows
from ..network.required_heads import HEAD_SLACK_M
from .baseline import Baseline, batch_width
from .fire_places import fire_case, single_fires
from .settings import FireCaseSettings

FIRST_LS, MOST_LS, LEAST_LS = 30.0, 1000.0, 0.01
CLOSE_M, CLOSE_SHARE = 0.002, 2e-4
MOST_TRIALS = 40
TRIFLE_M = 0.1
M_PER_MS = 10.0  # so that velocities are searched like heads

SHORT_ALREADY = warning(
    "short_without_fire",
    "{count:# node|# nodes} ({feature}{count:| and others}) {count:lacks|lack} the head for a "
    "fire even with none burning. The other nodes' fire flows take no account of {count:it|them}. "
    "Raise the heads there first.",
)


@dataclass(frozen=True)
class CapacitySettings(Settings):
    map_fire_flows: bool = setting(
        True,
        "Find the fire flow that each node can give",
        "It takes about four times as long as the check itself.",
        advanced=False,
    )


def fire_capacity_ls(
    base: Baseline, places: Ints, settings: FireCaseSettings, journal: Journal
) -> Floats:
    """The greatest fire flow at these nodes, up to MOST_LS, whatever the velocities."""
    nodes, model = base.network.nodes, base.model
    quiet = model.solved(
        fire_case(base, np.zeros((len(nodes), 1)), settings)[0], journal, base.flows
    )
    short = np.flatnonzero(quiet.head_m < base.wanted_m(settings.fire_free_m))
    nodes.report(journal, SHORT_ALREADY, short[:1], count=len(short))

    def room(unit: Floats, chosen: Ints) -> tuple[Cases, Floats, Bools]:
        burning, wanted_m = fire_case(base, unit, settings)
        spare_m = quiet.head_m - wanted_m
        hopeless = ~(spare_m[chosen, np.arange(len(chosen))] > 0)
        return burning, np.where(spare_m > 0, spare_m, np.inf), hopeless

    return _capacity_ls(base, quiet, places, room, lambda flows: flows.head_m, journal)


def may_lose_m(short_m: Floats, serves: Bools) -> Floats:
    """How much more head each node may lack for a new draw.

    Any draw lowers every head a little. So a node that is short already may lose a trifle, and one
    that also serves nobody does not count.
    """
    return np.where(short_m > HEAD_SLACK_M, np.where(serves, TRIFLE_M, np.inf), HEAD_SLACK_M)


def spare_capacity_ls(base: Baseline, places: Ints, limit_ms: float, journal: Journal) -> Floats:
    """The most that each of these nodes could draw on top of the peak hour.

    Nobody may fall short for it, no pipe may run too fast, and what fails may get hardly worse.
    """
    pipes = base.model.pipes
    per_flow = np.where(pipes.is_device, 0, M_PER_MS / pipes.section_m2)[:, None]

    def levels_m(flows: Flows) -> Floats:
        return np.vstack([flows.head_m, -per_flow * np.abs(flows.flow_m3s)])

    wanted_m = base.peak_wanted_m
    wanted_m = np.vstack([wanted_m, np.full_like(per_flow, -M_PER_MS * limit_ms)])
    margin_m = np.nan_to_num(levels_m(base.flows) - wanted_m, nan=np.inf)[:, 0]
    counts = np.append(base.serves, np.ones(len(pipes), bool))
    spare_m = (margin_m.clip(0) + may_lose_m(-margin_m, counts))[:, None]

    def room(unit: Floats, chosen: Ints) -> tuple[Cases, Floats, Bools]:
        return base.cases, np.repeat(spare_m, len(chosen), axis=1), np.zeros(len(chosen), bool)

    return _capacity_ls(base, base.flows, places, room, levels_m, journal)


Room = Callable[[Floats, Ints], tuple[Cases, Floats, Bools]]  # cases, spare levels, hopeless places
Levels = Callable[[Flows], Floats]


def _capacity_ls(
    base: Baseline, quiet: Flows, places: Ints, room: Room, levels_m: Levels, journal: Journal
) -> Floats:
    capacity_ls, width = np.full(len(base.network.nodes), np.nan), batch_width(base.model)
    for first in range(0, len(places), width):
        journal.advance(first / len(places))
        chosen = places[first : first + width]
        capacity_ls[chosen] = _found_ls(base, quiet, chosen, room, levels_m, journal)
    return capacity_ls


def _found_ls(
    base: Baseline, quiet: Flows, places: Ints, room: Room, levels_m: Levels, journal: Journal
) -> Floats:
    """Searches for each place's flow between two bounds.

    The next guess takes the fall of head as a power of the flow.
    """
    unit = single_fires(places, 1.0).at_nodes_ls(np.arange(len(places)), len(quiet.head_m))
    burning, spare_m, hopeless = room(unit, places)
    found_ls, going = np.zeros(len(places)), np.flatnonzero(~hopeless)
    low_ls, high_ls = np.zeros(len(going)), np.full(len(going), np.inf)
    flow_ls, flows, before = np.full(len(going), FIRST_LS), quiet, None
    for trial in range(MOST_TRIALS if len(going) else 0):
        cases = replace(burning, other_ls=base.cases.other_ls + unit[:, going] * flow_ls)
        flows = base.model.solve(cases, journal, flows, ENGINEERING)
        fall_m = np.nan_to_num(levels_m(quiet) - levels_m(flows))
        used = fall_m / spare_m[:, going]
        worst, case = used.argmax(axis=0), np.arange(len(going))
        left_m = np.where(flows.settled, spare_m[worst, going] - fall_m[worst, case], -np.inf)
        low_ls, high_ls = (
            np.where(left_m >= 0, flow_ls, low_ls),
            np.where(left_m < 0, flow_ls, high_ls),
        )
        close = np.abs(left_m) <= CLOSE_M
        found_ls[going] = np.where(close, flow_ls, low_ls)
        narrow = high_ls - low_ls <= np.maximum(CLOSE_SHARE * low_ls, LEAST_LS)
        on = np.flatnonzero(~(close | narrow | (low_ls >= MOST_LS)))
        if not len(on):
            break
        with np.errstate(all="ignore"):
            power = 1.7
            if before is not None:
                power = np.log(used[worst, case] / before[1][worst, case]) / np.log(
                    flow_ls / before[0]
                )
            guess_ls = flow_ls / used[worst, case] ** (1 / np.clip(power, 0.7, 2.5))
        inside = (guess_ls > low_ls) & (guess_ls < high_ls) & flows.settled & (trial < 12)
        halfway_ls = np.where(np.isinf(high_ls), 4 * low_ls, (low_ls + high_ls) / 2)
        before = flow_ls[on], used[:, on]
        flow_ls = np.minimum(np.where(inside, guess_ls, halfway_ls), MOST_LS)[on]
        going, low_ls, high_ls = going[on], low_ls[on], high_ls[on]
        flows = flows.of_cases(on) if flows.settled.all() else quiet
    return found_ls

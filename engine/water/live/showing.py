"""One case of a judged network, as a map shows it."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...base.arrays import Floats, Ints
from ...base.journal import Journal
from ...base.known import known
from ...base.language import tr
from ...columns import CaseMarks, Pipes
from ...plan.network import Network
from ...plan.tapping import tapped
from ...town.residents import residents_of
from ..cases.baseline import Baseline, Case, batches
from ..cases.checks import CheckRules, stored_baseline
from ..cases.failures import SLACK_PERCENT, failure_trials
from ..cases.fire import FireCheck
from ..cases.fire_places import drawable
from ..cases.judge import as_read, judge
from ..cases.judgement import Brief, Judgement
from ..cases.outages import Supplies
from ..cases.segments import Segments, segments_of
from ..cases.valving import valve_places
from ..network.required_heads import HEAD_SLACK_M


@dataclass(frozen=True)
class Shown:
    network: Network
    marks: CaseMarks
    holds: bool
    lines: list[str]


def _marks(kind: str, places: np.ndarray, labels: object = "") -> CaseMarks:
    return CaseMarks(geometry=places).updated(kind=kind, label=labels)


def at_night(network: Network, rules: CheckRules, journal: Journal) -> Shown:
    check = known(judge(network, rules, Brief({Case.NIGHT}, Case.NIGHT), journal).night)
    lines = [f"{Case.NIGHT.label}: {check.verdict.detail}"]
    return Shown(check.network, CaseMarks.from_rows([]), bool(check.verdict.passes), lines)


def in_a_fire(network: Network, xy: Floats, rules: CheckRules, journal: Journal) -> Shown:
    """One fire at the nearest hydrant; or at the nearest node, where no hydrants are known."""

    def nearest(base: Baseline) -> Ints:
        usable = drawable(base)
        rows = np.flatnonzero(
            usable & (base.taps.is_hydrant | ~(usable & base.taps.is_hydrant).any())
        )
        return rows[np.argsort(np.hypot(*(base.network.node_xy[rows] - xy).T))[:1]]

    brief = Brief({Case.FIRE}, Case.FIRE, nearest)
    return shown_fire(known(judge(network, rules, brief, journal).fire))


def shown_fire(check: FireCheck) -> Shown:
    """The worst of the fires that were tried."""
    network, burning = check.network, np.flatnonzero(check.fire_ls > 0)
    nodes, names = network.nodes, check.base.place_ids
    labels = [tr("{flow_ls:g} l/s", flow_ls=check.fire_ls[row]) for row in burning]
    worst = int(np.nanargmin(nodes.excess_m.round(3)))
    lines = [
        tr(
            "A fire of {flow_ls:g} l/s at {places}: node {node} keeps {free_m:.2f} m and needs "
            "{req_m:.2f} m; greatest velocity {v_ms:.2f} m/s",
            flow_ls=check.fire_ls.sum(),
            places=", ".join(names[burning]),
            node=names[worst],
            free_m=nodes.free_m[worst],
            req_m=nodes.req_m[worst],
            v_ms=np.nanmax(network.pipes.v_ms * ~network.pipes.is_device),
        )
    ]
    marks = _marks("fire", nodes.geometry[burning], labels)
    return Shown(check.base.taps.untapped(network), marks, bool(check.verdict.passes), lines)


def after_a_burst(network: Network, xy: Floats, rules: CheckRules, journal: Journal) -> Shown:
    """In the nearest pipe. It is shut with all that lies between the same valves."""
    taps, settings = tapped(as_read(network)), rules.cases.failure
    base = stored_baseline(taps.network, rules, journal, taps)
    segments, model, place = segments_of(base), base.model, shapely.points(xy)
    gap_m = np.where(segments.of_pipe >= 0, shapely.distance(model.pipes.geometry, place), np.inf)
    pipe = int(gap_m.argmin())
    own = segments.of_pipe[[pipe]]
    trials = failure_trials(segments, own, settings)
    batch = next(batches(base, trials, np.zeros(1, int), journal))
    supplies, residents = (
        Supplies(base, settings),
        residents_of(base.network.nodes, rules.demand, journal),
    )
    outages = supplies.outages(segments, own, np.ones(1, bool), residents, journal)
    percent = 100 * outages.cut_ls[0] / (supplies.served_ls.sum() or np.inf)

    shown, margin_m = base.shown(batch.flows), batch.margin_m[:, 0]
    nodes, worst = shown.nodes, int(margin_m.round(3).argmin())
    is_dry = (np.isnan(nodes.head_m) | (segments.of_node == own[0])) & base.network.node_is_fed
    valves, names = valve_places(segments, int(own[0]))
    lines = [
        tr(
            "A burst in pipe {pipe} cuts off {people:# person|# people}, and {percent:.1f} % of "
            "the demand where {most:g} % is allowed",
            pipe=model.pipes.id[pipe],
            people=outages.people[0],
            percent=percent,
            most=settings.most_cut_percent,
        ),
        _valves_line(segments, int(own[0]), names),
    ]
    is_settled = bool(batch.flows.settled.all())
    if not is_settled:
        lines.append(tr("The network does not balance"))
    elif np.isfinite(margin_m[worst]):
        text = tr(
            "Of the rest, node {node} keeps {free_m:.2f} m and needs {req_m:.2f} m",
            node=nodes.id[worst],
            free_m=nodes.free_m[worst],
            req_m=nodes.free_m[worst] - margin_m[worst],
        )
        lines.append(text)
    marks = CaseMarks.joined(
        [
            _marks("dry", nodes.geometry[is_dry & ~base.is_tap]),
            _marks("valve", valves, names),
            _marks(
                "burst",
                shapely.get_point(shapely.shortest_line(model.pipes.geometry[[pipe]], place), 0),
            ),
        ]
    )
    excess_m = np.where(np.isfinite(margin_m), margin_m, np.nan)
    shown = shown.with_nodes(
        nodes.updated(
            head_m=np.where(is_dry, np.nan, nodes.head_m),
            free_m=np.where(is_dry, np.nan, nodes.free_m),
            excess_m=excess_m,
            req_m=nodes.free_m - excess_m,
            dictating=np.arange(len(nodes)) == (worst if np.isfinite(margin_m[worst]) else -1),
        )
    )
    is_shut = model.supply.on_all_pipes(1.0 * segments.shut(own)[:, 0]) == 1
    pipes = shown.pipes.updated(
        status=np.where(is_shut, "closed", shown.pipes.status),
        fed=np.where(is_dry[shown.start] & is_dry[shown.end] & ~is_shut, 0, shown.pipes.fed),
    )
    holds = is_settled and margin_m[worst] >= -HEAD_SLACK_M
    holds = holds and percent <= settings.most_cut_percent + SLACK_PERCENT
    return Shown(_without_taps(shown, pipes, base), marks, bool(holds), lines)


def _without_taps(shown: Network, pipes: Pipes, base: Baseline) -> Network:
    """With whole pipes again. One that is shut or dry in any part is shown so."""
    taps = base.taps
    whole, count = taps.untapped(replace(shown, pipes=pipes)), len(taps.whole.pipes)
    is_shut = np.bincount(taps.pipe, pipes.status == "closed", count) > 0
    is_dry = np.bincount(taps.pipe, pipes.fed == 0, count) > 0
    return replace(
        whole,
        pipes=whole.pipes.updated(
            status=np.where(is_shut, "closed", whole.pipes.status), fed=~is_dry
        ),
    )


def _valves_line(segments: Segments, segment: int, names: list[str]) -> str:
    if segments.lost_line[segment] >= 0:
        return tr("One of its parallel lines is shut")
    if not (segments.has_valves and any(names)):
        return tr("No valves are known here, so it is shut at both its ends")
    return tr("Valves to close: {valves}", valves=", ".join(filter(None, names)))


def worst_burst_xy(judgement: Judgement) -> Floats | None:
    """The middle of the pipe whose burst fails by most, or else leaves least head."""
    if (check := judgement.failures) is None or not len(check.shut):
        return None
    margin_m = np.nan_to_num(check.outcomes.margin_m, nan=np.inf).round(3)
    row = np.lexsort((margin_m, -check.cut_percent * check.cuts_too_much, ~check.fails))[0]
    line = check.network.pipes.geometry[check.pipes[row]]
    return shapely.get_coordinates(line.interpolate(0.5, normalized=True))[0]

"""The step that chooses pipe sizes: size, balance, and repeat until no size changes."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints, max_by, or_else, sum_by
from ...base.journal import Journal, info, warning
from ...base.settings import Choice, Settings, setting
from ...base.units import area_m2
from ...hydraulics.newton import ROUGH
from ...norms.catalogue import Catalogue, Sizes
from ...norms.figures import Figures
from ...norms.in_force import norm, norm_setting
from ...norms.lookups import economic_bore_mm
from ...plan.existing import GUESSED
from ...plan.network import Network
from ...plan.rings import NOT_IN_A_LOOP, loop_runs
from ..balancing.balance import BalanceRules, VelocityLimit
from ..balancing.first_flows import first_flows_m3s
from ..network.model import HINTED_FROM, Model
from ..network.pipe_properties import sizes_for, with_bores, with_friction_laws
from ..network.pressure_classes import bore_factor, without_chosen_classes
from ..network.required_heads import HeadSettings
from ..network.source_heads import design_flows, without_added_heads
from ..network.supply import supply_of

ROUGH_FROM = 5000  # pipes
# Sizes and flows can chase each other for ever. After this many rounds sizes only grow.
FREE_ROUNDS = 12

CATALOGUE_TOO_SMALL = warning(
    "catalogue_too_small",
    "Pipe {feature} carries {flow_ls:.1f} l/s, which calls for a larger size than the "
    "catalogue's {dn_mm:g}. Give a larger catalogue, change the material, or lay a second pipe.",
)
NOT_IN_CATALOGUE = warning(
    "not_in_catalogue",
    "The catalogue has no sizes for {feature}, so the built-in ones are used. Add rows for that "
    "material, or change the pipes' material.",
)
NOMINAL_BORES = info(
    "nominal_bores",
    "There is no built-in catalogue for {feature}, so its bores are the nominal sizes. Give a "
    "catalogue for exact ones.",
)


class Sizing(Choice):
    ECONOMIC = "By economic flows"
    VELOCITY = "By velocity"
    PRICES = "By economic flows, with the factor from prices"


@dataclass(frozen=True)
class SizingSettings(Settings):
    sizing: Sizing = setting(
        Sizing.ECONOMIC,
        "Choose sizes",
        "From the table of limiting economic flows, or as the least size within a velocity.",
        advanced=False,
    )
    economic_factor: float | None = norm_setting(
        Figures.economic_factor,
        "A higher one gives larger pipes.",
        unset_label="the norm's; or half of it, if a design for the cases then costs less",
    )
    small_v_ms: float = norm_setting(
        Figures.small_v_ms, "The most, when sizing small pipes by velocity; usually 0.7-1.2."
    )
    large_v_ms: float = norm_setting(
        Figures.large_v_ms, "The most, when sizing large pipes by velocity; usually 1-1.5."
    )
    min_dn_mm: float = norm_setting(Figures.min_dn_mm, "No pipe is sized below it.")
    link_ratio: float = norm_setting(
        Figures.link_ratio,
        "As a share of the bore of the mains that it backs up; 0 turns the rule off.",
    )

    @property
    def factor(self) -> float:
        return self.economic_factor or norm().economic_factor


def size_pipes(
    network: Network,
    settings: SizingSettings,
    rules: BalanceRules,
    heads: HeadSettings,
    catalogue: Catalogue | None,
    journal: Journal,
    leaves_flows: bool = False,
) -> Network:
    """Sizes the pipes for their flows and balances them, in turn, until no size changes.

    If it `leaves_flows` in the pipes, a city's next solve starts from them.
    """
    network = network.with_nodes(without_added_heads(network.nodes))
    pipes = with_friction_laws(network.pipes, rules.pipes, catalogue, journal)
    locked = (pipes.locked == 1) | (pipes.kind == "pump")
    # A closed pipe has no flow to be sized for, so a size that it has is kept.
    free = network.pipe_is_fed & ~locked & (network.is_open | np.isnan(pipes.dn_mm))
    pipes = without_chosen_classes(pipes)
    pipes = with_bores(pipes, network.pipe_is_fed & ~free, catalogue, journal)
    by_class = bore_factor(pipes, catalogue)
    supply = supply_of(network.with_pipes(pipes), journal)
    network, pipes, model, flows = supply.network, supply.network.pipes, None, None
    groups = [
        (free & (pipes.material == material), _sizes(material, catalogue, journal))
        for material in sorted(set(pipes.material[free]))
    ]
    runs = loop_runs(network)
    # Between unequal stated heads a wider pipe only draws more water, without end.
    part_demand_ls = sum_by(network.part, supply.network.nodes.demand_ls, len(network.nodes))
    most_ls = part_demand_ls[network.part[network.start]]

    flow_m3s = first_flows_m3s(supply, journal)
    chosen, rounds, is_rough = np.full(len(pipes), -1), 0, False
    while True:
        journal.advance(rounds / (rounds + FREE_ROUNDS / 2))
        flow_ls = np.minimum(np.abs(np.nan_to_num(supply.on_all_pipes(flow_m3s * 1000))), most_ls)
        wanted, beyond = np.full(len(pipes), -1), np.zeros(len(pipes), bool)
        inner_mm, dn_mm = pipes.inner_mm.copy(), pipes.dn_mm.copy()
        for rows, sizes in groups:
            wanted[rows], beyond[rows] = _size_for_flow(
                (flow_ls / pipes.lines)[rows], sizes, settings, rules.velocity
            )
            inner_mm[rows] = sizes.inner_mm[wanted[rows]]
        by_flow = wanted.copy()
        least_mm = settings.link_ratio * bore_backed_up_mm(network, runs, inner_mm)
        for rows, sizes in groups:
            for_loop = np.searchsorted(sizes.inner_mm[:-1], least_mm[rows] - 1e-9)
            kept = chosen[rows] if rounds >= FREE_ROUNDS else 0
            wanted[rows] = np.maximum(np.maximum(wanted[rows], for_loop), kept)
            dn_mm[rows], inner_mm[rows] = sizes.dn_mm[wanted[rows]], sizes.inner_mm[wanted[rows]]
        inner_mm = np.where(by_class == 1, inner_mm, (inner_mm * by_class).round(1))
        is_steady = (wanted == chosen).all()
        if is_steady and not is_rough:
            break
        pipes = pipes.overwritten("dn_mm", free, dn_mm).overwritten("inner_mm", free, inner_mm)
        if model is None:
            model = Model(
                replace(supply, network=network.with_pipes(pipes)), rules.physics, journal
            )
        model = model.resized(pipes.take(supply.pipes))
        # In a city most rounds change only a few sizes, and need no exact flows to do it.
        is_rough = len(pipes) > ROUGH_FROM and not (
            is_steady or len(model.controls.links) or len(model.pressure_draws)
        )
        if is_rough:
            flows = model.solve(model.design_case, journal, flows, ROUGH)
        else:
            flows, _ = design_flows(model, heads, journal, flows)
        flow_m3s, chosen, rounds = flows.flow_m3s[:, 0], wanted, rounds + 1
    pipes.report(journal, CATALOGUE_TOO_SMALL, beyond, flow_ls=flow_ls, dn_mm=pipes.dn_mm)
    cause = np.where(chosen > by_flow, "loop", "flow")
    sized_by = np.where(free, cause, np.where(np.isnan(pipes.dn_mm), "", "locked"))
    sized_by = np.where(pipes.sized_by == GUESSED, GUESSED, sized_by)
    if leaves_flows and len(pipes) > HINTED_FROM:
        pipes = pipes.updated(flow_ls=or_else(pipes.flow_ls, supply.on_all_pipes(1000 * flow_m3s)))
    return supply.network.with_pipes(pipes.updated(sized_by=sized_by))


def _sizes(material: str, catalogue: Catalogue | None, journal: Journal) -> Sizes:
    if catalogue is None or catalogue.sizes(material) is None:
        if catalogue is not None:
            journal.add(NOT_IN_CATALOGUE, material)
        if not norm().table("materials").by_key[material]["sizes"]:
            journal.add(NOMINAL_BORES, material)
    return sizes_for(material, catalogue)


def _size_for_flow(
    flow_ls: Floats, sizes: Sizes, settings: SizingSettings, limit: VelocityLimit
) -> tuple[Ints, Bools]:
    """Each flow's place in the catalogue, and whether even the largest size is too small.

    The economic size is the first whose limiting flow holds q E^(1/3), as in the textbooks.
    """
    v_ms = flow_ls[:, None] / 1000 / area_m2(sizes.inner_mm / 1000)
    fits = (v_ms <= limit.max_v_ms) & (sizes.dn_mm >= settings.min_dn_mm)
    if settings.sizing is Sizing.VELOCITY:
        large = sizes.dn_mm >= norm().large_from_mm
        fits &= v_ms <= np.where(large, settings.large_v_ms, settings.small_v_ms)
    else:
        bore_mm = economic_bore_mm(flow_ls * settings.factor ** (1 / 3))
        fits &= np.arange(len(sizes.dn_mm)) >= sizes.nearest_bore(bore_mm)[:, None]
        fits[:, -1] &= bore_mm <= 1.15 * sizes.inner_mm[-1]  # about one size up
    beyond = ~fits.any(axis=1)
    return np.where(beyond, len(sizes.dn_mm) - 1, fits.argmax(axis=1)), beyond


def bore_backed_up_mm(network: Network, runs: Ints, inner_mm: Floats) -> Floats:
    """For a pipe in a loop, the bore of the main whose water it would carry in a burst.

    That is the widest pipe of its own run, or the lesser of the mains that the run links.
    """
    looped = runs != NOT_IN_A_LOOP
    run, count = runs[looped], runs.max() + 1
    main_mm = network.max_at_nodes(np.where(looped, inner_mm, np.nan))
    at_forks_mm = np.where(network.sum_at_nodes(looped * 1.0) > 2, main_mm, np.nan)
    at_ends_mm = np.fmin(at_forks_mm[network.start], at_forks_mm[network.end])[looped]
    backed_mm = np.zeros(len(runs))
    backed_mm[looped] = np.fmax(
        max_by(run, inner_mm[looped], count), -max_by(run, -at_ends_mm, count)
    )[run]
    return backed_mm

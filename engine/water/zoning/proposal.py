"""The step that divides a network into pressure zones, and sets their valves and boosters."""

from dataclasses import replace

import numpy as np

from ...base.arrays import or_else, rows_by_group
from ...base.journal import DesignError, Journal, error, fatal, info, warning
from ...norms.materials import Material
from ...norms.pricing import price_by_size
from ...plan.network import Network
from ...plan.numbering import as_next_read
from ...town.residents import town_fires_of
from ..cases.baseline import Case
from ..design import exact_heads
from ..heads.piezometry import find_heads
from ..network.served_ground import with_served_ground
from ..sizing.prices import mean_share
from .bands import HeadLimits, zones_in_bands
from .devices import with_cuts_renamed, zoned_by
from .feeds import RoughPrices, weight_of
from .fitting import fitted
from .options import Basis, Option, Zoning, judged_option, saving_percent, without_reserve
from .outliers import Outliers, with_tall_buildings_boosted
from .search import FORBIDDEN, Layout, ZoneSearch, levels_in
from .windows import Windows, homes_of, windows_of

# For the losses within a zone. A zoning is made with each, but with the last only if none passes.
ALLOWANCES_M = (9.0, 5.0, 14.0)
USUAL_MM, USUAL_BORE_MM = 160.0, 141.0  # of a trunk or a valve, for the rough prices
BROKEN_LOOP_M = 40.0  # of main, that closing a pipe counts for

ALREADY_ZONED = fatal(
    "already_zoned",
    "The network already has the pump or regulating valve {feature}. Give it as it was before it "
    "was zoned.",
)
OLD_PIPES_STAY = warning(
    "existing_not_zoned",
    "No zones are proposed, as they would cut or close existing pipes, or the existing network has "
    "its own pumps or valves. Put 0 in 'existing' on the pipes that may be changed.",
)
ONE_ZONE = info(
    "one_zone",
    "One zone keeps the limits, and more would not pay. Nothing is changed.",
)
DOUBLED = warning(
    "lines_doubled",
    "{count:# pipe or device|# pipes and devices} ({feature}{count:| and others}) {count:is|are} "
    "doubled, as one burst would otherwise cut off over {percent:g} % of the demand. To accept "
    "that instead, set STANDBY_PERCENT to 100.",
)
NOT_CURED = error(
    "zones_do_not_suffice",
    "With the best zoning that was found, {count:# node|# nodes} ({feature}{count:| and others}) "
    "{count:is|are} still short of head or over the limit. Allow more levels, or give such nodes "
    "valves of their own.",
)


def propose_zones(network: Network, basis: Basis, journal: Journal) -> Zoning:
    """Of the zonings that keep the limits and pass the cases, the one of least whole cost.

    It takes a sized network with its heads.
    """
    is_old, devices = network.pipes.is_existing, network.pipes.is_kind("pump", "prv", "psv")
    network.pipes.report(journal, ALREADY_ZONED, np.flatnonzero(devices & ~is_old)[:1])
    journal.check()
    settings, zoner = basis.own.zones, _Zoner(network, basis, journal.aside())
    best = single = judged_option(1, network, network.part, basis, journal.aside())
    tried: list[Option] = []
    for done, allowance_m in enumerate([] if devices.any() else ALLOWANCES_M):
        if done == len(ALLOWANCES_M) - 1 and any(not (one.out_m or one.failed) for one in tried):
            break
        with journal.stage("", until=0.9 * (done + 1) / len(ALLOWANCES_M)):
            tried += filter(None, [zoner.option(allowance_m, settings.levels, journal)])
    if not (single.out_m or settings.levels):
        worthy = [one for one in tried if not one.out_m and {*one.failed} <= {*single.failed}]
        is_by_cost = settings.worthwhile_percent is None
        best = min([single, *worthy * is_by_cost], key=lambda one: one.cost)
    elif tried:
        best = min([*tried, *[single] * (not settings.levels)], key=_rank)
    if settings.worthwhile_percent is not None and not (settings.levels or devices.any()):
        for levels in range(best.levels + 1, settings.most_levels + 1):
            if (option := zoner.option(ALLOWANCES_M[0], levels, journal.aside())) is None:
                continue
            tried.append(option)
            gain = saving_percent(single, option) - saving_percent(single, best)
            if not option.out_m and gain >= settings.worthwhile_percent * max(
                option.levels - best.levels, 1
            ):
                best = option
            elif levels > best.levels + 1:
                break
    if best is single and is_old.any() and (single.out_m or settings.levels):
        journal.add(OLD_PIPES_STAY)
    elif best is single and not single.out_m:
        journal.add(ONE_ZONE)
    _report(best, network, zoner.cut_percent, journal)
    zoned, was = as_next_read(best.network, journal)
    zoned = zoned.with_pipes(with_cuts_renamed(zoned.pipes, best.network.pipes))
    zoned = find_heads(exact_heads(zoned, basis.rules, journal), basis.rules.heads, journal)
    if (best.network.nodes.fire_add_m > 0).any() and not (network.nodes.fire_add_m > 0).any():
        single = without_reserve(single, basis, journal)
    return Zoning(
        single,
        replace(best, network=zoned, zone=best.zone[was], is_out=best.is_out[was]),
        [single, *tried],
    )


def _rank(option: Option) -> tuple[float, ...]:
    cost = option.cost + weight_of(option.zones, option.boosters)
    return round(option.out_m, 1), len(option.failed), cost


def _report(best: Option, before: Network, percent: float, journal: Journal) -> None:
    pipes, out = best.network.pipes, np.flatnonzero(best.is_out)
    best.network.nodes.report(journal, NOT_CURED, out[:1], count=len(out))
    was_single = np.pad(
        before.pipes.lines == 1, (0, len(pipes) - len(before.pipes)), constant_values=True
    )
    doubled = np.flatnonzero((pipes.lines > 1) & was_single)
    pipes.report(journal, DOUBLED, doubled[:1], count=len(doubled), percent=percent)
    if best.outliers is not None:
        best.outliers.report(best.network, journal)


class _Zoner:
    def __init__(self, network: Network, basis: Basis, journal: Journal) -> None:
        rules, own = basis.rules, basis.own.zones
        network = with_tall_buildings_boosted(network, basis.served, rules.heads)
        self._network, self._basis, self._aside = network, basis, journal
        self._homes = homes_of(network, basis.served, rules.heads)
        cases = basis.brief.cases
        choice = replace(
            rules.cases.choice, check_fire=Case.FIRE in cases, check_failures=Case.FAILURE in cases
        )
        self._rules = replace(rules, cases=replace(rules.cases, choice=choice))
        usual_percent = rules.cases.failure.most_cut_percent if choice.check_failures else 100
        self.cut_percent = own.standby_percent or usual_percent
        prices, sizes = rules.money.prices, (np.array(USUAL_MM), np.array(USUAL_BORE_MM))
        main_m = float(prices.per_metre(Material.PLASTIC.key, *sizes))
        self._prices = RoughPrices(
            main_m,
            float(price_by_size("reducing_valve", "", sizes[0])),
            float(price_by_size("valve", "", sizes[0])) + BROKEN_LOOP_M * main_m,
            prices.of_head(mean_share(network.nodes, rules.money, rules.demand, journal)),
            self.cut_percent / 100 * network.nodes.demand_ls.sum(),
        )
        self._seen: set[bytes] = set()

    def option(self, allowance_m: float, levels: int | None, journal: Journal) -> Option | None:
        """None if that changes nothing, has been tried, or cannot be built."""
        network, basis, own = self._network, self._basis, self._basis.own.zones
        windows = windows_of(network, self._homes, basis.rules.heads, allowance_m, own.zone_spare_m)
        with journal.stage("", until=0.4):
            layouts = self._layouts(windows, allowance_m, levels, journal)
        if not layouts or max(one.cost for one in layouts) >= FORBIDDEN / 2:
            return None
        outliers = Outliers.of(windows, layouts)
        pieces = [one.elements for layout in layouts for one in layout.pieces]
        key = b",".join(
            one.tobytes() for one in (*sorted(pieces, key=min), outliers.is_high, outliers.is_low)
        )
        is_plain = (
            len(pieces) == len(layouts)
            and not (outliers.is_high | outliers.is_low | outliers.is_tall).any()
        )
        if is_plain or key in self._seen:
            return None
        self._seen.add(key)
        fire_ls = town_fires_of(network.nodes, basis.rules.demand, self._aside).total_ls
        network = outliers.marked_on(network)
        if basis.served is not None:  # another home dictates where the highest is boosted
            network = with_served_ground(network, basis.served, basis.rules.heads)
        try:
            made = zoned_by(
                network,
                layouts,
                basis.terrain,
                own.zone_feeds,
                fire_ls,
                allowance_m,
            )
            made = fitted(
                made,
                self._rules,
                basis.catalogue,
                self.cut_percent / 100,
                own.zone_spare_m,
                self._aside.aside(),
            )
            most = max(levels_in(one.feeding) for one in layouts)
            option = judged_option(
                min(most, levels or most), made.network, made.zone, basis, self._aside.aside()
            )
        except DesignError:
            return None
        return replace(option, outliers=outliers)

    def _layouts(
        self, windows: Windows, allowance_m: float, levels: int | None, journal: Journal
    ) -> list[Layout]:
        network, own = self._network, self._basis.own.zones
        parts = np.unique(network.part[network.start[network.carries_water]]).tolist()
        searches = [
            ZoneSearch(windows, part, self._prices, 1000 if levels else own.most_levels)
            for part in parts
        ]
        if not levels:
            return [one.cheapest(journal) for one in searches]
        nodes, limit_m = network.nodes, self._basis.rules.heads.max_free_m
        least_m = nodes.elev_m + nodes.req_m + own.zone_spare_m
        most_m = np.where(nodes.serves, or_else(nodes.low_m, nodes.elev_m) + limit_m, np.inf)
        zone = zones_in_bands(network, HeadLimits(least_m, most_m, allowance_m), levels)
        higher = np.where(least_m[network.start] > least_m[network.end], network.start, network.end)
        label = np.append(zone, zone[higher])
        return [
            search.priced(
                [
                    search.piece(search.elements[rows])
                    for rows in rows_by_group(label[search.elements])
                ],
                may_raise=False,
            )
            for search in searches
        ]

"""How each piece of a zoned network gets its water, and roughly what that costs.

Gravity comes first: a piece is fed from one that has head enough, through valves where they touch
and else by a trunk. A booster may draw only where no head has been shed.
"""

import heapq
import math
from dataclasses import dataclass, field

from ...base.arrays import Floats, Ints
from ...norms.in_force import norm

VALVE_LOSS_M, TRUNK_LOSS_M_KM = 1.0, 2.0
# What a zone and a station count for over their life, in prices of a booster. A zone must be
# metered, its boundary kept shut and its dead ends flushed; a station is also manned and renewed.
ZONE_WEIGHT, STATION_WEIGHT = 3.0, 5.0
SOLE_FEED_M = 400.0  # of main that has to be doubled where a large zone has one feed


@dataclass(frozen=True, eq=False)
class Piece:
    """Connected elements that share a level."""

    elements: Ints
    nodes: Ints
    level_m: float  # that it was made for, and that decides its outliers
    least_m: float
    most_m: float
    draw_ls: float
    boosted: float  # homes
    reduced: float
    has_source: bool
    way_m: Floats  # to each node, along the pipes
    under_m: float  # the highest ground that its own head carries a trunk over
    low_way_m: Floats  # to each node, by no higher ground


@dataclass(frozen=True)
class RoughPrices:
    main_m: float
    reducing_valve: float
    boundary: float  # a valve, and the harm of a broken loop
    head: float  # a metre of it, for each l/s of the design flow
    vital_ls: float  # a zone that draws more must outlast a burst


@dataclass
class Zone:
    """Pieces at one level; those that do not touch are joined by trunks."""

    least_m: float
    most_m: float
    draw_ls: float
    parent: "Zone | None" = None
    is_boosted: bool = False
    loss_m: float = 0.0  # from its parent

    @property
    def is_shed(self) -> bool:
        return self.parent is not None and (not self.is_boosted or self.parent.is_shed)

    @property
    def top_m(self) -> float:
        """The highest level that it could be given."""
        if self.parent is None or self.is_boosted:
            return self.most_m
        return min(self.most_m, self.parent.top_m - self.loss_m)

    def pumped(self, level_m: float) -> tuple["Zone", float]:
        """The zone whose pumps would have to give this one a level, and the level there."""
        if self.parent is None or self.is_boosted:
            return self, level_m
        return self.parent.pumped(level_m + self.loss_m)

    def raise_to(self, level_m: float) -> None:
        self.least_m = max(self.least_m, level_m)
        if self.parent is not None and not self.is_boosted:
            self.parent.raise_to(level_m + self.loss_m)


@dataclass(frozen=True)
class Feed:
    giver: int  # pieces
    taker: int
    trunk_m: float  # 0 where they touch
    under_m: float


@dataclass
class Feeding:
    zone_of: dict[int, Zone] = field(default_factory=dict)  # by piece, each after its giver
    feeds: list[Feed] = field(default_factory=list)
    cost: float = 0.0

    @property
    def zones(self) -> list[Zone]:
        return list({id(one): one for one in self.zone_of.values()}.values())


def weight_of(zones: int, stations: int = 0) -> float:
    return norm().booster_price * (ZONE_WEIGHT * zones + STATION_WEIGHT * stations)


def feeding_of(
    pieces: list[Piece],
    borders: dict[tuple[int, int], int],
    prices: RoughPrices,
    may_raise: bool = True,
) -> Feeding:
    """Feeds the piece that is cheapest to feed, again and again.

    `borders` counts the places where two pieces touch. Unless it `may_raise`, no zone is given more
    head for the sake of another.
    """
    found, whole_ls = Feeding(), sum(one.draw_ls for one in pieces)
    for place, one in enumerate(pieces):
        if one.has_source:
            found.zone_of[place] = Zone(one.least_m, one.most_m, one.draw_ls)
    waiting, ways_m = (
        [place for place in range(len(pieces)) if place not in found.zone_of],
        dict[tuple[int, int, bool], float](),
    )
    booster = weight_of(zones=1, stations=1)

    def way_to(giver: int, taker: int, kind: str) -> float:
        if (key := (giver, taker, kind == "booster")) not in ways_m:
            way_m = pieces[giver].way_m if key[2] else pieces[giver].low_way_m
            touches = (giver, taker) in borders
            ways_m[key] = (
                0.0 if touches else float(way_m[pieces[taker].nodes].min(initial=math.inf))
            )
        return ways_m[key]

    def options(giver: int, taker: int) -> list[tuple[float, float, int, int, str]]:
        zone, piece, touches = found.zone_of[giver], pieces[taker], borders.get((giver, taker), 0)
        is_vital, way_m, ways = piece.draw_ls > prices.vital_ls, way_to(giver, taker, "valve"), []

        def by_way_of(way_m: float) -> tuple[float, float]:
            """What is laid costs this, and must start from this head."""
            laid_m = way_m + (way_m + SOLE_FEED_M * (touches < 2) if is_vital else 0)
            return prices.main_m * laid_m, piece.least_m + TRUNK_LOSS_M_KM * way_m / 1000

        laid, least_m = by_way_of(way_m)
        for kind, level_m, price in (
            ("join", max(least_m, zone.least_m), 0.0),
            ("valve", least_m + VALVE_LOSS_M, weight_of(zones=1) + prices.reducing_valve),
        ):
            station, given_m = zone.pumped(level_m)
            rise_m = max(given_m - station.least_m, 0)
            fits = math.isfinite(way_m) and level_m <= zone.top_m and (may_raise or not rise_m)
            if fits and (kind == "valve" or (way_m and level_m <= piece.most_m)):
                flow_ls = station.draw_ls if station.is_boosted else whole_ls
                ways.append(
                    (
                        laid + price + prices.head * flow_ls * rise_m,
                        price + laid,
                        giver,
                        taker,
                        kind,
                    )
                )
        laid, least_m = by_way_of(way_to(giver, taker, "booster"))
        if math.isfinite(laid) and not zone.is_shed and piece.most_m > zone.least_m:
            energy = prices.head * piece.draw_ls * max(least_m - zone.least_m, norm().least_boost_m)
            ways.append((laid + booster + energy, laid + booster, giver, taker, "booster"))
        return ways

    queue = [one for giver in found.zone_of for taker in waiting for one in options(giver, taker)]
    heapq.heapify(queue)
    while waiting:
        if not queue:
            return Feeding(cost=math.inf)
        _, price, giver, taker, kind = heapq.heappop(queue)
        # A zone's levels may have narrowed since this way was listed.
        if taker not in waiting or kind not in (one[-1] for one in options(giver, taker)):
            continue
        piece, zone, way_m = pieces[taker], found.zone_of[giver], way_to(giver, taker, kind)
        loss_m = TRUNK_LOSS_M_KM * way_m / 1000
        if kind == "join":
            zone.most_m, zone.draw_ls = min(zone.most_m, piece.most_m), zone.draw_ls + piece.draw_ls
            zone.raise_to(piece.least_m + loss_m)
        else:
            zone = Zone(
                piece.least_m,
                piece.most_m,
                piece.draw_ls,
                zone,
                kind == "booster",
                loss_m + VALVE_LOSS_M,
            )
            zone.raise_to(piece.least_m)
        found.zone_of[taker], found.cost = zone, found.cost + price
        under_m = math.inf if kind == "booster" else pieces[giver].under_m
        found.feeds.append(Feed(giver, taker, way_m, under_m))
        waiting.remove(taker)
        for way in (one for other in waiting for one in options(taker, other)):
            heapq.heappush(queue, way)
    for zone in found.zones:
        found.cost += prices.head * zone.draw_ls * _lift_m(zone)
    return found


def _lift_m(zone: Zone) -> float:
    """All that the pumps on its way give its water, above datum."""
    if zone.parent is None:
        return zone.least_m
    boost_m = max(zone.least_m + zone.loss_m - zone.parent.least_m, norm().least_boost_m)
    return _lift_m(zone.parent) + boost_m * zone.is_boosted

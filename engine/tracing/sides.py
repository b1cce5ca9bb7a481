"""Water on one side of each street and sewers on the other, so that the two layouts are clear."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import shapely

from ..base.arrays import Geometries
from ..norms.in_force import norm
from ..plan.polygons import valid_polygons
from .streets import StreetGraph
from .strokes import strokes_of

WATER, SEWER = 1, -1
ONWARD = np.exp(0.6j)  # streets count as running this way; few town grids lie square to it
FARTHEST = 2.5  # times the usual distance, at a sharp corner


def _corner(normals: list[complex]) -> complex:
    """The least move that takes a node one unit from each of its streets, to the given sides."""
    moves = list(normals)
    for one, other in combinations(normals, 2):
        middle = one + other
        if abs(middle) > 1e-6:
            moves.append(middle / abs(middle) * min(2 / abs(middle), FARTHEST))
    return min(moves, key=lambda move: (round(_lack(move, normals), 6), round(abs(move), 6)))


def _lack(move: complex, normals: list[complex]) -> float:
    return max(0.0, *(1 - (move * one.conjugate()).real for one in normals))


def on_one_side(graph: StreetGraph, side: int, avoid: Geometries) -> StreetGraph:
    """A street keeps its side straight through its junctions. Existing pipes do not move."""
    place = graph.xy @ np.array([1, 1j])
    strokes = [
        one if ((place[one[-1]] - place[one[0]]) / ONWARD).real >= 0 else one[::-1]
        for one in strokes_of(graph, ~graph.is_piped)
    ]
    strokes.sort(key=lambda one: graph.xy[[one[0], one[-1]]].round().ravel().tolist())
    at_node: dict[int, list[tuple[int, complex]]] = {}
    for stroke, nodes in enumerate(strokes):
        for ends in pairwise(nodes):
            way = complex(place[ends[1]] - place[ends[0]])
            for node in ends:
                at_node.setdefault(node, []).append((stroke, 1j * way / abs(way)))
    signs = [1] * len(strokes)

    def normals(node: int) -> list[complex]:
        return [signs[stroke] * normal for stroke, normal in at_node[node]]

    def lack(nodes: list[int]) -> float:
        return sum(_lack(_corner(normals(node)), normals(node)) for node in nodes)

    # Two streets that fork sharply must keep to the same side.
    for stroke, nodes in 2 * [*enumerate(strokes)]:
        forks = [node for node in nodes if len({one for one, _ in at_node[node]}) > 1]
        if (before := lack(forks)) > 1e-3:
            signs[stroke] *= -1
            signs[stroke] *= 1 if lack(forks) < before - 1e-3 else -1
    moves = np.zeros(len(place), complex)
    moves[list(at_node)] = [_corner(normals(node)) for node in at_node]
    side_m, is_old = norm().street_side_m, graph.degree(graph.is_piped) > 0
    moves *= side * side_m * ~is_old
    for old, new in ((graph.start, graph.end), (graph.end, graph.start)):  # or joints would hook
        moves[new[is_old[old] & (np.abs(place[new] - place[old]) < FARTHEST * side_m)]] = 0
    areas = shapely.STRtree(valid_polygons(avoid))
    while True:
        xy = graph.xy + np.column_stack([moves.real, moves.imag])
        steps = shapely.linestrings(np.stack([xy[graph.start], xy[graph.end]], axis=1))
        barred = areas.query(steps, predicate="intersects")[0]
        stay = np.append(graph.start[barred], graph.end[barred])
        if not moves[stay].any():
            return replace(graph, xy=xy)
        moves[stay] = 0

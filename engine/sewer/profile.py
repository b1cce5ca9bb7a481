"""The route and the scales of a longitudinal profile."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..base.arrays import Ints
from ..base.journal import Journal, fatal
from ..base.settings import Settings, setting
from ..plan.routes import route_stops
from .network import Sewer

NOT_DOWNSTREAM = fatal(
    "no_route",
    "The sewer does not run from node {feature} to node {other}. Name nodes on one way down to an "
    "outfall.",
)


def _scale(label: str, help: str) -> Any:
    details = {"low": 10, "high": 1e6, "whole": True, "advanced": False}
    return setting(None, label, help, unset_label="to fit the sheet", **details)


@dataclass(frozen=True)
class ScaleSettings(Settings):
    horizontal_scale: int | None = _scale("Horizontal scale", "2000 means 1:2000.")
    vertical_scale: int | None = _scale("Vertical scale", "100 means 1:100.")


def route_of(sewer: Sewer, route: str, journal: Journal) -> Ints:
    """The pipes through the listed nodes, or from a single one down to its outfall.

    By default the longest way of all, which the numbering puts first.
    """
    stops = sorted(set(route_stops(sewer, route, journal))) or [0]
    if len(stops) == 1 and sewer.leaving[stops[0]] < 0:
        stops.insert(0, int(np.argmax(sewer.part == sewer.part[stops[0]])))
    pipes = way_down(sewer, stops[0])
    passed = sewer.end[pipes].tolist()
    for above, below in pairwise(stops):
        if below not in passed:
            raise journal.failure(
                NOT_DOWNSTREAM, sewer.nodes.id[above], other=sewer.nodes.id[below]
            )
    return pipes if len(stops) == 1 else pipes[: passed.index(stops[-1]) + 1]


def way_down(sewer: Sewer, node: int) -> Ints:
    pipes = [sewer.leaving[node]]
    while pipes[-1] >= 0:
        pipes.append(sewer.next_pipe[pipes[-1]])
    return np.array(pipes[:-1], int)

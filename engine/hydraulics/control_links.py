"""Links that shut or throttle themselves: check valves, pumps and control valves.

One scheme covers them all. The flow stays between two bounds: a check valve's or a pump's is at
least 0, and a flow control valve's is at most its setting. A link may also throttle to hold the
head at one of its ends, as reducing and sustaining valves do.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ..base.arrays import Floats, Ints
from .curves import of_cases

HEAD_SLACK_M = 1e-6
FLOW_SLACK_M3S = 1e-9


class State(IntEnum):
    FREE = 0
    AT_LEAST = 1
    AT_MOST = 2
    HOLDING = 3


FREE, AT_LEAST, AT_MOST, HOLDING = (state.value for state in State)


@dataclass(frozen=True)
class ControlLinks:
    """The bounds and the usual flow have a column for each case, or one for all."""

    links: Ints
    least_m3s: Floats
    most_m3s: Floats
    usual_m3s: Floats  # where Newton starts from when the control link opens
    side: Ints  # 1 keeps the head at its end down, -1 keeps the head at its start up, 0 neither
    head_m: Floats
    cautious: Ints  # control links whose curve is too steep near no flow for a whole step toward it
    dormant: tuple[int, ...] = ()  # control links that are likely to be shut, and so start shut

    def of_cases(self, cases: Ints) -> "ControlLinks":
        bounds = (self.least_m3s, self.most_m3s, self.usual_m3s)
        least, most, usual = (of_cases(values, cases) for values in bounds)
        return replace(self, least_m3s=least, most_m3s=most, usual_m3s=usual)

    def followed_by(self, other: "ControlLinks") -> "ControlLinks":
        def joined(first: Floats, second: Floats) -> Floats:
            cases = np.zeros(max(first.shape[1], second.shape[1]))
            return np.concatenate([first + cases, second + cases])

        return ControlLinks(
            np.append(self.links, other.links),
            joined(self.least_m3s, other.least_m3s),
            joined(self.most_m3s, other.most_m3s),
            joined(self.usual_m3s, other.usual_m3s),
            np.append(self.side, other.side),
            np.append(self.head_m, other.head_m),
            np.append(self.cautious, other.cautious + len(self.links)),
            (*self.dormant, *(control + len(self.links) for control in other.dormant)),
        )

    def first_states(self, cases: int) -> Ints:
        state = np.where(self.side > 0, HOLDING, FREE).astype(np.int8)
        state[list(self.dormant)] = AT_LEAST
        return np.repeat(state[:, None], cases, axis=1)

    def next_states(self, state: Ints, flow_m3s: Floats, spare_m: Floats, over_m: Floats) -> Ints:
        """The state that each link should take.

        `spare_m` is the fall of head across it less its own loss, and `over_m` is how far the head
        that it should hold is exceeded.
        """
        pushed, pulled = spare_m > HEAD_SLACK_M, spare_m < -HEAD_SLACK_M
        flowing = (state == FREE) | (state == HOLDING)
        opens = (state == AT_LEAST) & pushed & (over_m < -HEAD_SLACK_M)
        opens &= self.least_m3s < self.most_m3s
        following = state.copy()
        following[opens | ((state >= AT_MOST) & pulled)] = FREE
        following[opens & (spare_m + over_m > 0)] = HOLDING
        following[(state == FREE) & (over_m > HEAD_SLACK_M)] = HOLDING
        following[flowing & (flow_m3s > self.most_m3s + FLOW_SLACK_M3S)] = AT_MOST
        following[flowing & (flow_m3s < self.least_m3s - FLOW_SLACK_M3S)] = AT_LEAST
        return following

    def bounded(self, state: Ints, flow_m3s: Floats) -> Floats:
        """The flows, with that of each link that is at a bound set to that bound."""
        at_most = np.where(state == AT_MOST, self.most_m3s, flow_m3s)
        return np.where(state == AT_LEAST, self.least_m3s, at_most)


_NO_ROWS, _NO_BOUNDS = np.empty(0, int), np.empty((0, 1))
NO_CONTROLS = ControlLinks(
    _NO_ROWS, _NO_BOUNDS, _NO_BOUNDS, _NO_BOUNDS, _NO_ROWS, np.empty(0), _NO_ROWS
)

"""Which fires and bursts are solved, in a network too large to solve them all."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.journal import Journal
from ...base.language import tr
from .baseline import SPEED_SLACK_MS, Baseline, Trials, outcomes_of
from .screening import Screened

WORST_BY_HEAD, WORST_BY_SPEED = 12, 4  # solved in any event, to name the worst
MOST_DOUBTFUL = 10  # times as many as a small network's; past that, one failure is enough


@dataclass(frozen=True)
class Effort:
    """Up to `most` trials are all solved. Of more, a sample is; or else the screen chooses."""

    most: int
    # Of more places, the town's other fires are put by an estimate. This depends on the network
    # alone, so that every step puts them alike.
    most_ranked: int
    is_sample: bool = False
    others: int = 0  # of a sample: how many are drawn from those unlikely to fail
    worst: int = WORST_BY_HEAD

    @property
    def unlimited(self) -> "Effort":
        return Effort(sys.maxsize, self.most_ranked)


@dataclass(frozen=True)
class Chosen:
    solved: Ints
    cleared: Ints  # by the screen
    spare_m: float = np.inf  # the least head that those have to spare


def chosen_by_screen(
    base: Baseline,
    found: Screened,
    trials_at: Callable[[Ints], Trials],
    limit_ms: float,
    effort: Effort,
    journal: Journal,
) -> Chosen:
    """All that could fail, and the few that look worst."""
    is_solved = found.could_fail(limit_ms)
    is_doubtful = is_solved.copy()
    is_solved[_least(found.margin_m, effort.worst)] = True
    is_solved[_least(-found.speed_ms, WORST_BY_SPEED * bool(np.isfinite(limit_ms)))] = True
    rows, cleared = np.flatnonzero(is_solved), np.flatnonzero(~is_solved)
    if is_doubtful.sum() > (most := MOST_DOUBTFUL * effort.most):
        # A tenth too fast ranks with a metre too little.
        slack = np.minimum(found.margin_m, 10 * (1 - found.speed_ms / limit_ms))
        outcomes = outcomes_of(base, trials_at(rows[_least(slack[rows], effort.worst)]), journal)
        if (outcomes.is_short | (outcomes.v_ms > limit_ms + SPEED_SLACK_MS)).any():
            rows = np.sort(rows[_least(slack[rows], most)])
    return Chosen(rows, cleared, float(found.least_m[cleared].min(initial=np.inf)))


def _least(values: Floats, count: int) -> Ints:
    return np.argsort(values.round(4), kind="stable")[:count]


def screen_remarks(cleared: Ints) -> list[str]:
    """For the verdict."""
    text = tr(
        "{count:# passes|# pass} by a safe estimate, and the rest were solved", count=len(cleared)
    )
    return [text] * bool(len(cleared))

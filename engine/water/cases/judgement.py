"""What the judge is asked, and what it answers."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...base.arrays import Floats, Ints
from ...columns import Buildings, Quarters
from ...plan.network import Network
from .baseline import Baseline, Case, Verdict
from .failures import FailureCheck
from .fire import FireCheck
from .night import NightCheck
from .pressures import stagnant_pipes


@dataclass(frozen=True)
class Brief:
    """Which cases the judge is to try, and what it must know besides the network."""

    cases: Collection[Case]
    own: Case | None = None  # the step is for this case: all is tried, and bad input stops it
    fire_nodes: Callable[[Baseline], Ints] | None = None  # where the user puts the fires
    lost_ls: float = 0.0  # asked for by the town, but at no node
    knows_heads: bool = True  # whether anything says what head the nodes need
    why_not: str = ""  # nothing is tried, for this reason
    tries_all: bool = False  # solves every fire and burst, unless the user limits them
    homes: Buildings | Quarters | None = None  # that the hydrants must reach
    unreached: int = 0  # how many they did not, when the homes were last given


@dataclass(frozen=True)
class Judgement:
    verdicts: list[Verdict]
    base: Baseline | None = None
    by_case: Mapping[Case, Any] = field(default_factory=dict)  # the figures behind the verdicts
    most_m: Floats | None = None  # each pipe's greatest head
    transit: Network | None = None

    @property
    def hours(self) -> dict[Case, Network]:
        """The network in its worst fire, its greatest transit and its night, as far as known."""
        fire, night = self.fire, self.night
        found = {
            Case.FIRE: fire.base.taps.untapped(fire.network) if fire else None,
            Case.TRANSIT: self.transit,
            Case.NIGHT: night.network if night else None,
        }
        return {case: network for case, network in found.items() if network is not None}

    @property
    def fire(self) -> FireCheck | None:
        return self.by_case.get(Case.FIRE)

    @property
    def failures(self) -> FailureCheck | None:
        return self.by_case.get(Case.FAILURE)

    @property
    def night(self) -> NightCheck | None:
        return self.by_case.get(Case.NIGHT)

    @property
    def passes(self) -> int | None:
        """None if nothing fails, but not even the peak hour was checked."""
        if self.failed:
            return 0
        return 1 if self.verdicts[0].passes else None

    @property
    def failed(self) -> list[Case]:
        return list(dict.fromkeys(one.case for one in self.verdicts if one.passes is False))

    @property
    def states(self) -> dict[Case, bool | None]:
        return {one.case: one.passes for one in self.verdicts} | dict.fromkeys(self.failed, False)

    @property
    def checks(self) -> list[Any]:
        return [*self.by_case.values()]

    def written(self, network: Network) -> Network:
        """With a few columns for each case that was checked."""
        if self.most_m is not None:
            pipes = network.pipes
            network = network.with_pipes(
                pipes.updated(most_m=self.most_m, stagnant=stagnant_pipes(pipes))
            )
        if self.fire:
            burning = self.fire.network.nodes.take(np.arange(len(network.nodes)))
            names = ("fire_m", "fpump_ls", "fpump_m")
            network = network.with_nodes(
                network.nodes.updated(**{one: getattr(burning, one) for one in names})
            )
            if not np.isnan(avail_ls := self.fire.network.nodes.avail_ls).all():
                network = network.with_nodes(
                    network.nodes.updated(avail_ls=avail_ls[: len(network.nodes)])
                )
        if self.night:
            network = network.with_nodes(
                network.nodes.updated(night_m=self.night.network.nodes.free_m)
            )
        return self.failures.written(network) if self.failures else network

"""The outputs on hydrants, valves and works that follow from a judged water network."""

from dataclasses import replace
from functools import cache

import numpy as np

from ..base.journal import Journal
from ..base.known import known
from ..columns import HydrantFlows, SegmentOutages, Unreached, ValveSites, Works
from ..plan.network import Network
from ..town.answers import works_lines
from ..town.residents import residents_of
from ..water.cases.baseline import Case
from ..water.cases.cover import drawable
from ..water.cases.fire import FireCheck
from ..water.cases.fire_capacity import fire_capacity_ls
from ..water.cases.judgement import Brief, Judgement
from ..water.cases.valving import Valving, valving_of
from ..water.design import Design, DesignRules
from ..water.existing.works import Proposal, proposed_works
from ..water.sizing.renewals import RenewalSettings
from ..water.summary.existing import proposal_lines
from . import interface as io
from .outcome import Outcome
from .reader import Reader
from .unused import NEEDS_COLUMN, Unused


def with_available_flows(check: FireCheck, everywhere: bool, journal: Journal) -> FireCheck:
    """At the hydrants, if there are any; else at every node, if that is asked for."""
    base = check.base
    is_asked = base.taps.is_hydrant if check.cover.has_hydrants else everywhere
    places = np.flatnonzero(drawable(base) & is_asked)
    if not len(places):
        return check
    return check.with_capacity(fire_capacity_ls(base, places, check.settings, journal))


def with_hydrant_flows(judgement: Judgement, journal: Journal) -> Judgement:
    if judgement.fire is None:
        return judgement
    check = with_available_flows(judgement.fire, False, journal)
    return replace(judgement, by_case={**judgement.by_case, Case.FIRE: check})


def hydrants_outcome(check: FireCheck | None) -> Outcome:
    return Outcome(
        {
            io.OUTPUT_HYDRANTS.name: lambda: (
                check.hydrant_flows if check else HydrantFlows.from_rows([])
            ),
            io.OUTPUT_UNREACHED.name: lambda: check.unreached if check else Unreached.from_rows([]),
        }
    )


class Inspection:
    """What takes long is worked out only for an output or a note that shows it."""

    def __init__(self, read: Reader, judgement: Judgement, journal: Journal) -> None:
        self._read, self._judgement, self._journal = read, judgement, journal
        self.valving = cache(self._valving)

    def _valving(self) -> Valving | None:
        check, aside = self._judgement.failures, self._journal.aside()
        if check is None or not check.segments.has_valves:
            return None
        demand = self._read.settings(DesignRules).demand
        return valving_of(check, residents_of(check.network.nodes, demand, aside), aside)

    @property
    def outcome(self) -> Outcome:
        def segments() -> SegmentOutages:
            return found.segments if (found := self.valving()) else SegmentOutages.from_rows([])

        def sites() -> ValveSites:
            return found.sites if (found := self.valving()) else ValveSites.from_rows([])

        tables = {io.OUTPUT_SEGMENTS.name: segments, io.OUTPUT_VALVE_SITES.name: sites}
        return Outcome(dict(tables)) | hydrants_outcome(self._judgement.fire)


def works_for(
    design: Design, brief: Brief, read: Reader, journal: Journal
) -> tuple[Proposal, Outcome]:
    """Takes a judged design."""
    judgement = known(design.judgement)
    with journal.stage("", until=1):
        found = proposed_works(
            design.network, design.rules, read.catalogue(), brief, judgement, journal
        )
    return found, Outcome(
        {io.OUTPUT_WORKS.name: lambda: found.works}, summary=proposal_lines(found)
    )


def renews_existing(read: Reader, network: Network, journal: Journal) -> bool:
    """Leave to dig up the streets is given for one call, and is not stored."""
    read.in_force.passing.add("RENEW_EXISTING")
    has_old = bool(network.pipes.is_existing.any())
    Unused(read, journal).unless(has_old, "RENEW_EXISTING", NEEDS_COLUMN, "existing = 1")
    return has_old and read.settings(RenewalSettings).renew_existing


def works_outcome(works: Works) -> Outcome:
    return Outcome({io.OUTPUT_WORKS.name: lambda: works}, summary=works_lines(works))

"""The applicants of a step that asks whether they can connect."""

import numpy as np

from ..base.journal import Journal
from ..base.settings import settings_in
from ..columns import Applicants
from ..plan.ground import Terrain
from ..town.applicants import ApplicantSettings, settled_applicants
from ..town.quarters import QuarterSettings
from . import interface as io
from .reader import Reader
from .unused import NEEDS_INPUT, OWN_VALUES, Unused, names_of

ASKING = (io.APPLICANTS, io.APPLICANT_POINT)
CONNECTS = io.Value(
    "CONNECTS", "0 if any cannot connect, else 1; empty if that is not known", int, True
)


def applicants_of(read: Reader, terrain: Terrain, worst: np.ufunc, journal: Journal) -> Applicants:
    drawn = read.layers.marks(*ASKING) or Applicants.from_rows([])
    unused, names = Unused(read, journal), names_of(ApplicantSettings)
    unused.unless(len(drawn), names, NEEDS_INPUT, io.APPLICANT_POINT.name)
    is_blank = np.isnan(drawn.people) & np.isnan(drawn.peak_ls)
    unused.unless(is_blank.any(), names, OWN_VALUES, "people' / 'peak_ls")
    read.in_force.passing |= set(settings_in(ApplicantSettings))
    own, town = read.settings(ApplicantSettings), read.settings(QuarterSettings)
    return settled_applicants(drawn, own, town, terrain, worst, journal)

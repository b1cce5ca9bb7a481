"""New buildings or quarters that ask to join a network."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import or_else
from ..base.journal import Journal, fatal
from ..base.settings import Settings, setting
from ..columns import Applicants
from ..norms.in_force import norm
from ..plan.ground import Terrain
from ..plan.lines import centres_xy
from ..plan.numbering import distinct_ids, with_free_numbers
from .quarters import QuarterSettings

NO_PLACE = fatal("bad_point", "{noun} {feature} has no point. Draw it, or delete it.")
ASKS_NOTHING = fatal(
    "no_demand",
    "Applicant {feature} asks for nothing. Fill its people or peak_ls, or give NEW_PEOPLE or "
    "NEW_PEAK_LS.",
)


@dataclass(frozen=True)
class ApplicantSettings(Settings):
    """They belong to one question, and are not stored with the network."""

    new_people: float | None = setting(
        None,
        "Applicant's people",
        "For one that states no figures.",
        unset_label="none",
        advanced=False,
    )
    new_peak_ls: float | None = setting(
        None,
        "Applicant's peak flow",
        "For one that states no figures. It is added to that of the people.",
        unit="l/s",
        high=10_000,
        unset_label="none",
        advanced=False,
    )


def settled_applicants(
    applicants: Applicants,
    own: ApplicantSettings,
    town: QuarterSettings,
    terrain: Terrain,
    worst: np.ufunc,
    journal: Journal,
) -> Applicants:
    """Each with its name, its people and its stated flow; and its ground, where that is known.

    `worst` picks the ground of a polygon: the highest for water, and the lowest for sewage.
    """
    applicants.report(journal, NO_PLACE, shapely.get_num_coordinates(applicants.geometry) == 0)
    journal.check()
    applicants = applicants.updated(
        id=with_free_numbers(distinct_ids(applicants, applicants.id, journal))
    )
    is_blank = np.isnan(applicants.people) & np.isnan(applicants.peak_ls)
    people = own.new_people or 0.0
    if own.new_people is None and own.new_peak_ls is None:
        people = shapely.area(applicants.geometry) / 1e4 * (town.density_per_ha or norm().density)
    ground_m = terrain.heights_m(centres_xy(applicants.geometry), journal)[0]
    if terrain.is_given and len(applicants):
        xy, owner = shapely.get_coordinates(applicants.geometry, return_index=True)
        worst.at(ground_m, owner, terrain.heights_m(xy, journal)[0])
    applicants = applicants.updated(
        people=np.where(is_blank, people, np.nan_to_num(applicants.people)),
        peak_ls=np.where(is_blank, own.new_peak_ls or 0.0, np.nan_to_num(applicants.peak_ls)),
        elev_set=or_else(applicants.elev_set, ground_m),
    )
    applicants.report(journal, ASKS_NOTHING, applicants.people + applicants.peak_ls == 0)
    journal.check()
    return applicants

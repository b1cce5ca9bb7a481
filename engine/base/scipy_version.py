"""Whether this scipy can solve mixed-integer programmes, which few steps need."""

import scipy
from scipy import optimize

from .journal import Journal, fatal

OLD_SCIPY = fatal(
    "missing_package",
    "This needs scipy 1.9 or later, and QGIS has {feature}. Update QGIS, or its scipy.",
)


def require_milp(journal: Journal) -> None:
    if not hasattr(optimize, "milp"):
        raise journal.failure(OLD_SCIPY, scipy.__version__)

"""scipy's solver of mixed-integer programmes, which few steps need and old versions lack."""

from typing import Any

import scipy
from scipy import optimize

from .journal import Journal, fatal
from .process import stdout_to_stderr

OLD_SCIPY = fatal(
    "missing_package",
    "This needs scipy 1.9 or later, and QGIS has {feature}. Update QGIS, or its scipy.",
)


def require_milp(journal: Journal) -> None:
    if not hasattr(optimize, "milp"):
        raise journal.failure(OLD_SCIPY, scipy.__version__)


def milp(*problem: Any, **details: Any) -> Any:
    with stdout_to_stderr:
        return optimize.milp(*problem, **details)

"""Words that the summaries of both networks use for works and for applicants."""

import numpy as np

from ..base.language import tr
from ..columns import Works

MOST_NAMED = 6


def works_lines(works: Works) -> list[str]:
    works = works.take(works.chosen == 1)
    values = {"count": len(works), "length_m": works.length_m.sum(), "cost": works.cost.sum()}
    text = tr(
        "Works on {count:# existing pipe|# existing pipes}: {length_m:.0f} m, cost {cost:.0f}",
        **values,
    )
    return [text] if len(works) else []


def answer(passes: float) -> str:
    if np.isnan(passes):
        return tr("not checked")
    return tr("can connect") if passes else tr("CANNOT connect")


def shortened(names: str) -> str:
    listed = names.split(", ")
    if len(listed) <= MOST_NAMED:
        return names
    return tr(
        "{names} and {count} more",
        names=", ".join(listed[:MOST_NAMED]),
        count=len(listed) - MOST_NAMED,
    )

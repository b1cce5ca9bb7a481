"""What was found of a network that is in the ground, in a few lines."""

import numpy as np

from ...base.language import tr
from ...norms.in_force import norm
from ...town.answers import answer, shortened, works_lines
from ..existing.connection import Connections
from ..existing.works import CURABLE, Proposal


def proposal_lines(proposal: Proposal) -> list[str]:
    if proposal.after is None:
        return []
    if not len(proposal.works):
        return [tr("No new pipe beside an existing one, or in its place, cures what fails")]
    failing = ", ".join(case.label for case in proposal.after.failed if case in CURABLE)
    if failing:
        return [
            *works_lines(proposal.works),
            tr("Even with these works, still failing: {cases}", cases=failing),
        ]
    return [
        *works_lines(proposal.works),
        tr("With these works the peak hour, the fires and the bursts pass where tried"),
    ]


def connection_lines(found: Connections) -> list[str]:
    table, lines = found.table, []
    for row, name in enumerate(table.id):
        values = {key: getattr(table, key)[row] for key in ("peak_ls", "pipe", "free_m", "req_m")}
        parts = [tr("{peak_ls:.2f} l/s from pipe {pipe}, at {free_m:.2f} m of {req_m:g}", **values)]
        if not np.isnan(table.fire_m[row]):
            parts.append(tr("{free_m:.2f} m in a fire", free_m=table.fire_m[row]))
        if table.hydrant_m[row] > norm().hydrant_reach_m:
            parts.append(tr("it needs a new hydrant"))
        if table.harmed[row]:
            parts.append(tr("falling short for it: {names}", names=shortened(table.harmed[row])))
        lines.append(f"{tr('Applicant')} {name}: {answer(table.passes[row])}; {'; '.join(parts)}")
    if found.together is not None:
        lines.append(f"{tr('All of them at once')}: {answer(found.together)}")
    return lines

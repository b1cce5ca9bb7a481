"""How a step compares a student's own figures with its design."""

import numpy as np

from ..base.journal import Journal, fatal
from ..base.language import tr
from ..columns import Slips
from ..reading import own_figures
from ..water.course.slips import slips_in
from ..water.design import Design
from . import interface as io
from .outcome import Outcome
from .reader import Reader

MY_PIPES = io.Input(
    "MY_PIPES",
    "My figures for the pipes",
    "A table with each pipe's id or its two nodes, and any of path_ls, flow_ls and loss_m.",
)
MY_NODES = io.Input(
    "MY_NODES",
    "My figures for the nodes",
    "A table with each node's id, and any of demand_ls, head_m and free_m.",
)
OUTPUT_SLIPS = io.Sink("OUTPUT_SLIPS", "Where my work differs", Slips, "none")
AGREES = io.Value("AGREES", "1 if all my figures agree, else 0; empty if none is given", int, True)

NOTHING_TO_CHECK = fatal(
    "missing_input",
    "There are no figures of yours to check. Give MY_PIPES with path_ls, flow_ls or loss_m, or "
    "MY_NODES with demand_ls, head_m or free_m.",
)


def marked(read: Reader, design: Design, journal: Journal, is_needed: bool) -> Outcome:
    sheets = (
        read.layers.sheet(MY_PIPES, own_figures.MY_PIPES),
        read.layers.sheet(MY_NODES, own_figures.MY_NODES),
    )
    own = own_figures.own_figures(*sheets, design.network.pipes, design.network.nodes, journal)
    count = sum(int((~np.isnan(one)).sum()) for one in own.columns.values())
    if not count and is_needed:
        raise journal.failure(NOTHING_TO_CHECK)
    slips = slips_in(design, own) if count else Slips.from_rows([])
    lines = [tr("Your {count:# figure agrees|# figures agree}.", count=count)] * bool(count)
    if len(slips):
        first = {name: getattr(slips, name)[0] for name in ("figure", "feature", "why")}
        line = tr(
            "Your first figure that differs: {figure}, at {feature}, is {yours:.2f} in place of "
            "{expected:.2f}. {why}",
            yours=slips.yours[0],
            expected=slips.expected[0],
            **first,
        )
        lines = [line]
    values = {AGREES.name: int(not len(slips)) if count else None}
    return Outcome({OUTPUT_SLIPS.name: lambda: slips}, values=values, summary=lines)

"""Variants of a design: each kept in a file of its own, and worked out beside the design."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ...engine.base.journal import DesignError, Journal, digest
from ...engine.base.staging import Staging
from ...engine.plan.differences import differences_of
from ..blank_layers import write_features
from .answers import FOLLOW, Answer
from .commands import TAKING, design_rows
from .rows import Rows, Target
from .runs import Given, run


@dataclass(frozen=True)
class Compared:
    answer: Answer | None
    differences: Rows | None
    refusal: list[str]


def drawn_rows(
    job: str, given: Given, targets: Mapping[str, Target], journal: Journal
) -> dict[str, Rows]:
    """The given PIPES and NODES as they are drawn, to suit these layers."""
    step = TAKING[job]()
    return design_rows(run(step, given, {}, journal), step.taken, targets)


def write_variant(rows: Mapping[str, Rows], paths: Mapping[str, Path], journal: Journal) -> None:
    with Staging(journal) as staging:
        for role, one in rows.items():
            with staging.writing(role, paths[role]) as file:
                write_features(file, one.fields, one.wkb_type, one.crs, one.features)
        staging.move_in()


def compare(job: str, design: Answer, variants: list[Given], journal: Journal) -> list[Compared]:
    """Each variant has its own pipes and settings, and today's town."""
    found = []
    for done, given in enumerate(variants):
        journal.advance(done / len(variants))
        try:
            answer = FOLLOW[job](given, journal.aside())
        except DesignError as cause:
            found.append(Compared(None, None, digest(cause.findings)))
            continue
        pipes, frame = answer.network.pipes, design.plan.read.layers.frame
        lines = frame.to_metres(frame.name, answer.plan.on_the_map(pipes.geometry), answer.plan.crs)
        table = differences_of(design.network.pipes, pipes.updated(geometry=lines))
        found.append(Compared(answer, Rows.of(table, design.plan.content(table, "line")), []))
    return found

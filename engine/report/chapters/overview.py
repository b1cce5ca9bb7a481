"""The chapters that close the note: the bill of pipes, the findings and the settings."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base.journal import Finding, Journal, Severity
from ...base.language import tr, with_unit
from ...base.settings import Setting, values_in
from ...base.table import Mark
from ...norms.in_force import norm
from ...norms.materials import Material
from ...water.design import Design
from ...water.sizing.bill import Bill
from ...water.sizing.by_flow import Sizing
from ..document import Block, Chapter, Field, Grid, Text
from .norms import source_of

DEPTHS = {"deepest_dry_m", "deepest_wet_m", "deepest_rock_m"}


def bill_chapter(design: Design) -> Chapter:
    pipes = design.network.pipes
    laid = design.network.pipe_is_fed & ~pipes.is_device & ~pipes.is_existing
    sized = pipes.take(laid & ~np.isnan(pipes.dn_mm) & (pipes.material != ""))
    lengths_m = defaultdict(list)
    for *item, length_m in zip(
        sized.material, sized.dn_mm, sized.inner_mm, sized.laid_m, strict=True
    ):
        lengths_m[item[0], item[1], np.nan_to_num(item[2])].append(length_m)
    items = sorted(lengths_m)
    fields = [
        Field(tr("Material"), [Material[material.upper()].label for material, _, _ in items]),
        Field(tr("Size, mm"), [dn_mm for _, dn_mm, _ in items], 0),
        Field(tr("Bore, mm"), [inner_mm or None for _, _, inner_mm in items], 1),
        Field(tr("Number of pipes"), [len(lengths_m[item]) for item in items], 0),
        Field(tr("Length, m"), [sum(lengths_m[item]) for item in items], 1),
    ]
    title = tr("Bill of pipes")
    blocks: list[Block] = [Grid(title, fields).with_totals(3, 4)] if items else []
    if items and pipes.is_existing.any():
        blocks.insert(0, Text(tr("Only new pipes are listed. The existing ones stay as they are.")))
    return Chapter(title, blocks)


def findings_chapter(findings: list[Finding]) -> Chapter:
    if not findings:
        return Chapter(tr("Findings"), [Text(tr("The checks found nothing to report."))], True)
    words = {
        Severity.ERROR: tr("Error"),
        Severity.WARNING: tr("Warning"),
        Severity.INFO: tr("Remark"),
    }
    # A few of each kind first, so that a long list cannot push a kind out of the printed rows.
    seen: Counter[str] = Counter()
    repeats = []
    for finding in findings:
        repeats.append(seen[finding.problem.code] >= 3)
        seen[finding.problem.code] += 1
    ordered = [findings[row] for row in np.argsort(repeats, kind="stable")]
    fields = [
        Field(tr("Severity"), [words[one.problem.severity] for one in ordered]),
        Field(tr("Message"), [one.message for one in ordered]),
    ]
    return Chapter(tr("Findings"), [Grid(tr("Findings"), fields)], is_appendix=True)


def settings_behind(design: Design, is_diagram: bool) -> list[Any]:
    rules, pipes = design.rules, design.network.pipes
    used: list[Any] = [] if is_diagram else [rules.joining]
    if design.demand is not None or not np.isnan(pipes.path_ls).all():
        used += [rules.quarters, rules.blocks, rules.people, rules.demand, rules.allocation]
    if ((pipes.marked("dn_mm") == Mark.DERIVED) & ~pipes.is_existing).any():
        used += [rules.sizing, rules.kept, rules.enlarging]
        is_billed = any(isinstance(one, Bill) for one in design.later)
        used += [rules.money] * (
            is_billed or rules.enlarging.enlarge or rules.sizing.sizing is Sizing.PRICES
        )
    used += [rules.heads] if design.working is None else [rules.balance, rules.heads, rules.cases]
    return [*used, rules.demand.fire, *design.later_rules]


def settings_chapter(used: Sequence[Any], journal: Journal) -> Chapter:
    """Those that counted, each with the value that was in force."""
    every, found = values_in(*used).items(), journal.found_settings
    settings = {name: pair for name, pair in every if name not in journal.unused_settings}
    if norm().replaced.keys() & DEPTHS:  # the soil's label states the usual depth
        settings.pop("SOIL", None)
    values = [_shown(*pair, found.get(name)) for name, pair in settings.items()]
    fields = [
        Field(tr("Setting"), [with_unit(spec.label, spec.unit) for spec, _ in settings.values()]),
        Field(tr("Value"), values),
        Field(tr("Parameter"), list(settings)),
    ]
    sources, changed = [], set()
    for row, (name, (spec, value)) in enumerate(settings.items()):
        part = norm().parts.get(spec.figure)
        is_norms = part is not None and found.get(name, value) in (None, part.value)
        is_norms &= value == spec.default or spec.figure in norm().replaced
        sources.append(source_of(part) if part and is_norms else "")
        changed |= {row} if value != spec.default else set()
    grid = Grid(
        tr("Settings used"), [*fields, Field(tr("Comes from"), sources)], frozenset(changed)
    )
    remark = tr(
        "Values that were set are bold, and a feature's own value comes first. Settings that had "
        "nothing to apply to are left out."
    )
    return Chapter(tr("Settings used"), [Text(remark), grid], is_appendix=True)


def _shown(spec: Setting, value: Any, found: Any) -> Any:
    if spec.options and isinstance(found, str):
        found = spec.options[found.upper()]
    value = value if found is None else found
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return value if is_number else spec.shown(value)

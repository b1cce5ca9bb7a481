"""A note's first page: the verdicts and the key figures. Also the figures that were given."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...base.journal import Finding, Severity
from ...base.language import figure, tr
from ...base.table import columns_of, is_blank
from ...columns import Consumers, Quarters
from ...sewer.design import SewerDesign
from ...sewer.flows import at_outfalls_ls
from ...sewer.network import Sewer
from ...water.cases.baseline import Verdict
from ...water.design import Design
from ...water.heads.piezometry import fed_parts_of
from ...water.network.required_heads import HEAD_SLACK_M
from ...water.summary.design import verdict_word
from ..document import Block, Chapter, Field, Grid, Text, field_of

Figure = tuple[str, str]  # a quantity with its unit, and its value


def sentences(clauses: str) -> str:
    return " ".join(f"{one[:1].upper()}{one[1:]}." for one in clauses.split("; "))


def figures_grid(title: str, figures: Sequence[Figure]) -> Grid:
    names, values = zip(*figures, strict=True)
    return Grid(title, [Field(tr("Quantity measured"), names), Field(tr("Value"), values)])


def _range(values: np.ndarray) -> str:
    known = values[~np.isnan(values)]
    return "–".join(dict.fromkeys(figure(one(known)) for one in (np.min, np.max) if len(known)))


def verdict_blocks(verdicts: Sequence[Verdict]) -> list[Block]:
    failed = [one.case.label.lower() for one in verdicts if one.passes is False]
    text = tr("The network passes every case that was checked.")
    if failed:
        text = tr("The network fails in these cases: {cases}.", cases=", ".join(failed))
    elif not any(one.passes for one in verdicts):
        text = tr("No case could be checked.")
    fields = [
        Field(tr("Design case"), [one.case.label for one in verdicts]),
        Field(tr("Verdict"), [*map(verdict_word, verdicts)]),
        Field(tr("Grounds"), [sentences(one.detail) for one in verdicts]),
    ]
    strong = frozenset(row for row, one in enumerate(verdicts) if one.passes is False)
    return [Text(text, alarm=bool(failed)), Grid(tr("Verdicts"), fields, strong)]


def findings_text(findings: list[Finding]) -> list[Block]:
    errors, warnings = (
        sum(one.problem.severity is severity for one in findings)
        for severity in (Severity.ERROR, Severity.WARNING)
    )
    text = tr(
        "The checks found {errors:# error|# errors} and {warnings:# warning|# warnings}, which "
        "the first appendix lists.",
        errors=errors,
        warnings=warnings,
    )
    return [Text(text, alarm=bool(errors))] if errors or warnings else []


def summary_chapter(design: Design, findings: list[Finding]) -> Chapter:
    network, nodes = design.network, design.network.nodes
    blocks = verdict_blocks(design.judgement.verdicts) if design.judgement else []
    if over := (nodes.over_m > HEAD_SLACK_M).sum():
        values = {"count": over, "limit_m": design.rules.heads.max_free_m}
        blocks.append(Text(tr("Nodes over the limit of {limit_m:g} m: {count}.", **values), True))
    blocks.append(figures_grid(tr("Key figures"), [*_water_figures(design)]))
    fed_parts = fed_parts_of(network)
    sources = nodes.take(np.array([fed_part.source for fed_part in fed_parts]))
    dictating = nodes.take(np.array([fed_part.dictating for fed_part in fed_parts]))
    fields = [
        Field(tr("Source"), list(sources.id)),
        field_of(sources, "inflow_ls"),
        field_of(sources, "head_m"),
        Field(tr("Head above ground, m"), sources.free_m.tolist(), 2),
        Field(tr("Dictating node"), list(dictating.id)),
        field_of(dictating, "free_m"),
        field_of(dictating, "req_m"),
    ]
    blocks.append(Grid(tr("Sources and dictating nodes"), fields))
    return Chapter(tr("Summary"), [*blocks, *findings_text(findings)])


def _water_figures(design: Design) -> Iterator[Figure]:
    network, demand = design.network, design.demand
    pipes, nodes = network.pipes.take(~network.pipes.is_device), network.nodes
    if demand is not None and demand.people:
        yield tr("People"), figure(demand.people, ".0f")
        yield tr("Peak day's demand, m³"), figure(demand.hourly_m3.sum(), ".1f")
    all_ls = np.nansum(nodes.demand_ls)
    served_ls = np.nansum(np.fmin(nodes.demand_ls, nodes.given_ls)[network.node_is_fed])
    yield tr("Design flow, l/s"), figure(float(all_ls), ".2f")
    if round(all_ls - served_ls, 2):
        yield tr("Of which not served, l/s"), figure(all_ls - served_ls, ".2f")
    if demand is not None and demand.people:
        yield tr("Fire flow, l/s"), figure(demand.fire.total_ls)
    yield tr("Length of the pipes, m"), figure(pipes.laid_m.sum(), ".0f")
    if pipes.is_existing.any():
        yield tr("Of which existing, m"), figure(pipes.laid_m[pipes.is_existing].sum(), ".0f")
    if sizes := _range(pipes.dn_mm):
        yield tr("Sizes, mm"), sizes
    if design.working is not None and len(design.working().loops):
        yield tr("Loops"), str(len(design.working().loops))


def flow_figures(sewer: Sewer) -> list[Figure]:
    mean_ls, _, flow_ls = at_outfalls_ls(sewer)
    return [
        (tr("Mean flow at the outfalls, l/s"), figure(mean_ls, ".2f")),
        (tr("Design flow at the outfalls, l/s"), figure(flow_ls, ".2f")),
        (tr("Reaches"), str(sewer.heads_reach.sum())),
        (tr("Length of the pipes, m"), figure(sewer.pipes.length_m.sum(), ".0f")),
    ]


def sewer_summary_chapter(design: SewerDesign, findings: list[Finding]) -> Chapter:
    pipes, nodes = design.sewer.pipes, design.sewer.nodes
    text = tr("The sewers keep the norm's rules on fill, velocity, slope and depth.")
    if not design.passes:
        text = tr("The sewers do not keep the norm's rules. The findings say where.")
    elif not design.is_checked:
        text = tr("The sewers could not be checked against the norm's rules.")
    old_m = pipes.length_m[pipes.is_existing].sum()
    figures = [
        *flow_figures(design.sewer),
        *[(tr("Of which existing, m"), figure(old_m, ".0f"))] * bool(old_m),
        (tr("Sizes, mm"), _range(pipes.dn_mm)),
        (tr("Greatest depth, m"), figure(nodes.depth_m.max(), ".2f")),
        (tr("Manholes"), str(np.isin(nodes.kind.astype(str), ["manhole", "drop"]).sum())),
        (tr("Of which with a drop"), str((nodes.kind == "drop").sum())),
        (tr("Lift stations"), str(len(design.result.stations))),
        (tr("Digging, m³"), figure(pipes.dig_m3.sum(), ".0f")),
        (tr("Cost, in the price list's currency"), figure(design.cost, ".0f")),
    ]
    verdict, grid = Text(text, alarm=not design.passes), figures_grid(tr("Key figures"), figures)
    return Chapter(tr("Summary"), [verdict, grid, *findings_text(findings)])


def given_grid(quarters: Quarters | None, consumers: Consumers | None) -> Grid | None:
    """What the assignment states of the town."""
    figures: list[Figure] = []
    if quarters is not None:
        figures.append((tr("Area of the quarters, ha"), figure(quarters.area_ha.sum(), ".2f")))
        for name in ("density", "norm_l", "storeys"):
            values = getattr(quarters, name).round(1)
            figures += [(columns_of(Quarters)[name].heading, _range(values))] * bool(_range(values))
    if consumers is not None and len(consumers) == 1:
        for name, column in columns_of(Consumers).items():
            if not is_blank(getattr(consumers, name))[0]:
                is_share, values = column.high == 1, getattr(consumers, name)
                shown = Field("", 100 * values if is_share else values).shown(0)
                figures.append((f"{column.heading}, %" if is_share else column.heading, shown))
    return figures_grid(tr("Given data"), figures) if figures else None

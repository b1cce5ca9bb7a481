"""What a norm's tables must hold beyond the ranges of their cells."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..base.language import tr
from .norm import Norm, Row
from .tables import TABLES, Number

PERCENT_SLACK = 0.5  # rounding in a printed table
BORE_RANGE = (0.5, 1.5)  # against the size

Fault = tuple[int | None, str]  # the row, or None for the whole table; and the cause


def faults_in(name: str, rows: Sequence[Row]) -> Iterator[Fault]:
    form = TABLES[name]
    if len(rows) < form.least_rows:
        yield None, tr("it needs at least {count:# row|# rows}", count=form.least_rows)
        return
    keys = [tuple(row.values())[: form.key_columns] for row in rows]
    for row, key in enumerate(keys):
        if form.keys and key[0] not in form.keys:
            yield row, tr("'{word}' is none of {known}", word=key[0], known=", ".join(form.keys))
        elif key in keys[:row]:
            yield row, tr("a row above is for the same thing")
    if lacking := [one for one in form.keys if (one,) not in keys]:
        yield None, tr("it has no row for {names}", names=", ".join(lacking))
    for column, cells in form.columns.items():
        if isinstance(cells, Number) and cells.rises:
            filled = [(row, one[column]) for row, one in enumerate(rows) if one[column] is not None]
            for (_, before), (row, value) in pairwise(filled):
                if value <= before and keys[row] not in keys[:row]:
                    yield row, tr("{name} must rise from row to row", name=column)
    yield from _special_faults(name, rows)


def _special_faults(name: str, rows: Sequence[Row]) -> Iterator[Fault]:
    columns = [*rows[0]][1:]
    if name == "beta":
        for column in (one for one in columns if all(row[one] is None for row in rows)):
            yield None, tr("{name} is blank", name=column)
    if name in ("beta", "fire_flow") and len(rows) > 1:
        first, thousands = next(iter(rows[0].items()))
        if thousands >= (100 if name == "beta" else 1000):
            yield 0, tr("{name} counts people in thousands", name=first)
    if name == "hourly_percent":
        for column in columns:
            if abs((total := sum(row[column] for row in rows)) - 100) > PERCENT_SLACK:
                yield None, tr("{name} adds up to {total:g} %, not 100", name=column, total=total)
    if name == "sewer_part_full" and rows[-1]["fill"] != 1:
        yield len(rows) - 1, tr("the last row must be for a fill of 1")
    for place, row in enumerate(rows):
        if name == "economic_flow" and row["up_to_ls"] is None and place < len(rows) - 1:
            yield place, tr("{name} is blank", name="up_to_ls")
        if name == "head_loss" and not (row["a0"] or row["c_ms"]):
            yield place, tr("a0 and c_ms cannot both be 0")
        if name == "pipes" and not BORE_RANGE[0] <= row["inner_mm"] / row["dn_mm"] <= BORE_RANGE[1]:
            yield place, tr("dn_mm and inner_mm must be a size and its bore, in millimetres")


def faults_between(norm: Norm) -> Iterator[tuple[tuple[str, ...], int | None, str]]:
    """The tables that disagree, the row of the first of them, and the cause."""
    materials, pipes = norm.table("materials").rows, norm.table("pipes").rows
    listed = {
        "sizes": ("pipes", {row["material"] for row in pipes}),
        "resistance": ("specific_resistance", {*norm.table("specific_resistance").rows[0]}),
        "slow_row": ("head_loss", {*norm.table("head_loss").by_key}),
        "fast_row": ("head_loss", {*norm.table("head_loss").by_key}),
    }
    for place, row in enumerate(materials):
        for column, (table, names) in listed.items():
            if row[column] is not None and row[column] not in names:
                values = {"name": row[column], "table": table}
                cause = tr("[materials] names '{name}', which [{table}] lacks", **values)
                yield ("materials", table), place, cause
    used = {row["sizes"] for row in materials}
    for name in dict.fromkeys(row["material"] for row in pipes if row["material"] not in used):
        first = [row["material"] for row in pipes].index(name)
        cause = tr("no row of [materials] has '{name}' as its sizes", name=name)
        yield ("pipes", "materials"), first, cause

"""What the chapters share: the parts of a network that are pictured, and the pipes' columns."""

from collections.abc import Sequence

import numpy as np

from ...base.language import tr
from ...base.table import NO_FEATURE, T, Table, columns_of, is_blank
from ...columns import Links, Pipes
from ...plan.network import Network
from ...water.heads.piezometry import FedPart, fed_parts_of
from ..document import Field, field_of

MOST_PICTURED = 4


def pictured_parts(network: Network, caption: str) -> list[tuple[FedPart, int, str]]:
    """Those with most demand, each with its number and its caption."""
    # A source that stands alone behind a stopped pump has nothing to show.
    piped = network.part[network.start[network.carries_water]]
    fed_parts = [one for one in fed_parts_of(network) if network.part[one.source] in piped]

    def own_caption(fed_part: FedPart) -> str:
        source = network.nodes.id[fed_part.source]
        return tr("{caption} (source {source})", caption=caption, source=source)

    return [
        (
            fed_part,
            int(network.part[fed_part.source]),
            caption if len(fed_parts) == 1 else own_caption(fed_part),
        )
        for fed_part in fed_parts[:MOST_PICTURED]
    ]


def in_users_order(table: T) -> T:
    """Rows that the user named or listed keep that order. Those that we named keep ours."""
    is_listed = table.is_own("id") | (table.from_inp == 1 if isinstance(table, Links) else False)
    is_listed &= table.origin != NO_FEATURE
    return table.take(np.lexsort((np.where(is_listed, table.origin, 0), ~is_listed)))


def pipe_fields(pipes: Pipes, names: Sequence[str]) -> list[Field]:
    """These columns; and the number of lines before the size, if any pipe has several."""
    fields = [field_of(pipes, name) for name in names]
    if (pipes.lines > 1).any():
        fields.insert(names.index("dn_mm"), Field(tr("Lines"), pipes.lines.tolist(), 0))
    return fields


def all_fields(table: Table, *left_out: str) -> list[Field]:
    """Every column that has a value, with flags in words."""
    fields = []
    for name, column in columns_of(type(table)).items():
        if name in left_out or is_blank(getattr(table, name)).all():
            continue
        fields.append(field_of(table, name))
        if column.type == "flag":
            words = [{0: tr("no"), 1: tr("yes")}.get(one, "") for one in getattr(table, name)]
            fields[-1] = Field(column.heading, words)
    return fields

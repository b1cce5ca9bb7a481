"""The large consumers that a network remembers, each with the node that it joined."""

from collections import defaultdict
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Texts, or_else
from ..base.table import NO_FEATURE, columns_of, is_blank
from ..columns import Consumers, Joints
from ..plan.graph import J

SAME_LS = 0.005
Rows = list[dict[str, Any]]  # a consumer's own cells, its `node`, and its `draw_ls` there


def consumer_rows(consumers: Consumers, node_ids: Texts, draws_ls: Floats) -> Rows:
    """The consumers as rows to store. Those made up from a node's own cells are left out."""
    filled = {name: ~is_blank(getattr(consumers, name)) for name in columns_of(Consumers)}
    rows = [
        {name: getattr(consumers, name)[row] for name in filled if filled[name][row]}
        | {"id": consumers.name_of(row), "node": node_ids[row], "draw_ls": draws_ls[row]}
        for row in np.flatnonzero(~stands_for_a_node(consumers))
    ]
    return sorted(rows, key=lambda row: (row["node"], row["id"]))


def stored_consumers(rows: Rows, nodes: Joints) -> Consumers:
    """The consumers in the stored rows, placed at their nodes.

    Where a node's large_ls is not what its consumers drew, one consumer with that draw replaces
    them. That is so after an edit, and in layers of format 1, which had no list of consumers.
    """
    row_of = {name: row for row, name in enumerate(nodes.id.tolist())}
    rows = [one for one in rows if one["node"] in row_of]
    at = np.array([row_of[one["node"]] for one in rows], int)
    large_ls = np.nan_to_num(nodes.large_ls)
    drawn_ls = np.bincount(at, [one["draw_ls"] for one in rows], len(nodes))
    is_known = np.isin(np.arange(len(nodes)), at) & (np.abs(drawn_ls - large_ls) <= SAME_LS)
    known = Consumers.from_rows(rows).updated(
        geometry=nodes.geometry[at], origin=np.arange(len(at))
    )
    cells = {
        name: np.where(nodes.is_own(name), np.nan, getattr(nodes, name))
        for name in columns_of(type(nodes)).keys() & {"fire_ls", "store_m3"}
    }
    others = Consumers(geometry=nodes.geometry, id=nodes.id, conc_ls=large_ls).updated(**cells)
    counts = (large_ls > 0) | (others.fire_ls > 0)
    return known.take(is_known[at]).followed_by(others.take(counts & ~is_known))


def with_cleared_draws(rows: Rows, nodes: J) -> J:
    """A blank large_ls is filled again from the consumers that joined the node."""
    drawn_ls: dict[str, float] = defaultdict(float)
    for one in rows:
        drawn_ls[one["node"]] += one["draw_ls"]
    stored_ls = np.array([drawn_ls.get(name, np.nan) for name in nodes.id.tolist()])
    return nodes.updated(large_ls=or_else(nodes.large_ls, stored_ls))


def stands_for_a_node(consumers: Consumers) -> Bools:
    """Which consumers were made up from a node's cells, and not given by the user."""
    return consumers.origin == NO_FEATURE


def lost_consumers(rows: Rows, nodes: Joints) -> Rows:
    """The stored consumers whose node was deleted, and not merely renamed."""
    ids, joined = set(nodes.id.tolist()), {one["node"] for one in rows}
    missing = [one for one in rows if one["node"] not in ids]
    elsewhere_ls = np.nansum(nodes.large_ls[[name not in joined for name in nodes.id.tolist()]])
    return missing if sum(one["draw_ls"] for one in missing) > elsewhere_ls + SAME_LS else []

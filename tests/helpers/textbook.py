"""The worked examples as layers."""

import numpy as np

from support import case, lines, points

TWO_LOOPS_XY = {"1": (0, 0), "2": (0, 800), "3": (1000, 900), "4": (1900, 900)}
TWO_LOOPS_XY |= {"5": (1900, 0), "6": (1100, 0)}
VILLAGE_XY = {"1": (0, 430), "2": (450, 430), "3": (910, 430)}
VILLAGE_XY |= {"4": (910, 0), "5": (450, 0), "6": (0, 0)}


def network(xy, names, source, pipe_columns, node_columns):
    """Columns are lists in the order of `names` and `xy`, or one value for all."""

    def values(columns, row):
        return {key: one[row] if isinstance(one, list) else one for key, one in columns.items()}

    pipes = []
    for row, name in enumerate(names):
        start, end = name.split("-")
        ends = {"id": name, "from_node": start, "to_node": end}
        pipes.append(([xy[start], xy[end]], ends | values(pipe_columns, row)))
    nodes = [
        (
            place,
            {"id": name, "kind": "source" if name == source else ""} | values(node_columns, row),
        )
        for row, (name, place) in enumerate(xy.items())
    ]
    return {"PIPES": lines(*pipes), "NODES": points(*nodes)}


def village(**more):
    data = case("village_andriyashev")
    pipes = {"length_set": data["length_m"], "dn_mm": data["dn_mm"], "material": "cast_iron"}
    nodes = {"demand_ls": data["demand_ls"], "elev_set": data["ground_m"]}
    return network(VILLAGE_XY, data["pipes"], "4", pipes | more, nodes)


def city(pipe_columns, node_columns):
    data = case("city_16_loops")
    xy = {str(number): tuple(place) for number, place in enumerate(data["xy_m"], 1)}
    return network(xy, data["pipes"], "1", pipe_columns, node_columns)


def city_storeys(name):
    nine = case("city_16_loops")["variants"][name]["nine_storey_nodes"]
    return [9 if number in nine else 5 for number in range(1, 26)]


def city_variant(name, pipe_columns=(), node_columns=()):
    """The book gives no sizes, so the pipes have the losses that its heads imply."""
    data = case("city_16_loops")
    drop, relief = data["loss_from_source_m"], data["variants"][name]["relief"]
    ends = [[int(node) - 1 for node in pipe.split("-")] for pipe in data["pipes"]]
    falls = [drop[end] - drop[start] for start, end in ends]
    losses = {"loss_m": list(np.abs(falls)), "flow_ls": list(np.sign(falls))}
    nodes = {"elev_set": data["ground_m"][relief], "storeys": city_storeys(name)}
    return city({"sides": data["sides"]} | losses | dict(pipe_columns), nodes | dict(node_columns))


def two_loops_balancing(**more):
    """Each pipe's printed resistance S is given as a length of 100 mm pipe with A = 311.7."""
    data = case("two_loops_lobachev")
    given = data["balancing"]
    draws = dict.fromkeys(TWO_LOOPS_XY, 0.0)
    for name, flow in zip(data["pipes"], given["first_flow_ls"], strict=True):
        start, end = name.split("-")
        draws[start] -= flow
        draws[end] += flow
    pipes = {"dn_mm": 100, "material": "cast_iron", "law": "table_no_k"}
    pipes["length_set"] = [resistance * 1e6 / 311.7 for resistance in given["resistance_m_per_ls2"]]
    nodes = {"demand_ls": [max(draw, 0) for draw in draws.values()]}
    return network(TWO_LOOPS_XY, data["pipes"], "1", pipes | more, nodes)

"""The norm's rules for sewers, checked on output layers. It shares no code with the plugin."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely
from scipy.optimize import brentq

# Size: greatest fill, least velocity, least slope.
LIMITS = {
    150: (0.6, 0.7, 0.008),
    200: (0.6, 0.7, 0.007),
    250: (0.6, 0.7, None),
    300: (0.7, 0.8, 0.0033),
    350: (0.7, 0.8, None),
    400: (0.7, 0.8, 0.0021),
    450: (0.75, 0.9, None),
    500: (0.75, 0.9, 0.002),
    600: (0.75, 1.0, 0.0019),
    700: (0.75, 1.0, None),
    800: (0.75, 1.0, 0.0013),
    900: (0.75, 1.15, None),
    1000: (0.8, 1.15, 0.0013),
    1200: (0.8, 1.15, 0.001),
    1400: (0.8, 1.3, 0.001),
    **{1500: (0.8, 1.3, None), 1600: (0.8, 1.5, None), 1800: (0.8, 1.5, None)},
    2000: (0.8, 1.5, 0.0009),
}
SPACINGS_M = {150: 35, 450: 50, 600: 75, 900: 100, 1400: 150, 2000: 200}  # up to each size
ROUGHNESS = {"plastic": (0.04, 20), "ceramic": (1.35, 90), "concrete": (2, 100), "steel": (0.8, 79)}
PEAKING = (
    (5, 10, 20, 50, 100, 300, 500, 1000, 5000),
    (2.5, 2.1, 1.9, 1.7, 1.6, 1.55, 1.5, 1.47, 1.44),
)
MM = 0.001


def wetted(bore_m, fill):
    half_angle = math.acos(1 - 2 * fill)
    area = bore_m**2 / 4 * (half_angle - math.sin(half_angle) * math.cos(half_angle))
    return area, area / (bore_m * half_angle)


def fedorov_ms(radius_m, slope, material):
    rough_mm, a2 = ROUGHNESS[material]
    v_ms = 1.0
    for _ in range(60):
        inverse_root = -2 * math.log10(
            rough_mm * MM / 13.68 / radius_m + a2 * 1.31e-6 / (4 * radius_m * v_ms)
        )
        v_ms = max(inverse_root, 0.5) * math.sqrt(8 * 9.81 * radius_m * slope)
    return v_ms


def judge(result, ground, deepest_m=7.0, frost_m=1.2):
    """`ground` gives the height at arrays of x and y. Fails at the first rule that is broken."""
    pipes, nodes = list(result.pipes.values()), result.nodes
    entering, leaving = defaultdict(list), {}
    for pipe in pipes:
        entering[pipe["to_node"]].append(pipe)
        assert leaving.setdefault(pipe["from_node"], pipe) is pipe, "two pipes leave a node"
    assert {name for name in nodes if name not in leaving} == {
        name for name, node in nodes.items() if node["kind"] == "outfall"
    }
    town_m3 = 86.4 * sum(
        one["mean_ls"] + one["peak_ls"] for one in pipes if one["to_node"] not in leaving
    )
    for pipe in pipes:
        head, above = nodes[pipe["from_node"]], entering[pipe["from_node"]]
        xy = shapely.get_coordinates(pipe["shape"])
        assert np.allclose(xy[0], shapely.get_coordinates(head["shape"])[0], atol=1e-5)
        assert np.allclose(
            xy[-1], shapely.get_coordinates(nodes[pipe["to_node"]]["shape"])[0], atol=1e-5
        )
        _flows(pipe, head, above)
        if pipe["pressure"]:
            assert head["kind"] in ("lift", "joint") and 0.7 <= round(pipe["v_ms"], 6) <= 1.5
            assert head["kind"] == "lift" or all(one["pressure"] for one in above)
            continue
        spacing_m = next(m for most_mm, m in SPACINGS_M.items() if pipe["dn_mm"] <= most_mm)
        assert len(xy) == 2 and pipe["length_m"] < spacing_m + 0.01, "a manhole is missing"
        _hydraulics(pipe, 150 if 0 < town_m3 < 300 else 200, above)
        _depths(pipe, xy, ground, deepest_m, frost_m, is_head=not above)
        by_gravity = [one for one in above if not one["pressure"]]
        if by_gravity and head["kind"] != "lift":
            _joint(pipe, head, by_gravity, above, nodes)
    _turns(result, leaving)


def _turns(result, leaving):
    """A turn sharper than a right angle, with no drop, is a finding; and no other is."""
    named = {one["feature"] for one in result.findings if one["code"] == "sharp_turn"}
    for name, pipe in result.pipes.items():
        after = leaving.get(pipe["to_node"])
        if after and not (pipe["pressure"] or after["pressure"]):
            ways = [np.diff(shapely.get_coordinates(one["shape"]), axis=0) for one in (pipe, after)]
            turn = abs(np.angle(complex(*ways[1][0]) / complex(*ways[0][-1]), deg=True))
            drops = pipe["inv_dn_m"] - after["inv_up_m"] > 0.3
            if name in named:
                assert turn > 90
            else:
                assert turn < 100 or drops or result.nodes[pipe["to_node"]]["kind"] == "lift"


def _flows(pipe, head, above):
    mean_ls = sum(one["mean_ls"] for one in above) + (pipe["own_ls"] or 0) + (head["conc_ls"] or 0)
    peak_ls = (
        sum(one["peak_ls"] for one in above) + (head["peak_ls"] or 0) + (head["large_ls"] or 0)
    )
    assert math.isclose(pipe["mean_ls"], mean_ls, abs_tol=1e-6)
    sewage_ls = mean_ls * np.interp(mean_ls, *PEAKING) + peak_ls
    flow_ls = sewage_ls + sum(one["pumps_ls"] or 0 for one in above)
    if pipe["pressure"]:  # the pumps must keep their main clean
        flow_ls = max(flow_ls, 700 * math.pi / 4 * (pipe["inner_mm"] * MM) ** 2)
    if head["kind"] == "lift" and not pipe["pressure"]:
        assert flow_ls - 1e-6 <= pipe["flow_ls"] <= max(1.6 * flow_ls, 3.52)
    else:
        assert math.isclose(pipe["flow_ls"], flow_ls, abs_tol=1e-6)
    assert math.isclose(pipe["flow_ls"], sewage_ls + (pipe["pumps_ls"] or 0), abs_tol=1e-6)


def _hydraulics(pipe, least_mm, above):
    bore_m, material, flow_ls = pipe["inner_mm"] * MM, pipe["material"], pipe["flow_ls"]
    slope = (pipe["inv_up_m"] - pipe["inv_dn_m"]) / pipe["shape"].length
    most_fill, least_ms, least_slope = LIMITS[pipe["dn_mm"]]
    assert math.isclose(slope, pipe["slope"], rel_tol=1e-4) and pipe["dn_mm"] >= least_mm
    if least_slope is None:
        assert fedorov_ms(wetted(bore_m, most_fill)[1], slope, material) >= least_ms - 1e-4
        least_slope = next(one[2] for mm, one in LIMITS.items() if mm > pipe["dn_mm"] and one[2])
    assert slope >= least_slope - 1e-6
    if flow_ls < 5:
        assert pipe["dn_mm"] == least_mm
    if flow_ls < 0.5:
        return

    def spare_ls(fill):
        area_m2, radius_m = wetted(bore_m, fill)
        return 1000 * area_m2 * fedorov_ms(radius_m, slope, material) - flow_ls

    fill = brentq(spare_ls, 0.02, 0.9)
    v_ms = flow_ls / 1000 / wetted(bore_m, fill)[0]
    assert math.isclose(fill, pipe["fill"], abs_tol=1e-4) and math.isclose(
        v_ms, pipe["v_ms"], abs_tol=1e-3
    )
    assert fill <= most_fill + 1e-4 and v_ms <= (8 if material == "steel" else 4)
    assert flow_ls < 5 or v_ms >= least_ms


def _depths(pipe, xy, ground, deepest_m, frost_m, is_head):
    share = np.linspace(0, 1, 201)
    x, y = (xy[0] + share[:, None] * (xy[1] - xy[0])).T
    depth_m = ground(x, y) - (pipe["inv_up_m"] + share * (pipe["inv_dn_m"] - pipe["inv_up_m"]))
    least_m = max(frost_m - (0.5 if pipe["dn_mm"] > 500 else 0.3), 0.7 + pipe["dn_mm"] * MM)
    # The plugin reads the ground every metre, and this every quarter of one.
    assert depth_m.min() >= least_m - 0.02 and depth_m.max() <= deepest_m + 0.02
    assert depth_m[[0, -1]].min() >= least_m - MM and depth_m[[0, -1]].max() <= deepest_m + MM
    if is_head:
        assert depth_m[0] >= 0.9 + 0.008 * 50 + (pipe["dn_mm"] - 150) * MM - MM


def _joint(pipe, head, by_gravity, above, nodes):
    def level_m(one, end, share):
        return one[end] + share * one["inner_mm"] * MM

    main = max(above, key=lambda one: round(one["flow_ls"], 9))
    step_m = 0
    if pipe["dn_mm"] > 500 and not main["pressure"]:
        names = (main["from_node"], head["id"], pipe["to_node"])
        points = [complex(*shapely.get_coordinates(nodes[name]["shape"])[0]) for name in names]
        before, after = (b - a for a, b in pairwise(points))
        turns = max(abs(np.angle(after / before)) / (math.pi / 2), len(above) > 1)
        step_m = 0.3 * turns * main["v_ms"] ** 2 / 19.62
    for one in by_gravity:
        assert pipe["dn_mm"] >= one["dn_mm"]
        assert level_m(pipe, "inv_up_m", 1) <= level_m(one, "inv_dn_m", 1) - step_m + MM
        assert (
            level_m(pipe, "inv_up_m", pipe["fill"])
            <= level_m(one, "inv_dn_m", one["fill"]) - step_m + MM
        )
    drop_m = max(level_m(one, "inv_dn_m", 1) for one in by_gravity) - level_m(pipe, "inv_up_m", 1)
    assert (head["kind"] == "drop") == (drop_m > 0.5) or abs(drop_m - 0.5) < MM
    if main["flow_ls"] >= 5 and not main["pressure"]:
        assert pipe["v_ms"] >= min(main["v_ms"], 1.0) - 0.005

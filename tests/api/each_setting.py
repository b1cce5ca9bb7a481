"""Runs in a venv that has the package. Changes each setting in turn, on a fresh run and on a stored
result, and prints as JSON those that neither change the result nor are warned of.

A limit changes nothing until it binds, so each setting has a few values to show its effect by.
"""

import json
import sys
import warnings

import geopandas
import numpy as np
import shapely

import vodohin
from vodohin.engine.steps.algorithms import ALGORITHMS

STEPS = {step.key: step for step in ALGORITHMS}
UNSET_VALUES = (3, 40, 0.5, 400)
tried, silent = [], []


def layer(shapes, **columns):
    moved = shapely.transform(np.array(shapes), lambda xy: xy + np.array([500_000, 5_500_000]))
    return geopandas.GeoDataFrame(columns, geometry=moved, crs=32636)


def lines(*each, **columns):
    return layer([shapely.LineString(one) for one in each], **columns)


def town():
    shops = {"hot_1": [60], "cold_1": [300], "shower_hot": [0.2], "shower_cld": [0.3]}
    return {
        "quarters": layer([shapely.box(20, 20, 580, 380), shapely.box(640, 40, 1180, 380)]),
        "consumers": layer([shapely.Point(1210, 410)], **shops, fire_ls=[10]),
    }


def water():
    """Two loops, a stated size, a line that crosses another, and a stub that nearly meets one."""
    corners = [(0, 0), (600, 0), (1200, 0), (1200, 400), (600, 400), (0, 400)]
    ring = zip(corners, [*corners[1:], corners[0]], strict=True)
    others = [[(600, 0), (600, 400)], [(0, 400), (300, -50)], [(1200, 400), (900, 2)]]
    places = shapely.points([*corners, (300, -50), (900, 2)])
    return town() | {
        "pipes": lines(*ring, *others, dn_mm=[500] + [None] * 8),
        "nodes": layer(
            places, elev_set=[96, 104, 112, 116, 106, 98, 100, 109], kind=["source"] + [None] * 7
        ),
    }


def sewers():
    """A steep slope, a bend, a crossing, a near miss, and a climb that calls for a station."""
    pipes = lines(
        [(0, 0), (300, 0.5), (600, 0)],
        [(600, 0), (640, 0)],
        [(640, 0), (1200, 0)],
        [(1200, 0), (1200, -300)],
        [(900, 400), (900, 0)],
        [(800, 200), (1000, 200), (1000, 0)],
        [(325, 2), (325, 100), (900, 400)],
        kind=[None, None, None, "collector", None, None, None],
    )
    heights = {(0, 0): 112, (600, 0): 111, (640, 0): 101, (1200, 0): 101, (1200, -300): 112}
    heights |= {(900, 400): 103, (800, 200): 103, (325, 2): 111.5, (900, 0): 101, (1000, 0): 101}
    kinds = ["outfall" if xy == (1200, -300) else None for xy in heights]
    peaks_ls = [250 if xy == (640, 0) else None for xy in heights]
    nodes = layer(
        shapely.points(list(heights)), elev_set=list(heights.values()), kind=kinds, peak_ls=peaks_ls
    )
    return town() | {"pipes": pipes, "nodes": nodes}


def values_of(spec):
    if spec.options:
        return [one.key for one in spec.options if one is not spec.default]
    if spec.is_switch:
        return [not spec.default]
    usual = spec.default
    values = (1.5 * usual, usual / 2, 10 * usual, usual / 20, spec.low) if usual else UNSET_VALUES
    values = [min(max(one, spec.low), spec.high) for one in values]
    return [
        one
        for one in dict.fromkeys(round(one) if spec.whole else one for one in values)
        if one != usual
    ]


def seen(result):
    """All that it shows, findings too, but not the record, which holds any setting."""
    shown = []
    for one in result.outputs.values():
        if hasattr(one, "columns"):
            cells = one.drop(columns=["made_with", "auto", "geometry"], errors="ignore")
            one = cells.round(6).to_csv()
        shown.append(round(one, 6) if isinstance(one, float) else one)
    return shown


def try_each(key, names=None, **runs):
    """`runs` are the arguments of each run that the settings are tried on."""
    for title, arguments in runs.items():
        arguments = arguments | {one.name.lower(): True for one in STEPS[key].sinks[:3]}
        arguments |= {"output_hourly": True} if key == "designwater" else {}
        usual = seen(getattr(vodohin, key)(**arguments))
        for name, spec in STEPS[key].offered_settings().items():
            if name != "LANGUAGE" and (names is None or name in names):
                tried.append(name)
                if not any(counts(key, arguments, name, one, usual) for one in values_of(spec)):
                    silent.append(f"{key}, {title}: {name}")


def counts(key, arguments, name, value, usual):
    try:
        result = getattr(vodohin, key)(**arguments | {name.lower(): value})
    except vodohin.DesignError as refusal:  # of a new joint, whose ground is not known
        return refusal.findings[0].problem.code == "no_height"
    return seen(result) != usual


def own_settings(key):
    return STEPS[key].offered_settings().keys() - STEPS["designwater"].offered_settings().keys()


def main(group):
    if group == "sewer":
        try_each("designsewer", fresh=sewers(), stored=vodohin.designsewer(**sewers()).network)
        return
    network = vodohin.designwater(**water()).network
    if group == "design":
        try_each("designwater", fresh=water(), stored=network)
        return
    for key, more in (
        ("tower", {}),
        ("pumps", {"conduit_m": 900}),
        ("energy", {}),
        ("pressurezones", {"worthwhile_percent": 5}),
        ("checkfire", {}),
    ):
        fresh = network | more
        stored = getattr(vodohin, key)(**fresh, output_pipes=True, output_nodes=True).network
        # A network is zoned only once.
        runs = {"fresh": fresh} | ({} if key == "pressurezones" else {"stored": stored})
        try_each(key, own_settings(key) - {"STANDBY_PERCENT"}, **runs)
    try_each("pressurezones", ["STANDBY_PERCENT"], fresh=network | {"levels": 2, "zone_feeds": 1})


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(sys.argv[1])
    print(json.dumps({"tried": tried, "silent": silent}))

"""The norm's rules, checked on a sewer that has sizes and levels."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, max_by, sum_by
from ..base.journal import Journal, Problem, Severity, error, warning
from ..norms.in_force import norm
from .capacity import has_odd_levels
from .flows import sewage_ls
from .levels import Levelled
from .lifts import main_depth_m, main_flow, main_size_mm, station_heads
from .limits import least_depth_m, least_sizes_mm, limits_of, outer_m, spacings_m
from .part_full import Friction, property_of
from .settings import LayingRules

SLACK_M, SLACK_MS, SLACK_FILL, SLACK_SLOPE = 0.005, 0.005, 0.005, 5e-5  # half a printed digit

RUNS_UPHILL = error(
    "adverse_slope",
    "Pipe {feature} does not fall: its invert runs from {up_m:.3f} to {down_m:.3f} m. Correct the "
    "inverts, or mark it as a pressure main.",
)
TOO_FLAT = error(
    "too_flat", "Pipe {feature} has a slope of {slope:.4f} and needs {least:.4f}. Lay it steeper."
)
TOO_FULL = error(
    "too_full",
    "Pipe {feature} is filled to {fill:.2f} by {flow_ls:.2f} l/s, and may be to {most:.2f}. Make "
    "it larger or steeper.",
)
TOO_SLOW = error(
    "too_slow",
    "Pipe {feature} runs at {v_ms:.2f} m/s and needs {least:.2f} to stay clean. Lay it steeper.",
)
TOO_FAST = error(
    "too_fast",
    "Pipe {feature} runs at {v_ms:.2f} m/s, and its material bears {most:g}. Lay it flatter, with "
    "a drop manhole.",
)
RISER_TOO_FAST = error(
    "too_fast",
    "The station at the head of pipe {feature} pumps at {v_ms:.2f} m/s through the largest listed "
    "main, over the limit of {most:g} m/s. Add a larger size to [main_sizes] in your norms.",
)
MAIN_TOO_FAST = error(
    "too_fast",
    "Pressure main {feature} runs at {v_ms:.2f} m/s, and may run at {most:g}. Make it larger, or "
    "allow more with MAIN_V_MS.",
)
PUMPS_OVERLOAD = error(
    "pumps_overload",
    "Pipe {feature} is filled to {fill:.2f} by {flow_ls:.2f} l/s while the pumps above it keep "
    "their main clean, and may be to {most:.2f}. Make that main smaller, or this pipe larger.",
)
FULL_IN_RAIN = error(
    "full_in_rain",
    "Pipe {feature} cannot take the {rain_ls:.2f} l/s of rain and ground water that leak in, on "
    "top of its {flow_ls:.2f} l/s. Make it larger or steeper, or check DAILY_RAIN_MM.",
)
TOO_SMALL = warning(
    "too_small",
    "Pipe {feature} is {dn_mm:g} mm, and the least allowed there is {least:g}. Enlarge it.",
)
NARROWS = warning(
    "size_falls", "Pipe {feature} is {dn_mm:g} mm, below one of {above_mm:g} mm. Enlarge it."
)
SLOWS = warning(
    "velocity_falls",
    "Pipe {feature} runs at {v_ms:.2f} m/s after one at {above_ms:.2f}, so grit may settle in it. "
    "Lay it steeper.",
)
TOO_SHALLOW = error(
    "too_shallow",
    "The invert of pipe {feature} is {depth_m:.2f} m deep at its shallowest, and needs "
    "{least_m:.2f} m against frost and traffic. Lay it deeper, or raise the ground.",
)
TOO_DEEP = error(
    "too_deep",
    "Pipe {feature} is {depth_m:.2f} m deep, and may be {most_m:g} m. Move the route, free the "
    "levels that hold it down, or allow a greater depth.",
)
STEPS_UP = error(
    "invert_rises",
    "Pipe {feature} arrives {step_m:.3f} m below the pipe that it feeds. Correct the inverts, or "
    "make the node's kind 'lift'.",
)
BACKS_UP = warning(
    "backs_up",
    "The water in the next pipe stands {step_m:.3f} m above that in pipe {feature}. Lower the next "
    "pipe.",
)
ARRIVES_LOW = error(
    "arrives_low",
    "Pipe {feature} arrives at {down_m:.3f} m, below the node's inv_min of {least_m:.3f} m. Lift "
    "the sewage at the node, or raise the ground.",
)
ODD_LEVELS = error(
    "odd_invert",
    "The inverts of pipe {feature} lie {up_m:.2f} and {down_m:.2f} m below the ground, which "
    "cannot be. Correct them or the ground; clear one that is not known.",
)
BENDS = warning(
    "bend_without_manhole", "Pipe {feature} bends with no manhole. Put a node at each bend."
)

TURNS_BACK = warning(
    "sharp_turn",
    "Pipe {feature} meets the next at {angle:.0f}°, with no drop, where {least:g}° is the least. "
    "Ease the turn with another manhole, or lower the next pipe to make a drop.",
)
TOO_LONG = warning(
    "manholes_far_apart",
    "Pipe {feature} runs {length_m:.0f} m with no manhole, and may run {most_m:g}. Put nodes on "
    "it.",
)
DRY_STATION = warning(
    "dry_station",
    "The lift station at the head of pipe {feature} gets no sewage. Delete the branch above it, or "
    "give that branch its flow.",
)
MAIN_MEETS_SEWER = warning(
    "main_meets_sewer",
    "Pressure main {feature} crosses sewer {other} at about the same depth, {depth_m:.2f} m. Take "
    "the main under the sewer there, or move it.",
)
CROSSING_CLEAR_M, AT_A_JOINT_M = 0.2, 1.0
SLACK_DEGREES = 2.0  # what a drawing may be out by
OF_LAYING = (FULL_IN_RAIN, TOO_FLAT, TOO_SLOW, TOO_FAST, TOO_SHALLOW, TOO_DEEP)

Breach = tuple[Problem, Bools, dict[str, Any]]


def report_breaches(design: Levelled, rules: LayingRules, journal: Journal) -> bool:
    """Whether the sewer keeps every rule that is more than advice."""
    for problem, rows, values in _breaches(design, rules):
        design.sewer.pipes.report(journal, problem, rows, **values)
    sewer = design.sewer
    is_dry = station_heads(sewer) & ~sewer.pipes.is_existing & (sewer.pipes.flow_ls == 0)
    sewer.pipes.report(journal, DRY_STATION, is_dry & sewer.pipes.flow_ls.any())
    _report_crossed_sewers(design, rules, journal)
    return not errors_by_tree(design, rules).any()


def _report_crossed_sewers(design: Levelled, rules: LayingRules, journal: Journal) -> None:
    """A new pressure main keeps its depth, whatever lies in its way."""
    sewer, pipes = design.sewer, design.sewer.pipes
    mains, lines = np.flatnonzero(sewer.is_pumped & ~pipes.is_existing), pipes.geometry
    place, other = shapely.STRtree(lines).query(lines[mains], "crosses")
    for main, row in zip(mains[place], other, strict=True):
        ends = shapely.boundary(lines[main])
        for point in shapely.get_parts(shapely.intersection(lines[main], lines[row])):
            if sewer.is_pumped[row] or point.distance(ends) < AT_A_JOINT_M:
                continue
            share = shapely.line_locate_point(lines[row], point.centroid, normalized=True)
            depth_m = pipes.dep_up_m[row] + share * (pipes.dep_dn_m[row] - pipes.dep_up_m[row])
            below_m = depth_m - main_depth_m(pipes.dn_mm[main], rules.depths)
            clear_m = max(below_m - pipes.dn_mm[row] / 1000, -below_m - pipes.dn_mm[main] / 1000)
            if clear_m < CROSSING_CLEAR_M:
                values = {"other": pipes.id[row], "depth_m": depth_m}
                journal.add(MAIN_MEETS_SEWER, pipes.id[main], point.centroid, **values)


def errors_by_tree(design: Levelled, rules: LayingRules) -> Floats:
    sewer, found = design.sewer, _breaches(design, rules)
    errors = np.sum([rows for one, rows, _ in found if one.severity is Severity.ERROR], axis=0)
    return sum_by(sewer.part[sewer.start], errors, sewer.part.max() + 1)


def _breaches(design: Levelled, rules: LayingRules) -> Iterator[Breach]:
    """An existing pipe fails only if it cannot pass its sewage; the rules for laying are advice."""
    sewer, pipes = design.sewer, design.sewer.pipes
    is_guessed, is_odd = sewer.lacks_levels, has_odd_levels(sewer)
    yield ODD_LEVELS, is_odd, {"up_m": pipes.dep_up_m, "down_m": pipes.dep_dn_m}
    for problem, rows, values in _every_breach(design, rules):
        rows = rows & ~pipes.is_regulator & ~(is_guessed & (problem not in (TOO_SMALL, NARROWS)))
        rows &= ~(pipes.is_existing & (problem in (BENDS, TURNS_BACK, TOO_LONG)))
        rows &= ~(np.append(is_guessed, False)[sewer.next_pipe] & (problem in (STEPS_UP, BACKS_UP)))
        is_advice = pipes.is_existing & ((problem in OF_LAYING) | (pipes.flow_ls == 0))
        yield problem, rows & ~is_advice, values
        yield replace(problem, severity=Severity.WARNING), rows & is_advice, values


def _every_breach(design: Levelled, rules: LayingRules) -> Iterator[Breach]:
    is_pumped, v_ms, most_ms = (
        design.sewer.is_pumped,
        design.sewer.pipes.v_ms,
        rules.pipes.main_v_ms,
    )
    for problem, rows, values in _of_flow(design, rules):
        yield problem, rows & ~is_pumped, values
    yield MAIN_TOO_FAST, is_pumped & (v_ms > most_ms + SLACK_MS), {"v_ms": v_ms, "most": most_ms}
    # A station that discharges beside itself has a main too.
    pipes = design.sewer.pipes
    has_riser = (design.sewer.nodes.kind == "lift")[design.sewer.start] & ~is_pumped
    riser_mm = main_size_mm(pipes.flow_ls, rules.pipes)
    v_ms = main_flow(pipes.flow_ls, riser_mm, pipes.material, rules.pipes)[0]
    yield RISER_TOO_FAST, has_riser & (v_ms > most_ms + SLACK_MS), {"v_ms": v_ms, "most": most_ms}
    yield from _of_levels(design, rules)


def _of_flow(design: Levelled, rules: LayingRules) -> Iterator[Breach]:
    sewer, pipes = design.sewer, design.sewer.pipes
    limits = limits_of(pipes.dn_mm, pipes.inner_mm, Friction.of(pipes.material, rules.pipes))
    falls, calculated = pipes.slope > 0, pipes.flow_ls >= norm().small_flow_ls
    v_ms, most_ms, dn_mm = pipes.v_ms, property_of(pipes.material, "max_v_ms"), pipes.dn_mm
    yield RUNS_UPHILL, ~falls, {"up_m": pipes.inv_up_m, "down_m": pipes.inv_dn_m}
    too_flat = falls & (pipes.slope < limits.slope - SLACK_SLOPE)
    yield TOO_FLAT, too_flat, {"slope": pipes.slope, "least": limits.slope}
    too_full = falls & (pipes.fill > limits.fill + SLACK_FILL)
    friction, inner_m = Friction.of(pipes.material, rules.pipes), pipes.inner_mm / 1000
    by_pumps = too_full & (
        friction.at_fill(sewage_ls(pipes), inner_m, limits.fill)[0] <= pipes.slope
    )
    values = {"fill": pipes.fill, "flow_ls": pipes.flow_ls, "most": limits.fill}
    yield TOO_FULL, too_full & ~by_pumps, values
    yield PUMPS_OVERLOAD, by_pumps, values
    in_rain = friction.at_fill(pipes.flow_ls + pipes.rain_ls, inner_m, norm().rain_fill)[0]
    overflows = falls & ~too_full & (pipes.rain_ls > 0) & (in_rain > pipes.slope + SLACK_SLOPE)
    yield FULL_IN_RAIN, overflows, {"rain_ls": pipes.rain_ls, "flow_ls": pipes.flow_ls}
    too_slow = falls & calculated & (v_ms < limits.v_ms - SLACK_MS)
    yield TOO_SLOW, too_slow, {"v_ms": v_ms, "least": limits.v_ms}
    yield TOO_FAST, v_ms > most_ms + SLACK_MS, {"v_ms": v_ms, "most": most_ms}
    least_mm = least_sizes_mm(sewer)
    yield TOO_SMALL, dn_mm < least_mm, {"dn_mm": dn_mm, "least": least_mm}
    runs_on = (sewer.nodes.kind != "lift")[sewer.start]
    above_mm = max_by(sewer.end, dn_mm * ~sewer.is_pumped, len(sewer.nodes))[sewer.start]
    yield NARROWS, runs_on & (dn_mm < above_mm), {"dn_mm": dn_mm, "above_mm": above_mm}
    above_ms = np.append(v_ms * (calculated & ~sewer.is_pumped), 0)[
        sewer.main_entering(pipes.flow_ls)
    ]
    slows = (
        runs_on
        & falls
        & ~too_slow
        & (pipes.overflow != 1)
        & (v_ms < np.minimum(above_ms, rules.pipes.kept_v_ms) - 2 * SLACK_MS)
    )
    yield SLOWS, slows, {"v_ms": v_ms, "above_ms": above_ms}


def _of_levels(design: Levelled, rules: LayingRules) -> Iterator[Breach]:
    sewer, pipes, relief = design.sewer, design.sewer.pipes, design.relief
    # A pressure main follows the ground between its ends, and needs no manhole where it bends.
    is_pumped, ends_m = sewer.is_pumped, np.array([pipes.dep_up_m, pipes.dep_dn_m])
    depth_m = pipes.cover_m + outer_m(pipes.dn_mm, pipes.inner_mm)
    depth_m = np.where(is_pumped, ends_m.min(axis=0), depth_m)
    least_m = least_depth_m(pipes.dn_mm, pipes.inner_mm, rules.depths)
    yield TOO_SHALLOW, depth_m < least_m - SLACK_M, {"depth_m": depth_m, "least_m": least_m}
    depth_m = relief.most(relief.above_m(pipes.inv_up_m, pipes.inv_dn_m))
    depth_m, most_m = np.where(is_pumped, ends_m.max(axis=0), depth_m), rules.depths.deepest_m
    yield TOO_DEEP, depth_m > most_m + SLACK_M, {"depth_m": depth_m, "most_m": most_m}
    runs_on = (sewer.next_pipe >= 0) & (sewer.nodes.kind != "lift")[sewer.end]
    runs_on &= ~(is_pumped & is_pumped[sewer.next_pipe])
    step_m = np.where(runs_on, pipes.inv_up_m[sewer.next_pipe] - pipes.inv_dn_m, 0)
    yield STEPS_UP, step_m > SLACK_M, {"step_m": step_m}
    water_m = np.where(runs_on, pipes.wat_up_m[sewer.next_pipe] - pipes.wat_dn_m, 0)
    yield BACKS_UP, (water_m > SLACK_M) & (step_m <= SLACK_M), {"step_m": water_m}
    angle, crown_m = 180 - sewer.turn_degrees, pipes.inner_mm / 1000
    drop_m = crown_m - crown_m[sewer.next_pipe] - step_m
    is_sharp = runs_on & ~is_pumped & (angle < norm().least_angle - SLACK_DEGREES)
    yield (
        TURNS_BACK,
        is_sharp & (drop_m <= norm().drop_m),
        {"angle": angle, "least": norm().least_angle},
    )
    spacing_m = spacings_m(pipes.dn_mm, rules.layout)
    is_long = ~is_pumped & (pipes.length_m > spacing_m + 0.5)
    yield TOO_LONG, is_long, {"length_m": pipes.length_m, "most_m": spacing_m}
    least_m = sewer.nodes.inv_min[sewer.end]
    too_low = pipes.inv_dn_m < least_m - SLACK_M
    yield ARRIVES_LOW, too_low, {"down_m": pipes.inv_dn_m, "least_m": least_m}
    straight = shapely.simplify(
        pipes.geometry, rules.layout.straight_within_m, preserve_topology=False
    )
    yield BENDS, (shapely.get_num_coordinates(straight) > 2) & ~is_pumped, {}

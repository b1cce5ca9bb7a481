"""Lift stations and their pressure mains."""

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Texts, max_by, or_else
from ..columns import LiftStations
from ..norms.in_force import norm
from .flows import passed_on, sewage_ls
from .network import Sewer
from .part_full import Friction, section
from .relief import Relief
from .settings import DepthSettings, LayingRules, PipeSettings


def main_size_mm(flow_ls: Floats, settings: PipeSettings) -> Floats:
    sizes_mm = norm().table("main_sizes").column("dn_mm")
    carried_ls = 1000 * settings.main_v_ms * section(sizes_mm[:-1] / 1000, 1.0)[0]
    return sizes_mm[np.searchsorted(carried_ls, flow_ls)]


def main_depth_m(dn_mm: Floats, settings: DepthSettings) -> Floats:
    """The depth to the invert of a pressure main, which follows the ground."""
    return np.maximum(settings.frost_m + norm().below_frost_m, settings.min_cover_m + dn_mm / 1000)


def main_flow(
    flow_ls: Floats, inner_mm: Floats, material: Texts, settings: PipeSettings
) -> tuple[Floats, Floats]:
    """The velocity while the pumps run, and the head lost in a metre."""
    area_m2, radius_m = section(inner_mm / 1000, 1.0)
    v_ms = np.maximum(flow_ls / 1000 / area_m2, norm().scouring_ms)
    return v_ms, norm().main_loss_factor * Friction.of(material, settings).slope(v_ms, radius_m)


def stations_of(sewer: Sewer, relief: Relief, rules: LayingRules) -> LiftStations:
    """Each lift station's flow, main and head.

    head = lift from the wet well to the main's crown at its dictating point
           + the main's loss up to there + the station's loss
    """
    pipes, nodes, prices = sewer.pipes, sewer.nodes, rules.prices
    is_lift = nodes.kind == "lift"
    inner_mm = np.where(sewer.is_pumped, pipes.inner_mm, main_size_mm(pipes.flow_ls, rules.pipes))
    v_ms, gradient = main_flow(pipes.flow_ls, inner_mm, pipes.material, rules.pipes)
    inlet_m = np.fmin(-max_by(sewer.end, -pipes.inv_dn_m, len(nodes))[sewer.start], pipes.inv_up_m)
    # On each pipe, the point whose level and loss ask most of the pumps.
    loss_m = relief.share * (gradient * pipes.length_m)[relief.pipe]
    level_m = relief.ground_m - main_depth_m(pipes.dn_mm, rules.depths)[relief.pipe]
    ends = np.append(relief.first[1:], len(level_m))
    rows, mean_ls = [], lifted_ls(sewer)
    for first in sewer.leaving[is_lift & (sewer.leaving >= 0)]:
        pipe, length_m = first, norm().riser_m * ~sewer.is_pumped[first]
        lost_m = gradient[first] * length_m
        top_m, top_loss_m, outlet = pipes.inv_up_m[first], lost_m, sewer.start[first]
        while pipe >= 0 and sewer.is_pumped[pipe] and (pipe == first or not is_lift[outlet]):
            samples = slice(relief.first[pipe], ends[pipe])
            levels_m = np.append(level_m[samples], pipes.inv_dn_m[pipe])
            losses_m = lost_m + np.append(loss_m[samples], loss_m[samples][-1])
            if (asked_m := levels_m + losses_m).max() > top_m + top_loss_m:
                top_m, top_loss_m = levels_m[asked_m.argmax()], losses_m[asked_m.argmax()]
            lost_m, length_m = losses_m[-1], length_m + pipes.length_m[pipe]
            outlet, pipe = sewer.end[pipe], sewer.next_pipe[pipe]
        lift_m = top_m + inner_mm[first] / 1000 - inlet_m[first] + norm().wet_well_m
        head_m = lift_m + top_loss_m + norm().lift_station_loss_m
        rows.append(
            {
                "geometry": shapely.points(sewer.node_xy[sewer.start[first]]),
                "id": pipes.from_node[first],
                "to_node": nodes.id[outlet],
                "flow_ls": 1000 * v_ms[first] * section(inner_mm[first] / 1000, 1.0)[0],
                "wet_ls": pipes.flow_ls[first] + np.nan_to_num(pipes.rain_ls[first]),
                "main_mm": pipes.dn_mm[first] if sewer.is_pumped[first] else inner_mm[first],
                "main_m": length_m,
                "v_ms": v_ms[first],
                "lift_m": lift_m,
                "loss_m": top_loss_m,
                "head_m": head_m,
                "cost": prices.station
                + prices.station_ls * pipes.flow_ls[first]
                + prices.lifting * mean_ls[first] * head_m,
            }
        )
    return LiftStations.from_rows(rows)


def station_heads(sewer: Sewer) -> Bools:
    """The pipes that leave a lift station."""
    return (sewer.nodes.kind == "lift")[sewer.start] & (
        sewer.is_pumped | (sewer.pipes.overflow != 1)
    )


def with_pumps_rate(sewer: Sewer, stations: Bools, settings: PipeSettings) -> Sewer:
    """Pumps run fast enough to keep their main clean, and all below them carries that rate.

    Of a station that is in the ground, the rate is known only if the size of its main is.
    """
    pipes, own_ls = sewer.pipes, sewage_ls(sewer.pipes)
    is_kept = pipes.is_device & (((pipes.locked == 1) & (pipes.dn_mm > 0)) | pipes.is_surveyed)
    is_kept |= pipes.is_device & pipes.is_existing & (pipes.dn_stated > 0)
    stations = stations & (is_kept | ~pipes.is_existing) & (own_ls > 0)
    added_ls, pumps_ls = np.zeros((2, len(pipes)))
    for _ in range(int(stations.sum())):
        inflow_ls = own_ls + pumps_ls - added_ls
        bore_mm = np.where(
            is_kept, or_else(pipes.inner_mm, pipes.dn_mm), main_size_mm(inflow_ls, settings)
        )
        least_ls = 1000 * norm().scouring_ms * section(bore_mm / 1000, 1.0)[0]
        before_ls, added_ls = added_ls, np.where(stations, least_ls - inflow_ls, 0).clip(0)
        if np.abs(added_ls - before_ls).max() < 1e-9:
            break
        pumps_ls = passed_on(sewer, added_ls)
    return sewer.with_pipes(pipes.updated(pumps_ls=pumps_ls, flow_ls=own_ls + pumps_ls))


def lifted_ls(sewer: Sewer) -> Floats:
    """The flow that energy is paid for. Peak flows are taken to vary like the rest."""
    return sewage_ls(sewer.pipes) / sewer.pipes.k_max

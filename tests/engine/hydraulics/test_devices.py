"""Pumps, valves and outlets as a user draws them. The expected values are worked by hand."""

import math

import pytest
from pytest import approx

from support import lines, points, refusal, run

WIDE = {"inner_mm": 2000, "length_set": 1}  # loses nothing that matters


def in_line(device, source=(), far=(), backward=False):
    """Source s, the device from s to m, and a pipe from m to the consumer c."""
    drawn = [(0, 0), (10, 0)][:: -1 if backward else 1]
    return {
        "PIPES": lines((drawn, {"id": "d"} | device), ([(10, 0), (500, 0)], {"id": "p"} | WIDE)),
        "NODES": points(
            ((0, 0), {"id": "s", "kind": "source", "elev_set": 0, "head_set": 50} | dict(source)),
            ((10, 0), {"id": "m", "elev_set": 0, "storeys": 0}),
            ((500, 0), {"id": "c", "elev_set": 5, "demand_ls": 10} | dict(far)),
        ),
    }


def valve(kind, setting=None, **more):
    return {"kind": kind, "valve_set": setting, "inner_mm": 100} | more


VELOCITY_HEAD_M = (0.01 / (math.pi * 0.05**2)) ** 2 / (2 * 9.815)


@pytest.mark.parametrize(
    ("device", "head_m", "state"),
    [
        ({"kind": "pump", "curve_qh": "10 30"}, 80, "open"),
        ({"kind": "pump", "curve_qh": "20 30", "speed_rel": 0.5}, 57.5, "open"),
        ({"kind": "pump", "curve_qh": "[0 40; 20 32; 40 8]"}, 88, "open"),
        ({"kind": "pump", "curve_qh": "0 40; 5 39; 15 30,5; 20 20"}, 84.75, "open"),
        ({"kind": "pump", "power_kw": 1.96}, 70, "open"),
        (valve("prv", 30), 30, "active"),
        (valve("prv", 70), 50, "open"),
        (valve("prv", 30, status="full"), 50, "open"),
        (valve("pbv", 7), 43, "open"),
        (valve("tcv", 20), 50 - 20 * VELOCITY_HEAD_M, "open"),
        (valve("fcv", 15, minor_k=3), 50 - 3 * VELOCITY_HEAD_M, "open"),
        (valve("gpv", curve_qh="0 1; 20 9"), 45, "open"),
    ],
)
def test_each_device_on_a_line(device, head_m, state):
    result = run("balance", **in_line(device))
    assert result.nodes["c"]["head_m"] == approx(head_m, abs=0.005)
    assert result.pipes["d"]["loss_m"] == approx(50 - head_m, abs=0.005)
    assert result.pipes["d"]["run_state"] == state


@pytest.mark.parametrize(("device", "flow_ls"), [(valve("fcv", 4), 4), (valve("psv", 60), 0)])
def test_a_valve_that_throttles_leaves_the_rest_to_a_tank(device, flow_ls):
    result = run("balance", **in_line(device, far={"kind": "tank", "head_set": 30}))
    assert result.nodes["c"]["inflow_ls"] == approx(10 - flow_ls, abs=1e-4)


@pytest.mark.parametrize("device", [valve("fcv", 4), valve("psv", 60)])
def test_a_sole_feed_cannot_throttle(device):
    assert run("balance", **in_line(device)).codes["setting_not_kept"] == 1


def test_a_device_works_the_way_it_is_drawn():
    result = run(
        "balance", **in_line(valve("cv"), backward=True, far={"kind": "tank", "head_set": 30})
    )
    assert (result.pipes["d"]["from_node"], result.pipes["d"]["run_state"]) == ("m", "shut")


def test_a_draw_behind_a_check_valve_is_shown_unserved():
    network = in_line({"dn_mm": 110})
    network["PIPES"] = lines(
        ([(0, 0), (10, 0)], WIDE), ([(500, 0), (10, 0)], WIDE | {"kind": "cv"})
    )
    result = run("balance", **network)
    assert result.codes["unserved_demand"] == 1
    assert (result.nodes["c"]["head_m"], result.nodes["c"]["fed"]) == (None, 0)


def test_a_pump_that_cannot_lift_is_shut_and_named():
    result = run("balance", **in_line({"kind": "pump", "curve_qh": "10 9"}, far={"head_set": 70}))
    assert result.pipes["d"]["flow_ls"] == 0 and result.codes["pump_shut"] == 1


def test_a_pump_of_constant_power_with_nowhere_to_go_is_stopped():
    network = in_line(
        {"kind": "pump", "power_kw": 5}, far={"kind": "tank", "head_set": 70, "head_max": 70}
    )
    result = run("balance", **network)
    assert result.codes["pump_blocked"] == 1 and result.nodes["m"]["head_m"] != approx(
        10_000, rel=0.5
    )


def test_emitters_and_pressure_driven_demand():
    network = in_line(valve("prv", 21), far={"emitter_k": 0.5})
    assert run("balance", **network).nodes["c"]["given_ls"] == approx(10 + 0.5 * 4)
    first = run("balance", **network, DEMAND_MODEL=2, NO_DEMAND_M=7, FULL_DEMAND_M=43)
    assert first.nodes["c"]["given_ls"] == approx(10 * math.sqrt(9 / 36) + 2)
    for step in ("balance", "piezometry"):
        assert run(step, **first.network).nodes["s"]["inflow_ls"] == approx(7)


@pytest.mark.parametrize(
    ("device", "far", "source_m", "free_m"),
    [
        (valve("prv", 45), {}, 31, 26),
        (valve("prv", 20), {}, 20, 15),  # the valve keeps it short, and more head would not help
        ({"kind": "pump", "curve_qh": "10 12"}, {}, 19, 26),
        (
            valve("tcv", 20),
            {"demand_ls": 0, "emitter_k": 10 / 26**0.5},
            31 + 20 * VELOCITY_HEAD_M,
            26,
        ),
    ],
)
def test_an_unstated_source_gets_the_head_that_serves(device, far, source_m, free_m):
    result = run("piezometry", **in_line(device, {"head_set": None}, far))
    assert result["SOURCE_HEAD_M"] == approx(source_m, abs=0.002)
    assert result.nodes["c"]["free_m"] == approx(free_m, abs=0.002)


def test_a_design_sizes_round_its_devices(tmp_path):
    network = in_line({"kind": "pump", "curve_qh": "0 30; 4 31; 10 26; 15 18"})
    result = run("designwater", **network, TOTAL_LS=10, REPORT=tmp_path / "note.html")
    assert result.pipes["d"]["path_ls"] == 0 and result.pipes["d"]["dn_mm"] is None
    assert result.codes["rise_left_out"] == 1
    assert "Pumps and valves" in (tmp_path / "note.html").read_text()


def test_a_device_is_never_cut():
    network = in_line({"kind": "pump", "curve_qh": "10 30"})
    network["NODES"] = points(((0, 0), {"head_set": 50}), ((5, 0), {"id": "on"}))
    assert {"d", "p"} == set(run("preparenetwork", **network).pipes)


@pytest.mark.parametrize(
    ("device", "words"),
    [
        (valve("prv"), "Valve d has no valve_set"),
        ({"kind": "pump"}, "Pump d needs"),
        ({"kind": "pump", "curve_qh": "[0 40; 20 3"}, "cut short"),
        ({"kind": "pump", "curve_qh": "0 40; 9 20; 12 25"}, "does not fall"),
    ],
)
def test_bad_devices_are_named(device, words):
    assert words in refusal("balance", **in_line(device))


def test_hand_methods_refuse_devices():
    assert "Choose Newton" in refusal("balance", **in_line(valve("prv", 30)), METHOD=1)

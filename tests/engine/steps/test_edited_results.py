"""Results that were cleared, rounded, merged or parted from their nodes before the next run."""

import numpy as np
import pytest
from pytest import approx

from support import along, box, chain, column, draw, edit, lines, points, polygons, rows, run


def district(y=0, people=3456, **settings):
    """3,456 people at 250 l give 10 l/s, and 10.5 with the unaccounted."""
    return run(
        "designsewer",
        PIPES=lines([(0, y), (200, y)], [(200, y), (400, y)]),
        NODES=points(
            *(
                ((x, y), {"elev_set": 105 - x / 100, "kind": kind})
                for x, kind in ((0, None), (200, None), (400, "outfall"))
            )
        ),
        QUARTERS=polygons((box(0, y + 10, 400, y + 110), {"people": people})),
        CONSUMERS=points(((100, y - 5), {"conc_ls": 8})),
        **settings,
    )


def edit_all(layer, name, change):
    for row in rows(layer):
        edit(layer, row["id"], **{name: change(row[name])})


@pytest.mark.parametrize(
    ("layer", "name"),
    [("OUTPUT_PIPES", "own_ls"), ("OUTPUT_PIPES", "area_ha"), ("OUTPUT_NODES", "large_ls")],
)
def test_a_cleared_column_loses_no_sewage(layer, name):
    first = district()
    edit_all(first[layer], name, lambda _: None)
    again = run("designsewer", **first.network)
    assert (again["MEAN_LS"], again["PEAK_LS"]) == approx((10.5, first["PEAK_LS"]))
    assert again["PASSES"] == 1


def test_rounded_columns_are_no_loss_and_say_that_a_new_norm_misses_them():
    first = district(people=3333)
    for name in ("area_ha", "own_ls"):
        edit_all(first["OUTPUT_PIPES"], name, lambda value: round(value, 2))
    again = run("designsewer", **first.network, NORM=500)
    assert again["PASSES"] == 1 and again.codes == {"own_flow_kept": 1}


def test_a_cleared_consumer_draw_comes_back_in_any_water_step():
    nodes = along(0, 500, elev_set=100, kind=["source", None], conc_ls=[0, 5])
    first = run("designwater", PIPES=chain(0, 500), NODES=nodes, CONSUMERS=along(500, conc_ls=9))
    edit_all(first["OUTPUT_NODES"], "large_ls", lambda _: None)
    assert run("piezometry", **first.network).nodes["1"]["inflow_ls"] == approx(14)


def test_merged_designs_keep_their_places_and_name_the_settings_that_differ():
    first, second = district(FROST_M=1), district(y=700, FROST_M=2)
    for name in ("OUTPUT_PIPES", "OUTPUT_NODES"):
        for row in rows(second[name]):
            draw(first[name], **row)
    merged = run("designsewer", **first.network)
    assert sum(column(merged.pipes, "length_m")) == approx(800, abs=0.01)
    assert merged["MEAN_LS"] == approx(21) and "snapped" not in merged.codes
    assert sum("FROST_M" in one["message"] for one in merged.findings) == 1
    assert "setting_held" in run("designsewer", **merged.network, NORM=125).codes


def test_pipes_without_their_nodes_are_warned_of():
    first = district()
    bare = points(
        *(
            (row["shape"].wkt, {"elev_set": row["elev_m"], "kind": row["kind"]})
            for row in first.nodes.values()
        )
    )
    assert run("designsewer", PIPES=first["OUTPUT_PIPES"], NODES=bare).codes["record_missing"] == 1


def hill(**main):
    nodes = along(
        0,
        100,
        500,
        600,
        elev_set=[101, 100, 112, 111],
        peak_ls=[20, None, None, None],
        kind=[None, None, None, "outfall"],
    )
    values = {name: [None, value, None] for name, value in main.items()}
    return run("designsewer", PIPES=chain(0, 100, 500, 600, **values), NODES=nodes)


@pytest.mark.parametrize(
    ("change", "codes"), [({"locked": 1}, set()), ({"dn_mm": 100}, {"too_fast"})]
)
def test_an_edited_pressure_main_stays_one(change, codes):
    first = hill()
    main = [name for name, row in first.pipes.items() if row["pressure"]]
    edit(first["OUTPUT_PIPES"], main[1], **change)
    again = run("designsewer", **first.network)
    assert [name for name, row in again.pipes.items() if row["pressure"]] == main
    assert {one["code"] for one in again.findings if one["severity"] == "error"} == codes


def test_a_large_main_keeps_its_cover_and_the_sewer_below_takes_its_pumps_rate():
    assert hill(pressure=1, dn_mm=300, locked=1).codes["too_shallow"] == 0
    large = hill(pressure=1, dn_mm=500, locked=1)
    below = [one for one in large.pipes.values() if one["shape"].bounds[0] > 499]
    scouring_ls = 0.7 * np.pi / 4 * 0.5**2 * 1000
    assert column(below, "flow_ls") == approx([scouring_ls] * 2) and large["PASSES"] == 1
    assert max(column(below, "fill")) <= 0.75


def village(**more):
    nodes = along(0, 500, 1000, elev_set=100, kind=["source", None, None])
    quarters = polygons((box(0, 10, 1000, 200), {"storeys": 2}))
    return run("designwater", PIPES=chain(0, 500, 1000), NODES=nodes, QUARTERS=quarters, **more)


def test_draws_edited_below_the_towns_need_are_warned_of_in_every_step():
    first = village()
    edit_all(first["OUTPUT_NODES"], "demand_ls", lambda value: value / 10)
    message = run("piezometry", **first.network).message("draws_edited")
    assert f"needs {first['PEAK_LS']:.2f}" in message


@pytest.mark.parametrize(
    ("step", "name", "value"), [("piezometry", "STOREYS", 9), ("designwater", "KEEP_SIZES", True)]
)
def test_a_setting_with_nothing_to_hold_is_warned_of(step, name, value):
    assert name in run(step, **village().network, **{name: value}).message("setting_unused")


def test_a_ground_that_gives_way_to_the_stated_one_is_reported():
    first = village()
    edit(first["OUTPUT_NODES"], "3", elev_m=130)
    assert "from 130.00 to 100.00" in run("piezometry", **first.network).message("ground_changed")


def test_a_new_design_says_that_it_drops_the_optimisers_sizes():
    cheapest = run("optimisediameters", **village().network, TIME_LIMIT_S=1)
    assert run("designwater", **cheapest.network).codes["optimised_sizes_dropped"] == 1

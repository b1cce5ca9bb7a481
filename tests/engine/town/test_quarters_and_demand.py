import numpy as np
import pytest
from pytest import approx

from support import box, column, edit, lines, points, polygons, refusal, rows, run

SQUARE = box(0, 0, 1000, 1000)  # 100 ha: 20,000 people, K = 1.3 x 1.2, 6,000 m³ on the peak day


def quarters(**parameters):
    return run("quarters", **parameters).by_id("OUTPUT_QUARTERS")


def demand(**parameters):
    result = run("demand", **{"QUARTERS": polygons(SQUARE)} | parameters)
    result["table"] = {row["category"]: row for row in rows(result["OUTPUT_TABLE"])}
    result["hours"] = rows(result["OUTPUT_HOURLY"])
    return result


def test_quarters_are_numbered_like_text_and_their_own_values_come_first():
    found = quarters(
        QUARTERS=polygons(
            (box(0, 0, 100, 100), {"people": 70}),
            (box(200, 210, 400, 310), {"density": 50, "norm_l": 100}),
            box(0, 200, 100, 300),
        ),
        DENSITY=300,
    )
    assert column(found, "area_ha") == approx([1, 2, 1])
    assert column(found, "people") == approx([300, 100, 70])
    assert column(found, "day_m3") == approx([75, 10, 17.5])


def test_areas_are_true_in_web_mercator():
    # At 50.45° N a Mercator metre is 0.63801 m east-west and 0.63627 m north-south.
    kyiv = polygons(box(3_395_000, 6_524_100, 3_396_000, 6_525_100), crs="EPSG:3857")
    assert quarters(QUARTERS=kyiv)["1"]["area_ha"] == approx(63.801 * 0.63627, rel=5e-4)


def test_blocks_between_streets_lose_half_of_each_street():
    streets = lines(
        box(0, 0, 400, 200) + [(0, 0)],  # noqa: RUF005
        ([(100, 3), (100, 200)], {"width_m": 40}),  # stops short, and cuts no street
        [(400, 200), (900, 700)],
    )
    assert column(quarters(STREETS=streets), "area_ha") == approx([0.7 * 1.8, 2.7 * 1.8], rel=1e-4)
    assert "enclose no block" in refusal("quarters", STREETS=lines([(0, 0), (100, 0)]))


def test_bad_outlines_and_overlaps_are_findings():
    bow_tie = [(0, 0), (100, 100), (100, 0), (0, 100)]
    result = run(
        "quarters", QUARTERS=polygons(bow_tie, box(500, 0, 600, 100), box(550, 0, 650, 100))
    )
    assert result.codes == {"repaired_quarter": 1, "quarters_overlap": 1}
    assert result["PEOPLE"] == approx(2.5 * 200)


@pytest.mark.parametrize(
    ("change", "settings", "people"),
    [
        ({}, {}, 300),
        ({}, {"DENSITY": 100}, 100),
        ({"density": 50}, {"DENSITY": 100}, 50),
        ({"people": 42}, {"DENSITY": 100}, 42),
        ({"shape": "MULTIPOLYGON(((0 0,200 0,200 100,0 100,0 0)))"}, {}, 600),
    ],
)
def test_people_follow_edits_and_settings(change, settings, people):
    made = run("quarters", QUARTERS=polygons(box(0, 0, 100, 100)), DENSITY=300)["OUTPUT_QUARTERS"]
    edit(made, "1", **change)
    assert run("quarters", QUARTERS=made, **settings)["PEOPLE"] == approx(people)


def test_editing_the_density_of_a_counted_quarter_counts():
    made = run("quarters", QUARTERS=polygons((box(0, 0, 100, 100), {"people": 70})))[
        "OUTPUT_QUARTERS"
    ]
    edit(made, "1", density=120)
    assert run("quarters", QUARTERS=made)["PEOPLE"] == approx(120)


def test_the_hourly_table_holds_each_categorys_day():
    works = {
        "hot_1": 100,
        "cold_1": 300,
        "cold_2": 200,
        "shower_cld": 0.5,
        "output": 8,
        "m3_unit": 20,
    }
    hotel = {"day_m3": 50, "pattern": "hospital_hotel"}
    result = demand(CONSUMERS=points(((0, 0), works), ((9, 9), hotel)))
    days = {"residents": 6000, "streets": 9, "green": 64, "domestic": 17, "showers": 12}
    days |= {"process": 160, "stated": 50, "unaccount": 300}
    for category, day_m3 in days.items():
        assert result["table"][category]["day_m3"] == approx(day_m3), category
        assert sum(column(result["hours"], category)) == approx(day_m3), category
    assert result["DAY_M3"] == approx(sum(days.values()))
    assert column(result["hours"], "process") == approx([0] * 8 + [10] * 16)
    assert np.flatnonzero(column(result["hours"], "showers")).tolist() == [0, 16]
    assert max(column(result["hours"], "green")) == approx(64 / 24 * 4)


def test_the_three_design_flows():
    assert demand()["PEAK_LS"] == approx((6300 / 24 * 1.56 + 73 / 24 * 4) / 3.6)
    by_hours = demand(DESIGN_FLOW=1)
    assert by_hours["PEAK_LS"] == approx(6300 * 0.0625 / 3.6)  # K 1.5; nobody waters at 8 h
    assert column(by_hours["hours"], "peak").index(1) == 8
    stated = demand(TOTAL_LS=77)
    assert stated["PEAK_LS"] == 77
    assert {"sum_of_peaks", "peak_hour", "stated_total"} <= set(stated["table"])


def test_least_day_and_hour():
    table = demand()["table"]
    assert table["residents"]["least_m3"] == approx(4000)
    assert table["least_hour"]["peak_m3h"] == approx(4000 / 24 * 0.5 * 0.5)


def test_a_village_is_warned_that_no_pattern_is_steep_enough():
    village = polygons((SQUARE, {"people": 60}))
    result = demand(QUARTERS=village, DESIGN_FLOW=1)
    assert result["table"]["residents"]["k_hour"] == approx(1.3 * 4.5)
    assert result.codes["flat_pattern"] == 1


def test_the_users_pattern(tmp_path):
    path = tmp_path / "hours.csv"
    path.write_text(
        "hour;percent\n" + "".join(f"{h}-{h + 1};{54 if h == 13 else 2}\n" for h in range(24))
    )
    assert demand(PATTERN=path, DESIGN_FLOW=1)["PEAK_LS"] == approx(6300 * 0.54 / 3.6)
    path.write_text("hour,percent\n0,100\n")
    assert "each hour" in refusal("demand", QUARTERS=polygons(SQUARE), PATTERN=path)


def test_drawn_watered_areas_replace_the_share_of_their_category():
    watered = polygons(
        (box(0, 0, 100, 100), {"kind": "lawn", "share": 1}), (box(0, 0, 10, 100), {"l_m2": 3})
    )
    table = demand(WATERED=watered)["table"]
    assert table["green"]["day_m3"] == approx(10_000 * 5 * 2 / 1000 + 1000 * 3 * 2 * 0.1 / 1000)
    assert table["streets"]["day_m3"] == approx(9)


def test_showers_by_heads():
    works = {"cold_1": 100, "shower_cld": 0.5, "per_head": 7}  # 50 users need 8 heads
    showers = demand(CONSUMERS=points(((0, 0), works)))["table"]["showers"]
    assert (showers["peak_m3h"], showers["day_m3"]) == approx((4, 3))


@pytest.mark.parametrize(
    ("people", "storeys", "factory", "fire_ls"),
    [
        (5000, 5, {}, 10),
        (20_000, 2, {}, 20),
        (20_000, 3, {}, 30),
        (150_000, 2, {}, 120),
        (20_000, 5, {"fire_ls": 15, "jets_ls": 5}, 30 + 20 / 2),
        (20_000, 5, {"fire_ls": 20, "area_ha": 151}, 40 + 30 / 2),
    ],
)
def test_fire_flow(people, storeys, factory, fire_ls):
    town = polygons((SQUARE, {"people": people, "storeys": storeys}))
    assert demand(QUARTERS=town, CONSUMERS=points(((0, 0), factory)))["FIRE_LS"] == fire_ls


def test_half_described_factories_are_refused_together():
    works = points(
        ((0, 0), {"id": "Mill", "output": 5}), ((1, 1), {"id": "Bath", "shower_hot": 0.2})
    )
    message = refusal("demand", QUARTERS=polygons(SQUARE), CONSUMERS=works)
    assert "Mill" in message and "Bath" in message

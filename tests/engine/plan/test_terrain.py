import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.interpolate import LinearNDInterpolator
from small_dems import COARSE, heights_on

from support import column, edit, layer, lines, outside_data, points, raster, refusal, rows, run
from vodohin.engine.base.journal import Journal
from vodohin.engine.plan.dem import Dem

NORTH_UP = (0, 10, 0, 40, 0, -10)


def ground(places, **terrain):
    """The heights that nodes at these places get."""
    pipes = lines(*([place, (place[0] + 0.7, place[1] + 0.3)] for place in places))
    result = run("preparenetwork", PIPES=pipes, **terrain)
    return [result.node_at(*place)["elev_m"] for place in places]


def saddle(x, y):
    return 3 + 0.2 * x - 0.1 * y + 0.01 * x * y


def test_a_dem_is_bilinear_and_reaches_its_edges(tmp_path):
    heights = saddle(*np.meshgrid(np.arange(5, 50, 10), np.arange(35, 0, -10)))
    dem = raster(tmp_path / "dem.tif", heights, NORTH_UP)
    found = ground([(12, 17), (45, 5), (50, 0), (0, 40), (48, 20), (50.5, 10)], DEM=dem)
    expected = [saddle(12, 17), saddle(45, 5), saddle(45, 5), saddle(5, 35), saddle(45, 20)]
    assert found[:5] == approx(expected, abs=1e-5)
    assert found[5] is None


def test_rotated_oblong_cells_in_another_crs(tmp_path):
    transform = (29.995, 2e-4, 5e-5, 50.004, 4e-5, -3e-4)
    across, down = np.meshgrid(np.arange(40) + 0.5, np.arange(40) + 0.5)
    lon = transform[0] + across * transform[1] + down * transform[2]
    lat = transform[3] + across * transform[4] + down * transform[5]
    dem = raster(
        tmp_path / "dem.tif", 1000 * (lon - 30) + 2000 * (lat - 50) - 7, transform, "EPSG:4326"
    )
    assert ground([(0, 0)], DEM=dem) == approx([-7], abs=1e-5)


@pytest.mark.parametrize("void", [-1, -9999, 32767, -3.4e38, np.nan])
def test_a_void_is_never_a_height_and_zero_is(tmp_path, void):
    dem = raster(tmp_path / "dem.tif", [[0, void], [0, 0]], (0, 10, 0, 20, 0, -10), nodata=-1)
    assert ground([(8, 14), (14, 14)], DEM=dem) == [0, None]


def test_only_the_cells_around_the_nodes_are_read():
    cells_read = []

    def read(column, row, width, height):
        cells_read.append(width * height)
        return np.add.outer(np.arange(row, row + height), np.arange(column, column + width)) / 100

    xy = np.array([(0.5, 0.5), (256.2, 256.4), (19_999.5, 19_999.5), (7000.25, 13_000.5)])
    heights = Dem(20_000, 20_000, lambda xy: xy, read).heights_m(xy, Journal())
    assert heights == approx((xy.sum(axis=1) - 1) / 100)
    assert sum(cells_read) <= 257**2 + 8


def test_a_node_without_a_height_is_a_finding_and_stops_the_design(tmp_path):
    dem = raster(tmp_path / "dem.tif", np.full((4, 5), 7.0), NORTH_UP)
    plan = {"PIPES": lines([(5, 5), (90, 5)]), "SOURCE_POINT": "5,5", "DEM": dem}
    result = run("preparenetwork", **plan)
    assert column(result.nodes, "elev_m") == [approx(7), None]
    assert [(row["code"], row["feature"]) for row in result.findings] == [("no_height", "2")]
    assert "Node 2 has no ground height" in refusal("designwater", **plan, TOTAL_LS=5)


def test_ground_is_sampled_again_unless_stated(tmp_path):
    low, high = (raster(tmp_path / f"{z}.tif", np.full((4, 5), z), NORTH_UP) for z in (7, 9))
    first = run("preparenetwork", PIPES=lines([(5, 5), (40, 5)]), DEM=low)
    edit(first["OUTPUT_NODES"], "1", elev_set=3)
    assert column(run("preparenetwork", **first.network).nodes, "elev_m") == approx([3, 7])
    assert column(run("preparenetwork", **first.network, DEM=high).nodes, "elev_m") == approx(
        [3, 9]
    )


def slope_contours(name="elev"):
    """Ground = 100 + x / 50, every 2 m, drawn with two vertices each."""
    return lines(*(([(x, -500), (x, 500)], {name: 100 + x / 50}) for x in range(0, 501, 100)))


def rings():
    """A dome, 120 m high at its centre, whose last contour is 118."""
    radii = {height: 100 * np.sqrt((119.5 - height) / 1.5) for height in range(106, 119, 2)}
    return lines(
        *((shapely.Point(0, 0).buffer(r, 32).boundary.wkt, {"Z": z}) for z, r in radii.items())
    )


def test_a_slope_between_on_and_beyond_the_contours():
    found = ground(
        [(250, 7), (130, 99), (300, 0), (0, 0), (500, 0), (540, 0), (900, 0)],
        CONTOURS=slope_contours(),
    )
    assert found[:6] == approx([105, 102.6, 106, 100, 110, 110.8], abs=0.04)
    assert found[6] is None


def test_extrapolated_ground_is_a_finding():
    result = run("preparenetwork", PIPES=lines([(450, 0), (540, 0)]), CONTOURS=slope_contours())
    assert result.codes["beyond_contours"] == 1


def test_a_hilltop_rises_above_its_last_contour_and_follows_a_spot_height():
    assert 118.8 < ground([(0, 0)], CONTOURS=rings())[0] < 120
    spots = points(((0, 0), {"height": 118.4}), ((125, 0), {"height": 116.3}))
    assert ground([(0, 0), (125, 0)], CONTOURS=rings(), SPOT_HEIGHTS=spots) == approx(
        [118.4, 116.3], abs=0.01
    )


def test_heights_come_from_z_or_a_named_column():
    in_z = [f"LINESTRING Z({x} -500 {z},{x} 500 {z})" for x, z in ((0, 10), (100, 12))]
    assert ground([(50, 0)], CONTOURS=layer("LineStringZ", in_z)) == approx([11])
    odd = slope_contours("mark")
    assert "mark" in refusal("preparenetwork", PIPES=lines([(0, 0), (9, 9)]), CONTOURS=odd)
    assert ground([(50, 0)], CONTOURS=odd, CONTOUR_FIELD="mark") == approx([101])


def test_contours_fill_what_the_dem_lacks(tmp_path):
    dem = raster(tmp_path / "dem.tif", np.full((4, 5), 7.0), NORTH_UP)
    assert ground([(20, 20), (250, 0)], DEM=dem, CONTOURS=slope_contours()) == approx([7, 105])


def test_sant_boi_contours_beat_a_triangulation():
    town = outside_data("towns/sant_boi")
    layers = {
        name: f"{town}/sant_boi.gpkg|layername=water_{name.lower()}" for name in ("PIPES", "NODES")
    }
    contours = town / "contours_2m.gpkg"
    by_dem, by_contours = (
        [
            row
            for row in rows(run("preparenetwork", **layers, **terrain)["OUTPUT_NODES"])
            if row["node_id"]
        ]
        for terrain in ({"DEM": town / "dem.tif"}, {"CONTOURS": contours})
    )
    assert len(by_dem) == 238
    drawn = rows(contours)
    xy, line = shapely.get_coordinates(column(drawn, "shape"), return_index=True)
    triangulated = LinearNDInterpolator(xy - xy[0], np.array(column(drawn, "elev"))[line])
    truth = np.array(column(by_dem, "elev_m"))
    plain = np.abs(triangulated(shapely.get_coordinates(column(by_dem, "shape")) - xy[0]) - truth)
    ours = np.abs(column(by_contours, "elev_m") - truth)
    rmse = [float(np.sqrt(np.mean(errors**2))) for errors in (ours, plain)]
    print(f"RMSE {rmse[0]:.3f} m, against {rmse[1]:.3f} m")
    print(f"Worst {ours.max():.3f} m, against {plain.max():.3f} m")
    assert rmse[1] == approx(0.218, abs=0.001)
    assert rmse[0] < rmse[1]
    assert ours.max() < plain.max()


@pytest.mark.parametrize(
    ("stored", "band", "more", "expected"),
    [
        ([12345, -500], {"Scale": 0.01, "Offset": 2}, {}, [125.45, -3]),
        ([1234, 32767], {"Scale": 0.1, "nodata": -32768}, {}, [123.4, None]),
        ([1234, -9999], {"Scale": 0.01, "nodata": 0}, {}, [12.34, None]),
        ([1000, -999], {"UnitType": "ft"}, {}, [304.8, None]),
        ([1000, 0], {}, {"HEIGHT_UNIT": 2}, [304.8, 0]),
        ([1000, 0], {"UnitType": "ft"}, {"HEIGHT_UNIT": 1}, [1000, 0]),
    ],
)
def test_scale_offset_and_feet(stored, band, more, expected, tmp_path):
    dem = raster(tmp_path / "dem.tif", [stored], COARSE, kind="int16", **band)
    assert heights_on(dem, **more)[0] == pytest.approx(expected)


def test_feet_in_a_compound_crs_and_in_contours(tmp_path):
    corner = (5_000_000, 1000, 0, 4_000_000, 0, -1000)
    pipes = lines([(5_000_100, 3_999_500), (5_000_900, 3_999_500)], crs="EPSG:3089")
    for crs, height_m, doubts in (("EPSG:3089+6360", 304.8006, 0), ("EPSG:3089", 1000, 1)):
        result = run(
            "preparenetwork",
            PIPES=pipes,
            DEM=raster(tmp_path / f"{doubts}.tif", [[1000]], corner, crs),
        )
        assert column(result.nodes, "elev_m") == pytest.approx([height_m] * 2)
        assert result.codes["height_unit"] == doubts
    contours = lines(
        *(([(x, -99), (x, 199)], {"elev": f"{10_000 + x},0"}) for x in (0, 50, 150, 200))
    )
    assert heights_on(None, CONTOURS=contours, HEIGHT_UNIT=2)[0] == pytest.approx(
        [3063.24, 3093.72]
    )


def test_a_dem_of_somewhere_else_is_named(tmp_path):
    far = raster(tmp_path / "far.tif", [[1]], (9000, 100, 0, 100, 0, -100))
    assert "'far" in refusal("preparenetwork", PIPES=lines([(50, 50), (150, 50)]), DEM=far)


@pytest.mark.parametrize(
    ("wrong", "code"), [(None, "no_contour_height"), (131, "odd_contour"), (0, ""), (1230, "")]
)
def test_a_missing_or_absurd_contour_height(wrong, code):
    levels = [120, 121, 122, wrong, 124, 125, 126]
    contours = lines(
        *(([(40 * n, -99), (40 * n, 199)], {"elev": level}) for n, level in enumerate(levels))
    )
    if not code:
        message = refusal("preparenetwork", PIPES=lines([(50, 50), (150, 50)]), CONTOURS=contours)
        assert message.count("Contour line") == 1 and f"#4 has a height of {wrong} m" in message
        return
    heights, codes = heights_on(None, CONTOURS=contours)
    assert codes[code] == 1 and heights[0] == pytest.approx(121.25, abs=0.03)

import pytest
import shapely
from epanet_cases import in_epanet
from notes import Written
from old_towns import OldTown
from pytest import approx

from support import (
    LOCAL,
    along,
    box,
    chain,
    column,
    draw,
    edit,
    lines,
    outside_data,
    points,
    polygons,
    refusal,
    rows,
    run,
)
from support import layer as layer_of

HW = {"material": "cast_iron", "law": "hw", "roughness": 100}
ONE_FIRE = {"FIRES": 1, "FIRE_EACH_LS": 10, "CHECK_FAILURES": False}


def loss_m(length_m, inner_mm, flow_ls):
    return 10.667 * length_m * (flow_ls / 1000 / 100) ** 1.852 / (inner_mm / 1000) ** 4.871


def street(sizes=(200, 200, 200), **pipes):
    values = {
        "head_set": [140, None, None, None],
        "storeys": [0, 1, 1, 5],
        "demand_ls": [0, 1, 1, 3],
    }
    sizes = list(sizes)
    return {
        "PIPES": chain(
            0, 400, 800, 1200, id=list("abc"), dn_mm=sizes, inner_mm=sizes, **HW | pipes
        ),
        "NODES": along(0, 400, 800, 1200, id=list("SABC"), elev_set=100, **values),
    }


def as_laid(pipes, names):
    return {name: (pipes[name]["dn_mm"], shapely.to_wkt(pipes[name]["shape"], 2)) for name in names}


@pytest.mark.parametrize("seed", range(2))
def test_no_step_resizes_moves_or_turns_an_existing_pipe(seed):
    town = OldTown(seed, side=3)
    result = run("checkwater", **town.layers)
    for step in ("designwater", "sizepipes", "enlargepipes", "pressurezones", "checkwater"):
        result = run(step, **result.network, **{"LEVELS": 2} if step == "pressurezones" else {})
        assert len(result.pipes) == len(town.ends)
        for name, pipe in result.pipes.items():
            assert (pipe["dn_mm"], pipe["existing"], pipe["status"]) == (town.sizes[name], 1, None)
            ends = [value for node in town.ends[name] for value in town.xy[node]]
            assert shapely.get_coordinates(pipe["shape"]).ravel() == approx(ends, abs=1e-4)


def test_a_new_pipe_moves_to_the_old_one_and_alone_is_in_the_bill(tmp_path):
    old = ([(400, 0), (0, 0)], {"id": "old", "dn_mm": 160, "existing": 1})
    new = [([(400.3, 0.2), (400, y)], {"id": name}) for name, y in (("up", 200), ("down", -100))]
    nodes = [
        ((0, 0), {"head_set": 140}),
        ((400, 200), {"demand_ls": 1}),
        ((400, -100), {"demand_ls": 1}),
    ]
    ground = [((x, y), {"height_m": 100}) for x in (-50, 450) for y in (-150, 250)]
    note = Written(
        tmp_path, PIPES=lines(old, *new), NODES=points(*nodes), SPOT_HEIGHTS=points(*ground)
    )
    assert note.result.pipes["old"]["shape"].coords[0] == approx((400, 0), abs=1e-6)
    assert note.sheet("Bill of pipes")[-1]["Length, m"] == approx(300, abs=0.01)


def test_a_register_with_few_gaps_is_filled_and_one_with_many_is_refused():
    assert "Pipe b is in the ground" in refusal(
        "checkwater", **street((200, None, 200), existing=1)
    )
    xs = range(0, 2200, 100)
    sizes = [200] * 10 + [None] + [150] * 10
    nodes = along(*xs, elev_set=100, head_set=[140] + [None] * 21, demand_ls=0.1)
    result = run("checkwater", PIPES=chain(*xs, dn_mm=sizes), NODES=nodes)
    for one in (result, run("designwater", **result.network)):
        assert "taken as 150 mm" in one.message("size_guessed")


def test_a_source_of_unknown_head_gives_no_outright_pass():
    given = street() | {
        "NODES": along(0, 1200, elev_set=100, kind=["source", None], demand_ls=[0, 2])
    }
    given["PIPES"] = chain(0, 1200, dn_mm=200)
    result = run("checkwater", **given)
    assert result.verdicts["Peak hour"] != "pass" and "source_head_unknown" in result.codes
    assert (
        run("connectwater", **result.network, APPLICANT_POINT=f"600,5 [{LOCAL}]", NEW_PEAK_LS=1)[
            "CONNECTS"
        ]
        is None
    )


def test_the_bottleneck_alone_gets_works_and_epanet_finds_that_they_cure_it(tmp_path):
    note = Written(tmp_path, "checkwater", **street((200, 80, 200)), **ONE_FIRE)
    result, works = note.result, rows(note.result["OUTPUT_WORKS"])
    assert result.verdicts["Fire"] == "FAIL" and result.pipes["b"]["dn_mm"] == 80
    assert column(works, "pipe") == ["b", "b"] and column(works, "chosen") == [1, 0]
    assert set(column(works, "work")) == {"replace", "parallel"}
    assert works[0]["length_m"] == approx(400) and works[0]["cost"] <= works[1]["cost"]
    assert "Works on existing pipes" in note.chapters and "Bill of pipes" not in note.chapters
    done = run("enlargepipes", **result.network, RENEW_EXISTING=True)
    assert done.pipes["b+"]["renews"] == "b" and done.pipes["b"]["dn_mm"] == 80
    with in_epanet(done, tmp_path) as judge:
        assert judge.least(fires={"C": 10})[0] > 0 and judge.free_m()["C"] > 26
    again = run("designwater", **done.network)
    assert again["PASSES"] == 1 and as_laid(again.pipes, done.pipes) == as_laid(
        done.pipes, done.pipes
    )
    assert not {"twin_pipes", "duplicate"} & set(again.codes)


def test_the_optimiser_doubles_the_pipe_where_that_is_cheapest():
    """C lacks 3 m. A second pipe beside either of the two would do, and b is the shorter."""
    head_m = 126 + loss_m(1000, 100, 8) + loss_m(300, 100, 8) - 3
    given = {
        "PIPES": chain(0, 1000, 1300, id=["a", "b"], dn_mm=100, inner_mm=100, existing=1, **HW),
        "NODES": along(
            0,
            1000,
            1300,
            elev_set=100,
            head_set=[head_m, None, None],
            demand_ls=[0, 0, 8],
            storeys=[0, 0, 5],
        ),
    }
    assert "RENEW_EXISTING" in refusal("optimisediameters", **given)
    result = run("optimisediameters", **given, RENEW_EXISTING=True, TIME_LIMIT_S=3)
    (work,) = rows(result["OUTPUT_WORKS"])
    assert (work["pipe"], work["dn_mm"], work["cost"]) == ("b", 110, approx(result["COST"]))
    assert result.verdicts["Peak hour"] == "pass"


def test_new_quarters_come_on_top_of_metered_draws_and_none_is_lost_later():
    checked = run("checkwater", **street())
    draw(checked["OUTPUT_PIPES"], shapely.LineString([(400, 0), (600, 300), (800, 0)]), id="new")
    first = (box(480, 100, 720, 200), {"people": 100, "storeys": 2})
    alone_ls = run("demand", QUARTERS=polygons(first))["PEAK_LS"]
    result = run("designwater", **checked.network, QUARTERS=polygons(first))
    for one in (
        result,
        run("designwater", **result.network),
        run("designwater", **result.network, QUARTERS=polygons(first)),
    ):
        assert one.pipes["a"]["flow_ls"] == approx(5 + alone_ls)
        assert [one.nodes[name]["req_m"] for name in "ABC"] == [14, 14, 26]
    edit(result["OUTPUT_PIPES"], "new", existing=1)
    second = polygons((box(1100, 10, 1200, 60), {"people": 100}))
    assert "new ones in one layer" in refusal("designwater", **result.network, QUARTERS=second)
    assert run("designwater", **result.network, QUARTERS=second, FORGET="QUARTERS")["PEAK_LS"] > 5


def test_an_old_pipe_of_no_known_material_is_warned_of():
    given = street() | {"PIPES": chain(0, 400, 800, 1200, dn_mm=160)}
    assert "3 existing pipes" in run("checkwater", **given).message("material_assumed")
    assert "material_assumed" not in run("checkwater", **street()).codes


def test_a_model_with_a_source_behind_a_stopped_pump_gets_its_note_and_its_spare_flows(tmp_path):
    network = run("importinp", INPUT=outside_data("inp/Net3.inp")).network
    checked = Written(
        tmp_path, "checkwater", **network, STOREYS=1, CHECK_FIRE=False, CHECK_FAILURES=False
    ).result
    spare_ls = sorted(
        filter(None, column(run("connectwater", **checked.network).nodes, "spare_ls"))
    )
    assert spare_ls[len(spare_ls) // 2] > 20


def applicant(x, y, **values):
    return points(((x, y), {"id": "new", "elev_set": 104, "storeys": 2} | values))


def test_an_applicant_gets_the_heads_worked_out_by_hand():
    checked = run("checkwater", **street((150, 150, 150)), **ONE_FIRE)
    result = run("connectwater", **checked.network, APPLICANTS=applicant(600, 20, peak_ls=2))
    (found,) = rows(result["OUTPUT_CONNECTIONS"])
    assert found["free_m"] == approx(36 - loss_m(400, 150, 7) - loss_m(200, 150, 6), abs=0.01)
    assert found["fire_m"] == approx(36 - loss_m(400, 150, 17) - loss_m(200, 150, 16), abs=0.01)
    assert (found["pipe"], found["req_m"], found["gap_m"], result["CONNECTS"]) == (
        "b",
        14,
        approx(20),
        1,
    )
    spare_ls = result.nodes["C"]["spare_ls"]
    lost_m = sum(loss_m(400, 150, flow_ls + spare_ls) for flow_ls in (5, 4, 3))
    assert lost_m == approx(14, abs=0.03) and len(result.pipes) == 3


def test_an_applicant_that_leaves_another_short_cannot_connect(tmp_path):
    checked = run("checkwater", **street((150, 150, 150)), CHECK_FIRE=False)
    note = Written(
        tmp_path, "connectwater", **checked.network, APPLICANTS=applicant(600, 20, peak_ls=22)
    )
    (found,) = rows(note.result["OUTPUT_CONNECTIONS"])
    assert found["free_m"] > 14 and (found["harmed"], note.result["CONNECTS"]) == ("C", 0)
    assert found["spare_ls"] < 22 and "CANNOT connect" in note.text
    two = points(((500, 9), {"peak_ls": 12}), ((700, 9), {"peak_ls": 12}))
    both = run(
        "connectwater",
        **checked.network,
        APPLICANTS=two,
    )
    assert "All of them at once: CANNOT" in both["SUMMARY"] and both["CONNECTS"] == 0
    assert "asks for nothing" in refusal(
        "connectwater", **checked.network, APPLICANTS=points((5, 5))
    )


def test_sant_boi_is_checked_as_it_is_and_then_extended(tmp_path):
    town = outside_data("towns/sant_boi")
    layer = f"{town}/sant_boi.gpkg|layername="
    crs, nodes = "EPSG:25831", rows(layer + "water_nodes")

    def fittings(start):
        chosen = (one["shape"] for one in nodes if one["nodecat_id"].startswith(start))
        return points(*(one.wkt for one in chosen), crs=crs)

    site = {"DEM": f"{town}/dem.tif", "QUARTERS": layer + "plots"}
    checked = run(
        "checkwater",
        **site,
        PIPES=layer + "water_pipes",
        SOURCES=f"{town}/sources.geojson",
        COLUMNS="pipes.dn_mm=arccat_id",
        VALVES=fittings("SHTFF"),
        HYDRANTS=fittings("HYDRANT"),
    )
    segments = rows(checked["OUTPUT_SEGMENTS"])
    assert len(checked.pipes) == 269 and len(rows(checked["OUTPUT_HYDRANTS"])) == 6
    assert len(segments) == 26
    assert checked.verdicts["Burst pipe"] == "FAIL"
    x, y = max((one["shape"].coords[0] for one in checked.nodes.values()), key=lambda xy: xy[1])
    plots = [one["shape"].wkt for one in rows(site["QUARTERS"])]
    site["QUARTERS"] = layer_of(
        "MultiPolygon", [*plots, shapely.box(x - 90, y + 20, x - 10, y + 70).wkt], crs
    )
    draw(checked["OUTPUT_PIPES"], shapely.LineString([(x, y), (x, y + 70)]), id="new")
    note = Written(tmp_path, **checked.network, **site)
    old = set(checked.pipes) - {"new"}
    assert as_laid(note.result.pipes, old) == as_laid(checked.pipes, old)
    assert note.result.pipes["new"]["flow_ls"] > 0
    assert note.sheet("Bill of pipes")[-1]["Length, m"] == approx(70, abs=0.1)


def test_an_applicant_is_told_of_too_much_head_and_of_a_missing_hydrant():
    checked = run("checkwater", **street(), **ONE_FIRE, HYDRANTS=points((100, 0)))
    result = run(
        "connectwater", **checked.network, APPLICANTS=applicant(900, 20, peak_ls=1, elev_set=70)
    )
    assert "pressure reducer" in result.message("head_over_limit") and "new hydrant" in result.line(
        "Applicant"
    )

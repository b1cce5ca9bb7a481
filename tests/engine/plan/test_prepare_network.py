import pytest
from pytest import approx

from support import column, edit, lines, points, refusal, run

MAIN = [(0, 0), (100, 0)]


def prepare(*pipes, **more):
    return run("preparenetwork", PIPES=lines(*pipes), SOURCES=points((0, 0)), **more)


def lengths(result):
    return sorted(round(length, 2) for length in column(result.pipes, "length_m"))


def test_nodes_are_numbered_outward_and_pipes_point_away_from_the_source():
    result = prepare([(300, 0), (100, 0)], [(100, 50), (100, 0)], MAIN[::-1])
    assert list(result.pipes) == ["1-2", "2-3", "2-4"]
    assert [result.node_at(*xy)["id"] for xy in (*MAIN, (100, 50), (300, 0))] == list("1234")
    assert column(result.nodes, "kind") == ["source", "junction", "junction", "junction"]
    assert result.pipes["2-4"]["shape"].coords[0] == approx((100, 0), abs=1e-6)


def test_new_numbers_pass_over_the_users():
    result = prepare(MAIN, [(100, 0), (200, 0)], NODES=points(((200, 0), {"id": "2"})))
    assert list(result.nodes) == ["1", "3", "2"]


def test_a_source_point_marks_its_nearest_node():
    result = run("preparenetwork", PIPES=lines(MAIN), SOURCE_POINT="95,3")
    assert result.node_at(100, 0)["kind"] == "source"
    assert result.node_at(0, 0)["kind"] == "junction"


@pytest.mark.parametrize(("gap", "nodes", "code"), [(0.4, 3, "snapped"), (0.6, 4, "near_miss")])
def test_ends_snap_within_the_tolerance_only(gap, nodes, code):
    result = prepare(MAIN, [(100 + gap, 0), (200, 0)])
    assert len(result.nodes) == nodes
    assert result.codes[code]
    assert result.codes["unfed_part"] == nodes - 3


@pytest.mark.parametrize("reach", [0.3, 0, -0.3])
def test_a_t_junction_cuts_the_main_and_shares_its_stated_length(reach):
    result = prepare(
        (MAIN, {"id": "A", "length_set": 500, "street": "Оак"}), [(40, 60), (40, reach)]
    )
    pieces = [result.pipes["A.1"], result.pipes["A.2"]]
    assert column(pieces, "length_m") == approx([200, 300])
    assert column(pieces, "street") == ["Оак", "Оак"]
    assert lengths(result) == [60, 200, 300]
    assert not {"crossing", "repeated_id", "unfed_part"} & set(result.codes)


def test_ends_from_both_sides_meet_at_one_node():
    assert len(prepare(MAIN, [(40, 60), (40, 0.4)], [(40.1, -60), (40.1, -0.4)]).nodes) == 5


def test_a_users_node_cuts_the_pipe_and_stays_where_it_is():
    result = prepare(MAIN, NODES=points(((30, 0.2), {"id": "hydrant"}), ((50, 9), {"id": "lost"})))
    assert list(result.pipes) == ["1-hydrant", "hydrant-2"]
    assert result.nodes["hydrant"]["shape"].coords[0] == approx((30, 0.2), abs=1e-6)
    assert result.codes["lone_node"] == 1
    assert result.nodes["lost"]["fed"] == 0


def test_pipes_shorter_than_the_tolerance_survive():
    chain = [[(100 + n * 0.2, 0), (100.2 + n * 0.2, 0)] for n in range(10)]
    result = prepare(MAIN, *chain, [(102, 0), (150, 0)])
    assert lengths(result) == [0.2] * 10 + [48, 100]
    assert all(column(result.pipes, "fed"))


def test_a_ring_gets_a_second_node_and_a_lasso_closes():
    assert lengths(prepare([(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)])) == [200, 200]
    lasso = prepare([(0, 0), (200, 0), (200, 100), (100, 100), (100, 0.2)])
    assert (len(lasso.pipes), len(lasso.nodes), sum(lengths(lasso))) == (3, 3, approx(500))


def test_duplicates_and_overlaps_count_once():
    result = prepare(MAIN, MAIN[::-1], [(60, 0), (150, 0)])
    assert lengths(result) == [40, 50, 60]
    assert result.codes["duplicate"]


def test_pipes_of_two_sizes_on_one_route_are_both_kept():
    result = prepare((MAIN, {"dn_mm": 110}), (MAIN, {"dn_mm": 160}))
    assert sorted(column(result.pipes, "dn_mm")) == [110, 160]
    assert result.codes["twin_pipes"] == 1


def test_empty_and_zero_length_lines_are_findings():
    result = prepare(MAIN, ([(5, 5), (5, 5)], {"id": "dot"}), (None, {"id": "none"}))
    named = {(row["code"], row["feature"]) for row in result.findings}
    assert {("zero_length", "dot"), ("no_geometry", "none")} <= named
    assert lengths(result) == [100]


def test_crossings_are_listed_and_joined_only_when_asked():
    across = [(50, -30), (50, 0), (50, 40)]
    apart = prepare(MAIN, across)
    (crossing,) = [row for row in apart.findings if row["code"] == "crossing"]
    assert crossing["shape"].coords[0] == approx((50, 0), abs=1e-6)
    assert column(apart.pipes, "fed") == [1, 0]
    joined = prepare(MAIN, across, JOIN_CROSSINGS=True)
    assert lengths(joined) == [30, 40, 50, 50]
    assert "crossing" not in joined.codes


def test_a_short_stub_is_no_near_miss():
    assert "near_miss" not in prepare(MAIN, [(100, 0), (101, 0)], [(101, 0), (101, 2)]).codes


def test_nodes_at_one_joint_pool_their_draws_but_may_not_disagree():
    twins = [((100, 0), {"id": name, "conc_ls": 2}) for name in "ab"]
    result = prepare(MAIN, NODES=points(*twins))
    assert result.nodes["a"]["conc_ls"] == 4
    assert result.codes["duplicate_node"] == 1
    clash = points(((100, 0), {"id": "a", "elev_set": 1}), ((100, 0), {"id": "b", "elev_set": 2}))
    assert "elev_set" in refusal("preparenetwork", PIPES=lines(MAIN), NODES=clash)


def test_repeated_ids_are_told_apart():
    result = prepare((MAIN, {"id": "p"}), ([(100, 0), (200, 0)], {"id": "p"}))
    assert list(result.pipes) == ["p.1", "p.2"]
    assert result.codes["repeated_id"] == 1


def test_geometry_overrules_stale_node_names():
    first = prepare(MAIN, [(100, 0), (200, 0)], [(0, 0), (0, 70)])
    edit(first["OUTPUT_PIPES"], "3-4", shape="LINESTRING(0 70,200 0)")
    assert list(run("preparenetwork", **first.network).pipes) == ["1-2", "1-3", "2-4"]


def test_a_larger_tolerance_mends_a_near_miss_in_an_earlier_result():
    first = prepare(MAIN, [(101, 0), (200, 0)])
    assert all(column(run("preparenetwork", **first.network, TOLERANCE=2).pipes, "fed"))


def test_later_steps_do_not_join_what_preparing_left_apart():
    first = prepare(MAIN, [(100.3, 0), (200, 0)], TOLERANCE=0.1)
    assert column(run("allocatedemand", **first.network, TOTAL_LS=5).pipes, "fed") == [1, 0]


def test_layers_in_different_crs_meet():
    pipes = lines([(30, 50), (30.01, 50)], crs="EPSG:4326")
    result = run("preparenetwork", PIPES=pipes, NODES=points(((0, 0), {"id": "origin"})))
    assert list(result.pipes) == ["origin-1"]


def test_no_crs_is_a_grid_in_metres_with_a_warning():
    result = run("preparenetwork", PIPES=lines([(0, 0), (30, 40)], crs=""))
    assert lengths(result) == [50]
    assert result.codes["no_crs"] == 1


def test_metres_declared_as_degrees_are_refused():
    pipes = lines([(418_000, 4_576_000), (418_100, 4_576_000)], crs="EPSG:4326")
    assert "true CRS" in refusal("preparenetwork", PIPES=pipes)


def test_bad_values_are_reported_together_by_feature():
    pipes = lines(
        (MAIN, {"id": "a", "DN_MM": "wide", "material": "Чавун"}),
        ([(100, 0), (200, 0)], {"id": "b", "DN_MM": "0,11", "material": "bamboo"}),
    )
    message = refusal("preparenetwork", PIPES=pipes)
    assert [line[:6] for line in sorted(message.splitlines())] == ["Pipe a", "Pipe b", "Pipe b"]
    assert "bamboo" in message and "cast_iron" in message


def test_other_column_names_and_columns_set_aside():
    pipes = lines((MAIN, {"diam": "1 000,5", "status": "planned", "fid": 77}))
    assert "pipes.status=" in refusal("preparenetwork", PIPES=pipes)
    result = run("preparenetwork", PIPES=pipes, COLUMNS="pipes.dn_mm=DIAM; pipes.status=")
    (pipe,) = result.pipes.values()
    assert (pipe["dn_mm"], pipe["status"], pipe["status_1"], pipe["fid_1"]) == (
        1000.5,
        None,
        "planned",
        77,
    )
    assert "no column 'bore'" in refusal("preparenetwork", PIPES=pipes, COLUMNS="pipes.dn_mm=bore")
    assert "pipes.dn_mm" in refusal("preparenetwork", PIPES=pipes, COLUMNS="pipes.size=diam")

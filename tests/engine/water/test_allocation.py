from pytest import approx

from support import box, column, edit, lines, points, polygons, refusal, run


def named(**routes):
    return lines(*((xy, {"id": name}) for name, xy in routes.items()))


def ring():
    """Round a quarter of 800 by 600 m."""
    corners = box(0, 0, 800, 600)
    return named(s=corners[0:2], e=corners[1:3], n=corners[2:4], w=[corners[3], corners[0]])


def street():
    return named(a=[(0, 0), (200, 0)], b=[(200, 0), (400, 0)], c=[(400, 0), (600, 0)])


def allocate(pipes, **more):
    source = points(((0, 0), {"kind": "source"}))
    return run("allocatedemand", **{"PIPES": pipes, "NODES": source, "TOTAL_LS": 100} | more)


def per_pipe(result, name):
    return {key: pipe[name] for key, pipe in result.pipes.items()}


def test_sides_come_from_the_quarters():
    quarters = polygons(box(5, 10, 395, 90), box(5, -90, 195, -10), box(405, 80, 595, 200))
    result = allocate(street(), QUARTERS=quarters)
    assert per_pipe(result, "sides") == {"a": 2, "b": 1, "c": 0}
    # The third fronts no pipe, but its people still draw from the one beside them.
    beside_ls = 100 * 190 * 120 / (390 * 80 + 190 * 80 + 190 * 120)
    assert per_pipe(result, "path_ls") == approx(
        {"a": (100 - beside_ls) * 2 / 3, "b": (100 - beside_ls) / 3, "c": beside_ls}
    )


def test_a_quarter_behind_another_shares_its_unit_draw():
    quarters = polygons(box(5, 10, 395, 90), box(5, -90, 195, -10), box(205, 100, 395, 200))
    result = allocate(street(), QUARTERS=quarters)
    assert per_pipe(result, "path_ls") == approx({"a": 200 / 3, "b": 100 / 3, "c": 0})


def test_a_pipe_across_the_street_screens_the_far_side():
    pipes = named(a=[(0, 0), (200, 0)], x=[(0, 0), (0, 14)], b=[(0, 14), (200, 14)])
    result = allocate(pipes, QUARTERS=polygons(box(5, 17, 195, 90), box(5, -90, 195, -3)))
    assert per_pipe(result, "sides") == {"a": 1, "b": 1, "x": 0}


def test_sides_follow_new_quarters_unless_edited():
    first = allocate(street(), QUARTERS=polygons(box(5, 10, 595, 90)))
    edit(first["OUTPUT_PIPES"], "c", sides=0)
    again = run("allocatedemand", **first.network, QUARTERS=polygons(box(5, -90, 595, 90)))
    assert per_pipe(again, "sides") == {"a": 2, "b": 2, "c": 0}


def test_each_density_has_its_own_unit_draw():
    dense, sparse = (
        (box(5, 10, 395, 110), {"density": 300}),
        (box(405, 10, 600, 110), {"density": 150}),
    )
    result = allocate(street(), QUARTERS=polygons(dense, sparse))
    assert per_pipe(result, "path_ls") == approx({"a": 40, "b": 40, "c": 20})


def test_by_area_each_side_takes_its_trapezoid_or_triangle():
    result = allocate(ring(), QUARTERS=polygons(box(0, 0, 800, 600)), ALLOCATION=1)
    expected = {"s": 31.25, "n": 31.25, "e": 18.75, "w": 18.75}
    assert per_pipe(result, "path_ls") == approx(expected, abs=0.1)
    assert "needs quarters" in refusal("allocatedemand", PIPES=ring(), TOTAL_LS=1, ALLOCATION=1)


def test_by_buildings_floor_area_decides():
    houses = polygons(
        (box(50, 10, 60, 20), {"storeys": 9}),
        (box(250, 10, 270, 20), {"storeys": 5}),
        (box(290, -20, 300, -10), {"storeys": 1}),
    )
    result = allocate(street(), BUILDINGS=houses, ALLOCATION=2)
    assert per_pipe(result, "path_ls") == approx({"a": 45, "b": 55, "c": 0})
    assert column(result.nodes, "storeys") == [9, 9, 5, 0]


def test_nodes_take_the_highest_storeys_they_serve():
    quarters = polygons(
        (box(5, 10, 195, 90), {"storeys": 9}), (box(205, 10, 395, 90), {"storeys": 2})
    )
    assert column(allocate(street(), QUARTERS=quarters).nodes, "storeys") == [9, 9, 2, 0]


def test_a_consumer_draws_at_its_nearest_node_within_the_total():
    result = allocate(street(), CONSUMERS=points(((420, 30), {"conc_ls": 40})))
    assert column(result.nodes, "demand_ls") == approx([10, 20, 60, 10])
    too_much = points(((420, 30), {"conc_ls": 140}))
    assert "140.00" in refusal("allocatedemand", PIPES=street(), CONSUMERS=too_much, TOTAL_LS=100)


def test_a_conduit_gives_nothing_on_its_way():
    pipes = lines(([(0, 0), (200, 0)], {"kind": "conduit"}), [(200, 0), (400, 0)])
    for method in (0, 1):
        result = allocate(pipes, QUARTERS=polygons(box(0, 10, 400, 90)), ALLOCATION=method)
        assert column(result.nodes, "demand_ls") == approx([0, 50, 50])


def test_demand_stays_with_an_unfed_part_and_is_reported():
    pipes = named(fed=[(0, 0), (400, 0)], cut_off=[(1000, 0), (1100, 0)])
    quarters = polygons(box(0, 10, 400, 60), box(1000, 10, 1100, 610))
    result = allocate(pipes, QUARTERS=quarters)
    assert per_pipe(result, "path_ls") == approx({"fed": 25, "cut_off": 75})
    (finding,) = [row for row in result.findings if row["code"] == "unserved_demand"]
    assert finding["message"].startswith("75.00 l/s")


def test_an_edited_draw_is_kept_and_the_total_holds():
    first = allocate(street())
    edit(first["OUTPUT_NODES"], "4", demand_ls=50)
    again = run("allocatedemand", **first.network, TOTAL_LS=100)
    assert column(again.nodes, "demand_ls") == approx([10, 20, 20, 50])
    assert again.codes["own_draws_kept"] == 1


def test_an_edited_concentrated_draw_counts_in_the_next_step():
    first = allocate(street())
    edit(first["OUTPUT_NODES"], "4", conc_ls=7)
    assert run("sizepipes", **first.network).nodes["1"]["inflow_ls"] == approx(107)


def test_far_quarters_are_named():
    far = polygons((box(0, 900, 100, 1000), {"id": "Hamlet"}))
    assert allocate(street(), QUARTERS=far).codes["far_from_pipes"] == 1
    elsewhere = polygons((box(0, 90_000, 100, 90_100), {"id": "Hamlet"}))
    assert "quarters layer (custom CRS) lies 90 km" in refusal(
        "allocatedemand", PIPES=street(), QUARTERS=elsewhere
    )


def test_no_demand_is_refused():
    assert "no demand" in refusal("allocatedemand", PIPES=street())

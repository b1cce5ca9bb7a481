import re

import numpy as np
import pytest
from epanet_judge import epanet, gaps
from pytest import approx
from random_models import SMALL, RandomModel

from support import column, edit, lines, outside_data, refusal, rows, run
from vodohin.engine.base.journal import DesignError, Journal
from vodohin.engine.exchange.inp.imported import imported_network
from vodohin.engine.exchange.inp.reading import read_inp

MODELS = (
    *("Net1.inp", "Net2.inp", "Net3.inp", "Net6.inp", "Balerma.inp", "CTOWN.INP", "L-TOWN.inp"),
    *("ky4.inp", "NJ1.inp", "BWSN_Network_2.inp"),
    *(
        f"dialects/{name}.inp"
        for name in ("BAK", "BIN", "MICROPOLIS_v1", "MOD", "NYT", "latin1", "pamapur")
    ),
)


@pytest.fixture
def model(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "model.inp").write_bytes(text.encode(encoding))
        return tmp_path / "model.inp"

    return write


def balanced(path, **parameters):
    network = run("importinp", INPUT=path, **parameters).network
    return run("balance", **network, OUTPUT_LOOPS=None, OUTPUT_TABLE=None)


def assert_as_epanet(result, path, head_m=0.02):
    with epanet(path) as judge:
        worst_m, worst_flow = gaps(result, judge.solve())
        assert judge.converged
    print(f"{path.name}: {worst_m:.5f} m; {worst_flow:.3f} of the flows' tolerance")
    assert worst_m <= head_m
    assert worst_flow <= 1


def assert_export_agrees(result, folder):
    run("exportinp", **result.network, OUTPUT=folder / "export.inp")
    with epanet(folder / "export.inp") as judge:
        worst_m = gaps(result, judge.solve())[0]
    print(f"exported: {worst_m:.5f} m")
    assert worst_m <= 0.02


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.slow
def test_real_models_agree_with_epanet_both_ways(name, tmp_path):
    path = outside_data(f"inp/{name}")
    result = balanced(path)
    assert_as_epanet(result, path)
    assert_export_agrees(result, tmp_path)


def test_richmond_agrees_once_epanet_heeds_a_small_head(model, tmp_path):
    """EPANET leaves check valve 1956 shut, since under 0.15 mm of head pushes on it."""
    path = outside_data("inp/Richmond_standard.inp")
    result = balanced(path)
    with epanet(path, 1e-3) as judge:
        assert gaps(result, judge.solve())[0] <= 0.02
        assert judge.flows["1956"] < 0.001 < result.pipes["1956"]["flow_ls"]
    unchecked = re.sub(r"(?m)^( 1956\s.*)CV", r"\1Open", path.read_text("latin-1"))
    with epanet(model(unchecked), 1e-3) as judge:
        assert gaps(result, judge.solve())[1] <= 1
    assert_export_agrees(result, tmp_path)


def test_ky10_agrees_once_epanets_pump_does_not_stall(model, tmp_path):
    """EPANET ends with a running pump of 20 hp that moves no water, which is no solution."""
    path = outside_data("inp/ky10.inp")
    result = balanced(path)
    with epanet(path) as judge:
        assert judge.solve().flows["~@Pump-11"] == approx(0, abs=1e-6)
    pump = result.pipes["~@Pump-11"]
    assert 9.8 * pump["flow_ls"] / 1000 * -pump["loss_m"] == approx(20 * 0.7457, rel=0.001)
    assert_export_agrees(result, tmp_path)


@pytest.mark.parametrize("seed", range(44))
def test_random_models_agree_with_epanet_both_ways(seed, model, tmp_path):
    path = model(RandomModel(seed, devices=10).text)
    result = balanced(path)
    assert_as_epanet(result, path, head_m=0.005)
    assert_export_agrees(result, tmp_path)


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_model_survives_being_stored(suffix, model, tmp_path):
    path = model(RandomModel(1, devices=14).text)
    files = {f"OUTPUT_{name}": tmp_path / f"{name}.{suffix}" for name in ("PIPES", "NODES")}
    assert_as_epanet(balanced(path, **files), path)


def test_categories_replace_the_junctions_own_demand(model):
    more = "[DEMANDS]\nA 2 day ;homes\nA 1 ;leaks\n[PATTERNS]\nday 1 3\n1 0.5 0.25\n"
    result = run("importinp", INPUT=model(SMALL + more + "[TIMES]\nPattern Start 1:00"))
    assert result.nodes["A"]["demand_ls"] == approx(2 * 3 + 0.25)
    table = [
        (row["node"], row["category"], row["factor"]) for row in rows(result["OUTPUT_DEMANDS"])
    ]
    assert table == [("A", "homes", 3), ("A", "leaks", 0.25), ("B", None, 0.25)]


@pytest.mark.parametrize("level_m", [40, 55])
def test_a_control_on_pressure_acts_at_time_zero(level_m, model):
    more = f"[PIPES]\n3 R B 600 100 120 0 Closed\n[CONTROLS]\nLINK 3 OPEN IF NODE B BELOW {level_m}"
    path = model(SMALL + more)
    result = balanced(path)
    assert (result.pipes["3"]["flow_ls"] > 0) == (level_m == 55)
    assert_as_epanet(result, path)


def test_a_positional_valve(model):
    more = "[VALVES]\nV R B 100 PCV 35 9 share\n[CURVES]\nshare 20 5\nshare 60 40\nshare 100 100\n"
    assert_as_epanet(balanced(model(SMALL + more)), model(SMALL + more))


def test_a_power_in_kilowatts_follows_the_manual(model):
    path = model(
        "[JUNCTIONS]\nJ 0 50\n[RESERVOIRS]\nR 0\n[PUMPS]\nP R J POWER 9.81\n[OPTIONS]\nUnits LPS"
    )
    assert balanced(path).nodes["J"]["head_m"] == approx(20, abs=0.02)
    assert run("importinp", INPUT=path).codes["power_in_kw"] == 1


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Вузол_1", "cp1251"),
        ("К1", "cp1251"),
        ("Réservoir", "latin-1"),
        ("Вузол", "utf-8-sig"),
        ("Ж", "utf-16"),
    ],
)
def test_encodings_and_padding(name, encoding, model):
    text = re.sub(r"\bB\b", name, SMALL).replace("\n", "\r\n") + "\0" * 300
    assert set(run("importinp", INPUT=model(text, encoding)).nodes) == {"R", "A", name}


def test_a_stated_encoding(model):
    path = model(re.sub(r"\bB\b", "Łódź", SMALL), "cp1250")
    assert "Łódź" in run("importinp", INPUT=path, ENCODING="cp1250").nodes
    assert "not an encoding" in refusal("importinp", INPUT=path, ENCODING="polish")


def test_fields_left_out_get_epanets_defaults(model):
    path = model("[junc]\nA\nB 0 90\n[tanks]\nR 200\n[pipes]\n1 R A\n2 A B 900 6 110 cv\n")
    result = balanced(path)
    assert result.pipes["2"]["kind"] == "cv"
    assert_as_epanet(result, model(path.read_text().replace("[junc]", "[JUNCTIONS]")))


def test_what_is_not_imported_is_listed(model):
    more = "[RULES]\nRULE 1\nIF SYSTEM TIME > 2\nTHEN PIPE 2 STATUS IS CLOSED\n[QUALITY]\nR 1\n"
    result = run("importinp", INPUT=model(SMALL + more + "[LEAKAGE]\n1 1 0\n[PIPEZ]\n9 A B\n"))
    left = {one["feature"] for one in result.findings if one["code"] == "not_imported"}
    assert left == {"[RULES]", "[QUALITY]", "[LEAKAGE]", "[PIPEZ]"}


@pytest.mark.parametrize(
    ("good", "bad", "line", "cause"),
    [
        ("A 10 5", "A 10,5 5", 4, "'10,5' has a decimal comma"),
        ("B 12 3", "A 12 3", 5, "taken by line 4"),
        ("B 12 3", "B 12 3 night", 5, "'night' is not in [PATTERNS]"),
        ("B 12 3", "B 12000 3", 5, "elev_set"),
        ("2 A B", "2 A C", 10, "'C' is not in"),
        ("2 A B", "2 A A", 10, "same node"),
        ("400 100", "400 0", 10, "above 0"),
        ("LPS", "litres", 12, "none of"),
    ],
)
def test_an_error_gives_its_line(good, bad, line, cause, model):
    message = refusal("importinp", INPUT=model(SMALL.replace(good, bad)))
    assert f"Line {line} (" in message and cause in message


def test_other_files_are_refused(model):
    assert "no pipes" in refusal("importinp", INPUT=model("id,x,y\n1,2,3\n"))
    path = model(SMALL)
    assert "overwrite the input" in refusal("importinp", INPUT=path, OUTPUT_PIPES=path)


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(seed, model):
    random = np.random.default_rng(seed)
    whole = [line.split() for line in RandomModel(seed, side=4, devices=9).text.splitlines()]
    words = [word for line in whole for word in line]
    words += [
        "",
        "0",
        "-1",
        "1e999",
        "1e-300",
        "1e29",
        "nan",
        '"',
        '""',
        ";",
        "[",
        "*",
        "1:x",
        "٣",
        "\0",
    ] * 12
    for _ in range(40):
        text = [list(line) for line in whole]
        for row in random.integers(len(text), size=random.integers(1, 4)):
            line, place = text[row], random.integers(len(text[row]) + 1)
            line[place : place + random.choice([1, 1, 9])] = random.choice(
                words, random.integers(2)
            )
        path = model("\n".join(map(" ".join, text)))
        try:
            network = imported_network(
                read_inp(path, "", Journal()), lambda shapes: shapes, Journal()
            )
        except DesignError as cause:
            assert all(one.problem.code == "bad_line" for one in cause.findings)
            assert all(1 <= int(one.feature) <= len(text) for one in cause.findings)
        else:
            assert np.isfinite(network.node_xy).all()
            assert (network.nodes.id[network.start] == network.pipes.from_node).all()


@pytest.mark.parametrize("kept", [0, 3])
def test_nodes_without_coordinates_are_laid_out(kept, model):
    grid = RandomModel(5, devices=0)
    del grid.sections["COORDINATES"][kept * 6 :]
    path = model(grid.text)
    result = run("importinp", INPUT=path)
    assert result.codes["node_placed" if kept else "no_coordinates"] == 1
    assert len({node["shape"].wkt for node in result.nodes.values()}) == len(result.nodes)
    assert_as_epanet(run("balance", **result.network), path)


@pytest.mark.parametrize("place", ["0 0", "500 0", "250 0", "500.001 0"])
def test_a_model_keeps_its_joints_whatever_its_map_shows(place, model):
    """B lies on the reservoir, on its own neighbour, on another pipe, or a hair from A."""
    path = model(SMALL.replace("B 500 400", f"B {place}"))
    network = run("preparenetwork", **run("importinp", INPUT=path).network).network
    assert_as_epanet(run("balance", **network), path)


def test_a_pipe_drawn_onto_a_model_joins_it(model):
    first = run("importinp", INPUT=model(SMALL + "[VERTICES]\n2 600 200\n"))
    assert first.pipes["2"]["shape"].wkt == "LINESTRING (500 0, 600 200, 500 400)"
    pipes = [(row.pop("shape").wkt, row) for row in rows(first["OUTPUT_PIPES"])]
    more = lines(*pipes, ([(100, 0.2), (500, 400.3)], {"id": "new", "dn_mm": 110}), crs="")
    result = run("balance", PIPES=more, NODES=first["OUTPUT_NODES"])
    assert result.pipes["new"]["to_node"] == "B" and result.pipes["new"]["flow_ls"] > 0
    assert (result.pipes["1.1"]["length_m"], result.pipes["1.2"]["length_m"]) == approx((100, 400))


def test_edits_to_a_model_count(model):
    first = run("importinp", INPUT=model(SMALL))
    edit(first["OUTPUT_NODES"], "B", demand_ls=7)
    assert column(run("balance", **first.network).pipes, "flow_ls") == approx([12, 7])

"""Attributes and tables as people type them, and as Excel saves them."""

import pytest
from user_tables import one_pipe, saved

from support import EXAMPLE, case, column, lines, points, refusal, rows, run


@pytest.mark.parametrize("text", ["1 250,5", "1\u00a0250.5", " 1250,50 ", "1.2505e3"])
def test_numbers_as_text(text):
    assert column(run("preparenetwork", **one_pipe(length_set=text)).pipes, "length_m") == [1250.5]


@pytest.mark.parametrize(
    ("values", "cure", "bore_mm"),
    [
        ({"dn_mm": 0.2}, "dn_mm*1000", 200),
        ({"dn_mm": 8}, "dn_mm*25.4", 203.2),
        ({"dn_mm": 12}, "dn_mm*25.4", 304.8),
        ({"inner_mm": 0.15}, "inner_mm*1000", 150),
        ({"inner_mm": 16}, "inner_mm*1", 16),
    ],
)
def test_sizes_in_metres_or_inches(values, cure, bore_mm):
    (name,) = values
    message = refusal("preparenetwork", **one_pipe(id="P7", **values))
    assert "P7" in message and f"pipes.{name}={name}*25.4" in message
    (pipe,) = run(
        "preparenetwork", **one_pipe(**values), COLUMNS=f"pipes.{name}={cure}"
    ).pipes.values()
    assert pipe[name] == pytest.approx(bore_mm)


def test_negative_demands_and_unknown_materials():
    nodes = points(((0, 0), {"id": "A", "demand_ls": -3}))
    message = refusal("preparenetwork", **one_pipe(id="P7", material="bamboo") | {"NODES": nodes})
    assert "Node A" in message and "supply_ls" in message
    assert "Pipe P7" in message and "bamboo" in message and "cast_iron" in message


FORMS = ["xlsx", "utf-8-sig", "utf-16", "cp1251"]


@pytest.mark.parametrize("form", FORMS)
def test_catalogues_curves_and_patterns(form, tmp_path):
    sizes = saved(
        [["DN_mm", "Inner_mm", "Material"], [90, 79.2, "ПЕ"], [180, 158.6, "ПЕ"]],
        tmp_path / "sizes",
        form,
    )
    assert column(run("sizepipes", **one_pipe(), CATALOGUE=sizes).pipes, "inner_mm") == [158.6]

    hours = saved(
        [["hour", "percent"], *([n, 8.0 if n < 12 else 1 / 3] for n in range(24))],
        tmp_path / "day",
        form,
    )
    hourly = rows(run("demand", QUARTERS=EXAMPLE["QUARTERS"], PATTERN=hours)["OUTPUT_HOURLY"])
    assert hourly[0]["residents"] / hourly[23]["residents"] == pytest.approx(24)

    curve = saved(
        [["flow_ls", "head_m"], [0, 50.5], [20, 46.5], [40, 34.5]], tmp_path / "pump", form
    )
    duty = run(
        "pumps",
        PUMP_CURVE=curve,
        LIFT_M=46.5,
        STATION_LS=20,
        CONDUIT_M=0,
        STATION_LOSS_M=0,
        OUTFLOW_MARGIN_M=0,
    )
    assert duty["DUTY_LS"] == pytest.approx(20, abs=0.01)


def assignment(folder, form):
    given, solved = case("two_loops_lobachev"), case("two_loops_lobachev")["balancing"]
    pipes = [["Початок", "Кінець", "Довжина", "dn_mm", "inner_mm", "loss_k", "Вулиця"]]
    draws = dict.fromkeys("123456", 0.0)
    for name, length_m, dn_mm, flow_ls in zip(
        given["pipes"], solved["length_m"], solved["dn_mm"], solved["first_flow_ls"], strict=True
    ):
        start, end = name.split("-")
        pipes.append([int(start), int(end), length_m, dn_mm, dn_mm, 1, "Польова"])
        draws[start], draws[end] = draws[start] - flow_ls, draws[end] + flow_ls
    nodes = [["Вузол", "kind", "Позначка", "demand_ls"]]
    nodes += [
        [int(name), "джерело" * (name == "1"), 100.5, round(max(draw, 0.0), 2)]
        for name, draw in draws.items()
    ]
    return {
        "PIPES": saved(pipes, folder / "pipes", form),
        "NODES": saved(nodes, folder / "nodes", form),
    }


@pytest.mark.parametrize("form", FORMS)
def test_a_network_given_only_as_tables(form, tmp_path):
    tables = assignment(tmp_path, form)
    result = run("balance", **tables, METHOD=1, MISCLOSURE=0.001)
    solved = case("two_loops_lobachev")["balancing"]
    places = dict(zip("123456", [(0, 0), (1, 0), (1, 1), (1, 2), (0, 2), (0, 1)], strict=True))
    drawn = run(
        "balance",
        PIPES=lines(
            *(
                (
                    [places[one["from_node"]], places[one["to_node"]]],
                    {name: one[name] for name in ("id", "dn_mm", "inner_mm")}
                    | {"length_set": length_m},
                )
                for one in result.pipes.values()
                for length_m in [
                    solved["length_m"][case("two_loops_lobachev")["pipes"].index(one["id"])]
                ]
            )
        ),
        NODES=points(
            *(
                (places[name], {key: one[key] for key in ("id", "kind", "demand_ls")})
                for name, one in result.nodes.items()
            )
        ),
    )
    assert {name: abs(one["flow_ls"]) for name, one in result.pipes.items()} == pytest.approx(
        {name: abs(one["flow_ls"]) for name, one in drawn.pipes.items()}, abs=0.05
    )
    assert len(rows(result["OUTPUT_LOOPS"])) == 2 and result.codes == {
        "diagram": 1,
        "column_understood": 2,
    }
    assert column(result.pipes, "вулиця") == ["Польова"] * 7
    assert column(run("piezometry", **result.network).nodes, "elev_m") == [100.5] * 6


def test_tables_give_a_whole_design_and_note(tmp_path):
    tables = assignment(tmp_path, "utf-8")
    assert run("designwater", **tables, REPORT=tmp_path / "note.html")["PEAK_LS"] == pytest.approx(
        275.61
    )
    assert "only tables" in refusal("designwater", **tables, DEM=EXAMPLE["DEM"])
    assert "only tables" in refusal("designwater", **tables, QUARTERS=EXAMPLE["QUARTERS"])


def test_faults_in_a_network_of_tables(tmp_path):
    def tables(pipes, nodes="id\nA\nB"):
        for name, text in (("p", pipes), ("n", nodes)):
            (tmp_path / f"{name}.csv").write_text(text)
        return {"PIPES": tmp_path / "p.csv", "NODES": tmp_path / "n.csv"}

    assert "#2 has neither a line nor a length" in refusal(
        "preparenetwork", **tables("from,to\nA,B")
    )
    assert "two different nodes" in refusal(
        "preparenetwork", **tables("from,to,length\nA,B,5\nA,A,5")
    )
    assert "its own id" in refusal(
        "preparenetwork", **tables("from,to,length\nA,B,5", "id\nA\nA\nB")
    )
    assert "no header row" in refusal("preparenetwork", **tables("a,b\n1,2"))
    assert "two different nodes" in refusal("preparenetwork", **tables("from,to,length\n,B,5"))
    assert "Node C has no place, and no pipe names it" in refusal(
        "preparenetwork", **tables("from,to,length\nA,B,5", "id\nA\nB\nC")
    )
    assert (
        run("preparenetwork", **tables("from,to,length\nA,B,5\nB,b,5")).codes["unlisted_node"] == 1
    )
    placed = run("preparenetwork", **tables("from,to\nA,B", "id,x,y\nA,0,0\nB,30,40"))
    assert column(placed.pipes, "length_m") == [50]


def test_a_sewer_given_only_as_tables(tmp_path):
    (tmp_path / "p.csv").write_text("from,to,length,own_ls\n1,2,140,2\n3,2,60,1\n2,4,200,1")
    (tmp_path / "n.csv").write_text("id,elev,kind\n1,103,\n2,102,\n3,102.5,\n4,100,outfall")
    result = run("designsewer", PIPES=tmp_path / "p.csv", NODES=tmp_path / "n.csv")
    assert (result["PEAK_LS"], result["PASSES"]) == (10, 1)
    assert sum(column(result.pipes, "length_m")) == pytest.approx(400) and len(result.pipes) == 9

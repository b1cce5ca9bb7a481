"""From an assignment as it is printed, and the check of a student's own calculation."""

import openpyxl
import pytest
from pytest import approx

from support import COURSE, case, column, points, refusal, rows, run

DUSHKIN, PRACTICUM = 1, 3
BOOK, DEMAND, PROBLEMS = (
    case(name) for name in ("two_loops_lobachev", "town_demand", "small_problems")
)


class Workbook:
    def __init__(self, folder, language=2, is_example=True):
        self.path = folder / "завдання.xlsx"
        run("blankassignment", WITH_EXAMPLE=is_example, LANGUAGE=language, OUTPUT=self.path)
        self.book = openpyxl.load_workbook(self.path)

    def set(self, **values):
        sheet = self.book.worksheets[0]
        cells = {row[2].value: row[1] for row in sheet.iter_rows(min_row=3)}
        for key, value in values.items():
            if key in cells:
                cells[key].value = value
            else:
                sheet.append([None, value, key])
        return self

    def add(self, title, *rows):
        for row in rows:
            self.book[title].append(row)
        return self

    @property
    def given(self):
        self.book.save(self.path)
        return {"ASSIGNMENT": self.path}

    def run(self):
        return run("coursework", **self.given)


@pytest.mark.parametrize("language", [1, 2])
def test_the_worked_example_gives_the_books_answer(language, tmp_path):
    result = Workbook(tmp_path, language).run()
    assert result["PEOPLE"] == approx(DEMAND["computed"]["people"], abs=0.5)
    assert result["PEAK_LS"] == approx(DEMAND["computed"]["total_peak_ls"], abs=0.005)
    assert result["DICTATING_NODE"] == "4" and result["AGREES"] is None and not result.codes
    assert result.nodes["4"]["head_m"] == approx(BOOK["piezometry"]["printed_head_m"][0])
    sizes = {name: one["dn_mm"] for name, one in result.pipes.items()}
    assert sizes == dict(zip(BOOK["pipes"], BOOK["balancing"]["dn_mm"], strict=True))


def test_shares_may_be_written_any_usual_way(tmp_path):
    book = Workbook(tmp_path).set(hot_share=0.7, shower_hot="25 %", shower_cld="0,05", K_DAY="1,0")
    assert book.run()["PEAK_LS"] == approx(314.38, abs=0.005)
    assert "only 0.5 %" in book.set(hot_share=70, shower_cld=0.5).run().message("odd_share")
    assert "30 % of the shift" in book.set(shower_cld=50).run().message("odd_share")
    assert "between 0 and 100" in refusal("coursework", **book.set(hot_share=700).given)


def test_what_is_wrong_with_a_workbook_is_named(tmp_path):
    assert "'Pipes'" in refusal("coursework", **Workbook(tmp_path, is_example=False).given)
    assert "K_DAYS" in refusal("coursework", **Workbook(tmp_path).set(K_DAYS=1).given)
    assert "Dushkin" in refusal("coursework", **Workbook(tmp_path).set(TEXTBOOK="Dushkn").given)
    assert "5000" in refusal("coursework", **Workbook(tmp_path).set(shift_1=6000).given)
    codes = Workbook(tmp_path).set(NORM=None, fire_ls=None).run().codes
    assert codes == {"assignment_blank": 1, "factory_without_fire": 1}
    assert Workbook(tmp_path).set(workers=None).run().codes["assignment_blank"] == 1


def test_a_textbook_sets_defaults_which_are_stored_and_can_be_forgotten():
    usual = run("designwater", **COURSE)
    book = run("designwater", **COURSE, TEXTBOOK=DUSHKIN)
    assert set(column(book.pipes, "material")) == {"cast_iron_new"}
    assert book["PEAK_LS"] == approx(run("designwater", **COURSE, K_DAY=1)["PEAK_LS"])
    assert run("designwater", **book.network)["SOURCE_HEAD_M"] == approx(book["SOURCE_HEAD_M"])
    own = run("designwater", **book.network, K_DAY=1.2)
    assert run("designwater", **own.network)["PEAK_LS"] == approx(usual["PEAK_LS"])
    town = {name: COURSE[name] for name in ("QUARTERS", "CONTOURS")}
    forgotten = run("designwater", **book.network, **town, FORGET="TEXTBOOK")
    assert column(forgotten.pipes, "dn_mm") == column(usual.pipes, "dn_mm")
    assert column(forgotten.pipes, "material") == column(usual.pipes, "material")


def test_a_factory_alone_by_its_workers_and_shares(tmp_path):
    table = tmp_path / "factory.csv"
    table.write_text(
        "Назва;Кількість працівників;Працівників у 1 зміні;Частка в гарячих цехах, %;"
        "Душ у гарячих цехах, %;Душ у холодних цехах, %;output;m3_unit\n"
        "Завод;5000;2600;70;25;5;120;5\n",
        "utf-8",
    )
    peaks = DEMAND["computed"]["peak_m3_h"]
    expected_ls = sum(one for name, one in peaks.items() if name.startswith("factory")) / 3.6
    result = run("demand", CONSUMERS=table, REPORT_DOCX=tmp_path / "note.docx")
    assert result["PEAK_LS"] == approx(expected_ls, abs=0.005)
    both = points(((0, 0), {"hot_1": 100, "cold_1": 100, "hot_share": 0.7}))
    assert "hot_share" in refusal("demand", CONSUMERS=both)
    assert "QUARTERS" in refusal("demand")


def test_a_dead_end_line_alone(tmp_path):
    given, book = PROBLEMS["dead_end_line"], Workbook(tmp_path, is_example=False)
    book.set(TEXTBOOK="practicum", STOREYS=2).book["Nodes"].delete_rows(3)
    for node, draw_ls in enumerate(given["node_ls"], 1):
        book.add("Nodes", [node, 50, "source" if node == 1 else None, None, draw_ls])
    for node, pipe in enumerate(zip(given["length_m"], given["dn_mm"], strict=True), 1):
        book.add("Pipes", [node, node + 1, *pipe])
    head_m = book.run()["SOURCE_HEAD_M"]
    assert head_m == approx(50 + 14 + given["computed_total_loss_m"], abs=0.001)


def test_a_sewer_from_one_table_of_reaches(tmp_path):
    table = tmp_path / "sewer.csv"
    text = (
        "Ділянка;Довжина, м;Площа, га;Позначка землі на початку, м;Позначка землі в кінці, м;"
        "Зосереджена витрата, л/с\n1-2;200;6;105;104;\n2-3;250;2;104;103,2;12\n"
    )
    table.write_text(text, "utf-8")
    result = run("designsewer", PIPES=table, TEXTBOOK=PRACTICUM)
    mean_ls = 8 * 250 * 200 / 86400 * 1.05
    assert (result["MEAN_LS"], result["PEAK_LS"]) == approx((mean_ls, 2.5 * mean_ls + 12))
    assert [result.nodes[name]["elev_m"] for name in "123"] == [105, 104, 103.2]
    table.write_text(text.replace("250;2;104", "250;2;140"), "utf-8")
    assert "node 2 two values" in refusal("designsewer", PIPES=table)


def by_hand():
    """The worked example as a student would do it, sharing nothing with the product."""
    lengths = dict(zip(BOOK["pipes"], BOOK["allocation"]["length_m"], strict=True))
    factory_ls = (32.91 + 58.93 + 25) / 3.6
    unit_ls = (314.38 - factory_ls) / sum(lengths.values())
    path = {name: round(unit_ls * length, 2) for name, length in lengths.items()}
    draws = {
        node: round(sum(one for name, one in path.items() if node in name) / 2, 2)
        for node in "123456"
    }
    draws["4"] += factory_ls
    return path, draws


def flows_with(draws, first=90.0, second=33.0):
    flows = {"1-2": first, "2-3": first - draws["2"], "3-4": second, "5-4": draws["4"] - second}
    flows["6-3"] = second + draws["3"] - flows["2-3"]
    flows["6-5"] = flows["5-4"] + draws["5"]
    return flows | {"1-6": flows["6-3"] + flows["6-5"] + draws["6"]}


@pytest.fixture(scope="module")
def design(tmp_path_factory):
    return Workbook(tmp_path_factory.mktemp("example")).run()


def checked(design, folder, pipes=None, nodes=None):
    given = {}
    for name, columns in (("MY_PIPES", pipes), ("MY_NODES", nodes)):
        if columns:
            ids = next(iter(columns.values()))
            body = [[one, *(str(own[one]) for own in columns.values())] for one in ids]
            given[name] = folder / f"{name}.csv"
            given[name].write_text("\n".join(map(";".join, [["id", *columns], *body])))
    result = run("checkwork", **design.network, **given)
    slips = rows(result["OUTPUT_SLIPS"])
    assert result["AGREES"] == (not slips)
    return [(one["figure"].split(",")[0], one["feature"], one["why"]) for one in slips]


def test_a_right_calculation_agrees(design, tmp_path):
    path, draws = by_hand()
    flows = flows_with(draws, design.pipes["1-2"]["flow_ls"] + 0.2, design.pipes["3-4"]["flow_ls"])
    losses = {name: round(1.02 * one["loss_m"], 2) for name, one in design.pipes.items()}
    heads = {name: round(one["head_m"], 1) for name, one in design.nodes.items()}
    pipes = {"path_ls": path, "flow_ls": flows, "loss_m": losses}
    assert checked(design, tmp_path, pipes, {"demand_ls": draws, "head_m": heads}) == []


def test_an_id_that_a_spreadsheet_wrote_with_a_point_is_known(design, tmp_path):
    heads = {f"{name}.0": round(one["head_m"], 1) for name, one in design.nodes.items()}
    assert checked(design, tmp_path, None, {"head_m": heads}) == []


def test_the_first_slip_is_named_with_its_cause(design, tmp_path):
    path, draws = by_hand()
    heads = {name: one["head_m"] for name, one in design.nodes.items()}
    spread = {name: one * 314.38 / sum(path.values()) for name, one in path.items()}
    unhalved = {name: 2 * one - 32.46 * (name == "4") for name, one in draws.items()}
    for pipes, nodes, expected in (
        ({"path_ls": spread}, None, ("Path draw", "1-2", "taken off")),
        (None, {"demand_ls": unhalved}, ("Node draw", "1", "half of each")),
        (None, {"demand_ls": draws | {"4": 38.91}}, ("Node draw", "4", "concentrated")),
        (None, {"demand_ls": draws | {"3": 37.78}}, ("Node draw", "3", "pipe 6-3")),
        ({"flow_ls": flows_with(draws) | {"1-2": 95}}, None, ("Flow left at the node", "2", "")),
        ({"flow_ls": flows_with(draws, 110)}, None, ("Misclosure", "loop 1", "do not close")),
        ({"loss_m": {"1-2": 63.2}}, None, ("Head loss", "1-2", "decimal")),
        (None, {"head_m": heads | {"2": 168.0}}, ("Piezometric head", "2", "falls")),
        (None, {"head_m": {n: m + 0.4 for n, m in heads.items()}}, ("Piezometric head", "4", "")),
        (
            None,
            {"head_m": {n: m - 4 for n, m in heads.items()}},
            ("Piezometric head", "4", "30.00"),
        ),
    ):
        figure, feature, why = checked(design, tmp_path, pipes, nodes)[0]
        assert (figure, feature) == expected[:2] and expected[2] in why


def test_own_figures_in_the_workbook_are_checked_and_stay_out_of_the_note(tmp_path):
    book = Workbook(tmp_path).add("My nodes", [4, 38.91])
    result = book.run()
    assert result["AGREES"] == 0 and "32.46 l/s is left out" in result["SUMMARY"]
    assert not result.codes
    assert "no such pipe or node" in refusal("coursework", **book.add("My nodes", [9, 1]).given)

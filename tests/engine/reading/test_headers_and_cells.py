"""Headers and cells as people write them."""

import csv

import openpyxl
import pytest
from pytest import approx
from user_tables import one_pipe

from support import (
    Watcher,
    along,
    box,
    chain,
    column,
    edit,
    polygons,
    refusal,
    run,
    sant_boi,
)
from vodohin.engine.base.cells import as_number, comma_in
from vodohin.engine.base.text_files import decoded
from vodohin.engine.columns import Consumers, Nodes, Pipes, Quarters, SewerNodes, SewerPipes
from vodohin.engine.norms.materials import MATERIAL_SPELLINGS
from vodohin.engine.reading import features
from vodohin.engine.reading.attributes import ends_in
from vodohin.engine.reading.designations import designation_in
from vodohin.engine.reading.formula_cells import guarded, unguarded
from vodohin.engine.reading.places import wanted_for

NODES = "id,kind,elev_set,demand_ls\n1,source,100,0\n2,,101,5\n3,,102,10\n"


def files(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return {name: folder / f"{name}.csv" for name in texts}


@pytest.mark.parametrize(
    ("table", "header", "name", "factor"),
    [
        (Pipes, "Довжина, км", "length_set", 1000),
        (Pipes, "Довжина ділянки l, м", "length_set", 1),
        (Pipes, "Длина участка (м)", "length_set", 1),
        (Pipes, "Length [ft]", "length_set", 0.3048),
        (Pipes, "length_km", "length_set", 1000),
        (Pipes, "Дiаметр труби, мм", "dn_mm", 1),  # with a Latin i
        (Pipes, "Ду", "dn_mm", 1),
        (Pipes, "Diameter (in)", "dn_mm", 25.4),
        (Pipes, "d, м", "dn_mm", 1000),
        (Pipes, "Внутрішній діаметр, мм", "inner_mm", 1),
        (Pipes, "Материал труб", "material", 1),
        (Pipes, "Початковий вузол", "from_node", 1),
        (Pipes, "Конец участка", "to_node", 1),
        (Pipes, "№№ ділянок", "id", 1),
        (Nodes, "№ вузла", "id", 1),
        (Nodes, "Q, м³/год", "demand_ls", 1 / 3.6),
        (Nodes, "Узловой расход, л/с", "demand_ls", 1),
        (Nodes, "Витрата,\nм3/добу", "demand_ls", 1 / 86.4),
        (Nodes, "Зосереджена витрата, л/с", "conc_ls", 1),
        (Nodes, "Отметка земли, м", "elev_set", 1),
        (Nodes, "GroundLevel", "elev_set", 1),
        (Nodes, "Етажність", "storeys", 1),
        (Quarters, "Площа кварталу F, га", "area_ha", 1),
        (Quarters, "Площадь, м2", "area_ha", 1e-4),
        (Quarters, "Населення, тис. осіб", "people", 1000),
        (Quarters, "Кількість мешканців", "people", 1),
        (Quarters, "Плотность, чел/га", "density", 1),
        (Quarters, "Норма водоспоживання, л/добу на особу", "norm_l", 1),
        (Consumers, "Витрата, м³/добу", "day_m3", 1),
        (Consumers, "Витрата, м³/год", "conc_ls", 1 / 3.6),
        (Consumers, "Гарячі цехи, 2 зміна", "hot_2", 1),
        (SewerPipes, "Відмітка лотка на початку, м", "inv_up_m", 1),
        (SewerPipes, "Площа стоку, га", "area_ha", 1),
        (SewerNodes, "Зосереджена витрата, л/с", "peak_ls", 1),
    ],
)
def test_a_header_is_understood(table, header, name, factor):
    found = wanted_for(table, {}).columns_in([header])
    assert {key: one.factor for key, one in found.items()} == {name: approx(factor)}


@pytest.mark.parametrize(
    "header", ["Витрата, цебер", "Витрата, м", "Позначка лотка", "Напір, м", "Витрата пожежна"]
)
def test_a_doubtful_header_is_named_and_not_read(header):
    result = run("preparenetwork", PIPES=chain(0, 100), NODES=along(0, 100, **{header: 7}))
    assert {
        one["demand_ls"] or one["elev_set"] or one["req_set"] for one in result.nodes.values()
    } == {None}
    assert f"'{header}'" in result.message("unread_column")


@pytest.mark.parametrize(
    ("cell", "material", "dn_mm", "inner_mm"),
    [
        ("Ø110", "", 110, None),
        ("Ду150", "", 150, None),
        ("DN 200", "", 200, None),
        ("d=160 мм", "", 160, None),
        ("110x6,6", "", 110, 96.8),
        ("Ø159х4.5", "", 159, 150),
        ('6"', "", 152.4, None),
        ("PVC110-PN16", "plastic", 110, None),
        ("PVC63-PN10", "plastic", 63, None),
        ("ПЕ100 SDR17 110", "plastic", 110, 97.06),
        ("Труба ПЭ 100 SDR 17 - 160х9,5 ГОСТ 18599-2001", "plastic", 160, 141),
        ("FD150", "cast_iron", 150, None),
        ("ст. 100", "steel", 100, None),
        ("а/ц Ø200", "asbestos_cement", 200, None),
    ],
)
def test_a_pipes_designation(cell, material, dn_mm, inner_mm):
    found = designation_in(cell, MATERIAL_SPELLINGS, True)
    assert found == (material, approx(dn_mm), approx(inner_mm or float("nan"), nan_ok=True))


@pytest.mark.parametrize("cell", ["2x300", "600x400", "CC040", "PP020", "110/160", "gold 110"])
def test_a_doubtful_designation_is_refused(cell):
    assert f"'{cell}'" in refusal("balance", **one_pipe(dn_mm=cell))


@pytest.mark.parametrize(
    ("word", "material"),
    [
        *((one, "plastic") for one in ("PE100", "ПЕ 80", "ПНД", "нПВХ", "поліетиленові")),
        *((one, "cast_iron") for one in ("ВЧШГ", "чугун", "Ductile iron")),
        *(("а/ц", "asbestos_cement"), ("ст.", "steel"), ("з/б", "concrete_pressed")),
    ],
)
def test_the_usual_names_of_materials(word, material):
    (pipe,) = run("balance", **one_pipe(dn_mm=200, material=word)).pipes.values()
    assert (pipe["material"], pipe["dn_mm"]) == (material, 200)


def test_a_wall_gives_the_bore_through_a_rerun():
    first = run("balance", **one_pipe(dn_mm="ст 159x4,5"))
    for result in (first, run("balance", **first.network)):
        (pipe,) = result.pipes.values()
        assert (pipe["material"], pipe["dn_mm"], pipe["inner_mm"]) == ("steel", 159, 150)


def test_the_users_own_codes():
    given = one_pipe(dn_mm="A", material="7")
    assert "{7: cast_iron}" in refusal("balance", **given)
    codes = "pipes.material={7: сталь, 8: plastic}; pipes.dn_mm=dn_mm {a: 159x4,5, b: 200}"
    (pipe,) = run("balance", **given, COLUMNS=codes).pipes.values()
    assert (pipe["material"], pipe["inner_mm"]) == ("steel", 150)
    assert "codes" in refusal("balance", **given, COLUMNS="pipes.material={7 steel}")


@pytest.mark.parametrize("name", ["dn_mm", "material"])
def test_sant_bois_catalogue_names(name):
    pipes = {"PIPES": sant_boi()["PIPES"]}
    assert "'arccat_id'" in "".join(column(run("preparenetwork", **pipes).findings, "message"))
    result = run("preparenetwork", **pipes, COLUMNS=f"pipes.{name}=arccat_id")
    found = {one["arccat_id"]: (one["material"], one["dn_mm"]) for one in result.pipes.values()}
    assert found["PVC63-PN10"] == ("plastic", 63) and found["PEHD110-PN16"] == ("plastic", 110)
    assert found["FC160-PN10"] == ("asbestos_cement", 160) and found["FD200"] == ("cast_iron", 200)
    assert found["VIRTUAL"] == (None, None) and result.codes["ignored_value"] == 5


@pytest.mark.parametrize(
    ("others", "value"), [(["40,5"], 1.25), (["0,125"], 1.25), (["1,250.5"], 1250), ([], None)]
)
def test_other_cells_settle_a_comma(others, value):
    comma = comma_in(["1,250", *others, "вул. 1, буд. 2"])
    assert (as_number("1,250", comma) if comma else None) == value


@pytest.mark.parametrize(
    ("section", "ends"),
    [
        ("1-2", "1 2"),
        ("НС – 1", "НС 1"),
        ("К-1-К-2", "К-1 К-2"),
        ("ВК-1 - 2", "ВК-1 2"),
        ("1-2-3", ""),
    ],
)
def test_a_section_names_its_ends(section, ends):
    assert " ".join(ends_in(section)).strip() == ends


@pytest.mark.parametrize(
    "table",
    [
        "Ділянка;Довжина, км;Ø\n1-2;0,5;160\n2-3;0,4;110\nРазом;0,9;\n",
        "Таблиця 2\nДілянка;Довжина;Діаметр\n;км;мм\n1;2;3\nКільце I;;\n1-2;0,5;160\n2–3;0,4;110\n",
        "Вузли;;Довжина, м;Ду\nпочаток;кінець;;\n1;2;500;160\n2;3;400 м;110\n",
        "from_node,to_node,length_set,dn_mm\n-,-,m,mm\n1,2,500,160\n2,3,400,110\n",
        "From\tTo\tLength (km)\tDiameter (m)\n1\t2\t0.5\t0.16\n2\t3\t0.4\t0.11\n",
    ],
)
def test_a_table_as_it_is_laid_out(table, tmp_path):
    pipes = run("balance", **files(tmp_path, PIPES=table, NODES=NODES)).pipes.values()
    found = sorted((one["length_m"], one["dn_mm"], one["flow_ls"]) for one in pipes)
    assert found == [approx((400, 110, 10)), approx((500, 160, 15))]


def test_a_dash_is_no_draw_and_no_height():
    nodes = along(0, 100, demand_ls=["-", "5"], elev_set=["100", "—"], storeys="-")
    first, last = sorted(
        run("preparenetwork", PIPES=chain(0, 100), NODES=nodes).nodes.values(),
        key=lambda one: one["shape"].x,
    )
    assert (first["demand_ls"], last["elev_set"], last["storeys"]) == (0, None, None)
    quarters = polygons(
        (box(0, 0, 100, 100), {"people": "-", "density": "300"}),
        (box(200, 0, 300, 100), {"people": "-", "density": "-"}),
    )
    assert run("quarters", QUARTERS=quarters)["PEOPLE"] == approx(300, abs=0.01)


def test_a_layers_headers_and_units():
    pipes = chain(0, 480, **{"Довжина, км": 0.5, "Діаметр": "Ø160"})
    nodes = along(
        0, 480, **{"№ вузла": ["A", "B"], "Тип": ["джерело", "ПГ"], "Q, м³/год": [None, 36]}
    )
    log = Watcher()
    result = run("balance", log, PIPES=pipes, NODES=nodes)
    pipe = result.pipes["A-B"]
    assert (pipe["length_m"], pipe["dn_mm"], pipe["flow_ls"]) == approx((500, 160, 10))
    assert "demand_ls from 'Q, м³/год' (m³/h)" in log.textLog()
    assert "pipes.material = plastic in 1 row" in log.textLog()
    edit(result["OUTPUT_NODES"], "B", **{"Q, м³/год": 72})
    assert "comes first" in run("balance", **result.network).message("unread_column")


def test_our_own_name_comes_first():
    result = run("balance", **one_pipe(dn_mm=160, diameter=200))
    assert column(result.pipes, "dn_mm") == [160] and "200" in result.message("unread_column")


@pytest.mark.parametrize(
    "values",
    [
        {"diameter": 12},
        {"diameter": 0.2},
        {"diameter": "large"},
        {"type": "pump"},
        {"матеріал": "золото"},
    ],
)
def test_a_column_that_only_passed_through_is_never_a_refusal(values):
    result = run("designwater", **one_pipe(**values))
    assert result["PASSES"] is not None
    assert values == {"diameter": "large"} or result.codes["unread_column"] == 1


def test_a_gis_length_is_not_a_stated_one():
    assert "unread_column" not in run("preparenetwork", PIPES=chain(0, 100, length=328.1)).codes
    result = run("preparenetwork", PIPES=chain(0, 100, length=250))
    assert column(result.pipes, "length_m") == approx([100]) and result.codes["unread_column"]


def test_a_workbook_with_two_variants(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    for title, length_m in (("Варіант 1", 500), ("Варіант 2", 700)):
        sheet = book.create_sheet(title)
        for row in (["Ділянка", "L, м", "d"], ["1-2", length_m, 160], ["2-3", 400, 110]):
            sheet.append(row)
    book.save(path)
    nodes = files(tmp_path, NODES=NODES)
    assert "Варіант 1, Варіант 2" in refusal("balance", PIPES=path, **nodes)
    assert (
        run("balance", PIPES=f"{path}|layername=Варіант 2", **nodes).pipes["1-2"]["length_m"] == 700
    )
    book["Варіант 1"]["B2"] = "=250*2"
    book.save(path)
    assert "never computed" in refusal("balance", PIPES=path, **nodes)


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-2+3", "@x", "'=1", "''+1a", "-5", "'a", "-", "a=b"]
)
def test_guarded_text_reads_back_the_same(text):
    assert unguarded(guarded(text)) == text
    assert guarded(text)[0] not in "=+@" and guarded("-5") == "-5"


def test_a_name_is_no_formula_in_a_csv_file(tmp_path):
    nodes = along(0, 100, id=["=1+1", "@b"], kind=["source", None], demand_ls=[0, 5], note="=A1")
    written = {f"OUTPUT_{name}": tmp_path / f"{name}.csv" for name in ("PIPES", "NODES")}
    first = run("balance", PIPES=chain(0, 100, dn_mm=110), NODES=nodes, **written)
    for path in written.values():
        cells = [cell for row in csv.reader(path.read_text("utf-8").splitlines()) for cell in row]
        assert "'=1+1" in cells and not [one for one in cells if one.startswith(("=", "@"))]
    again = run("balance", **first.network).nodes
    assert again.keys() == {"=1+1", "@b"} and again["@b"]["note"] == "=A1"


def test_too_long_a_table_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(features, "MOST_OF_OTHERS", 100)
    path = tmp_path / "pipes.csv"
    path.write_text("from,to,length\n" + "1,2,3\n" * 500)
    monkeypatch.setattr(type(path), "read_bytes", None)
    assert "over 100 rows" in refusal("preparenetwork", PIPES=path)


@pytest.mark.parametrize("total", ["Загалом", "По місту", "ΣF =", "", "Обидва"])
def test_a_total_is_no_quarter(total, tmp_path):
    table = f"№ кварталу;Площа, га;Щільність\n1;10;300\n2;20;300\n{total};30;\n"
    assert run("quarters", **files(tmp_path, QUARTERS=table))["PEOPLE"] == 9000


@pytest.mark.parametrize("header", ["N, чол.", "P, чел/га"])
def test_a_symbol_is_known_by_its_unit(header, tmp_path):
    table = f"№;F, га;{header};qж, л/сут·чел\n1;1;300;200\n"
    (quarter,) = (
        run("quarters", **files(tmp_path, QUARTERS=table)).by_id("OUTPUT_QUARTERS").values()
    )
    assert (quarter["people"], quarter["norm_l"]) == (300, 200)


def test_a_tables_unread_figures_are_named(tmp_path):
    pipes = (
        "Ділянка;Фактична довжина, м;Розрахункова довжина, м;Ду\n1-2;400;800;160\n2-3;500;0;110\n"
    )
    result = run("balance", **files(tmp_path, PIPES=pipes, NODES=NODES))
    assert "'Розрахункова довжина, м'" in result.message("unread_column")


def test_a_factorys_process_water(tmp_path):
    table = "Назва;Випуск продукції, т/добу;Норма води на одиницю продукції, м3/т\nЗавод;96;9\n"
    town = files(tmp_path, CONSUMERS=table, QUARTERS="id,people\n1,100\n")
    factory_ls = (
        run("demand", **town)["PEAK_LS"] - run("demand", QUARTERS=town["QUARTERS"])["PEAK_LS"]
    )
    assert factory_ls == approx(96 * 9 / 86.4)


def test_a_point_between_thousands_is_not_taken_for_decimals(tmp_path):
    table = "id;area_ha;people\n1;10,5;3.000\n"
    assert "'3.000'" in refusal("quarters", **files(tmp_path, QUARTERS=table))


def test_slips_in_a_table_of_a_ring(tmp_path):
    pipes = "Ділянка;L, м\n1-2;400\n2-3;50000\n3-4;450\n1-4;600\n"
    nodes = "Вузол;Тип;Z, м\n1;НС-2;100\n2;;12,4\n3;;101\n4;;102\n"
    result = run("preparenetwork", **files(tmp_path, PIPES=pipes, NODES=nodes))
    assert "50000 m" in result.message("length_differs")
    result = run(
        "preparenetwork", **files(tmp_path, PIPES=pipes.replace("50000", "500"), NODES=nodes)
    )
    assert "12.4 m" in result.message("odd_height")
    dates = pipes.replace("1-2", "01.фев").replace("2-3", "02.мар")
    assert "not a date" in refusal("preparenetwork", **files(tmp_path, PIPES=dates, NODES=nodes))


def test_a_registers_shut_pipe():
    pipes = chain(
        0, 100, 200, **{"Стан": ["добрий", "відключена"], "Dзовн, мм": 160, "Мат-л": "чуг"}
    )
    found = run("preparenetwork", PIPES=pipes).pipes.values()
    assert {(one["status"], one["dn_mm"], one["material"]) for one in found} == {
        (None, 160, "cast_iron"),
        ("closed", 160, "cast_iron"),
    }


def test_a_stray_byte_does_not_turn_utf_8_into_a_code_page():
    assert decoded("Північ;Центр".encode() + b"\xeb")[0].startswith("Північ;Центр")

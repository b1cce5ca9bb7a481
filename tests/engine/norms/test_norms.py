"""The norm as one object, and a user's own file in its place."""

import openpyxl
import pytest
from notes import Written

from support import COURSE, ROOT, along, assert_same, chain, column, refusal, rows, run
from vodohin.engine.norms.figures import FIGURES
from vodohin.engine.norms.in_force import BUILT_IN, BUILT_IN_FILE
from vodohin.engine.norms.norm import Standing
from vodohin.engine.norms.tables import TABLES

OFFICE = """\
[figures]
first_storey_m, 14, Office rule 7
per_storey_m, 3.5

[fire_flow]
source, Fire code 2026
up_to_thousand_people, fires, ls_up_to_2_storeys, ls_3_storeys_and_more
2000, 1, 22, 42

[sewer_limits]
source, Sewer code 2026
dn_mm, max_fill, min_v_ms, min_slope, min_slope_if_justified
200, 0.6, 0.7, 0.011,
300, 0.7, 0.8, 0.004,
"""


def norms(folder, text=OFFICE, name="office.csv"):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def used(note):
    return {row["Table or figure"]: row for row in note.sheet("Norms used")}


def flat_sewer():
    return {
        "PIPES": chain(0, 30),
        "NODES": along(0, 30, elev_set=100, peak_ls=[2, None], kind=[None, "outfall"]),
    }


def test_every_part_has_a_source_and_a_standing():
    assert BUILT_IN.parts.keys() == {*FIGURES, *TABLES}
    for name, part in BUILT_IN.parts.items():
        assert part.source and part.standing is not Standing.YOURS, name
        assert (part.standing is Standing.OURS) == (part.source == "Vodohin"), name


def test_every_part_is_used():
    code = "".join(
        path.read_text("utf-8")
        for path in (ROOT / "engine").rglob("*.py")
        if path.name not in ("figures.py", "tables.py", "table_checks.py")
    )
    assert [one for one in FIGURES if f".{one}" not in code and f'"{one}"' not in code] == []
    assert [one for one in TABLES if f'"{one}"' not in code] == []


def test_a_fire_flow_and_a_required_head(tmp_path):
    given = COURSE | {"CONSUMERS": None, "HEADS_AT_HOMES": False}
    note = Written(tmp_path, **given, NORMS=norms(tmp_path), STOREYS=5)
    assert note.result["FIRE_LS"] == 42
    served = [one for one in note.result.nodes.values() if one["storeys"]]
    assert {one["req_m"] for one in served} == {14 + 3.5 * 4}
    reserve_m = max(filter(None, column(note.result.nodes, "reserve_m")), default=0)
    assert min(column(served, "free_m")) == pytest.approx(28 + reserve_m)
    assert "1 fire of 42 l/s" in note.text and "42 l/s at" in note.result.line("Fire")
    assert used(note)["Fires in a town"]["Comes from"] == "Fire code 2026 (from your file)"
    assert note.sheet("Fires in a town: Fire code 2026")[0]["ls_3_storeys_and_more"] == 42
    settings = {row["Parameter"]: row for row in note.sheet("Settings used")}
    assert settings["FIRST_STOREY_M"]["Value"] == 14
    assert settings["FIRST_STOREY_M"]["Comes from"] == "Office rule 7 (from your file)"
    assert settings["PER_STOREY_M"]["Comes from"] == "office.csv (from your file)"
    assert settings["MAX_FREE_M"]["Comes from"].startswith("The textbooks on water supply")


def test_a_sewers_least_slope(tmp_path):
    (usual,) = run("designsewer", **flat_sewer()).pipes.values()
    assert usual["slope"] == pytest.approx({150: 0.008, 200: 0.007}[usual["dn_mm"]])
    note = Written(tmp_path, "designsewer", **flat_sewer(), NORMS=norms(tmp_path))
    (pipe,) = note.result.pipes.values()
    assert (pipe["dn_mm"], pipe["slope"]) == (200, pytest.approx(0.011))
    title = "Limits of fill, velocity and slope"
    assert used(note)[title]["Comes from"] == "Sewer code 2026 (from your file)"
    assert note.sheet(f"{title}: Sewer code 2026")[0]["min_slope"] == 0.011


def test_the_complete_file_changes_nothing():
    plain, copied = (run("designwater", **COURSE, NORMS=one) for one in (None, BUILT_IN_FILE))
    for layer in ("OUTPUT_PIPES", "OUTPUT_NODES"):
        assert_same(rows(plain[layer]), rows(copied[layer]), skip=())


def test_an_edited_copy_does_not_credit_the_textbooks_with_the_new_value(tmp_path):
    text = BUILT_IN_FILE.read_text("utf-8").replace(
        "\ncross_misclosure_m,0.5,", "\ncross_misclosure_m,0.2,"
    )
    note = Written(tmp_path, **COURSE, NORMS=norms(tmp_path, text))
    row = used(note)["Misclosure accepted by Lobachev-Cross, m"]
    assert (row["Value"], row["Comes from"]) == (0.2, "office.csv (from your file)")


def test_the_norm_stays_with_the_network_until_it_is_forgotten(tmp_path):
    path = norms(tmp_path)
    own, plain = run("designwater", **COURSE, NORMS=path), run("designwater", **COURSE)
    path.unlink()
    assert own["SOURCE_HEAD_M"] != pytest.approx(plain["SOURCE_HEAD_M"], abs=0.1)
    for step in ("designwater", "piezometry"):
        assert run(step, **own.network)["SOURCE_HEAD_M"] == pytest.approx(own["SOURCE_HEAD_M"])
    forgot = run("designwater", **own.network, FORGET="NORMS")
    assert_same(rows(forgot["OUTPUT_PIPES"]), rows(plain["OUTPUT_PIPES"]))
    assert forgot["SOURCE_HEAD_M"] == pytest.approx(plain["SOURCE_HEAD_M"])


def test_a_norm_given_late_ends_as_one_given_early(tmp_path):
    path = norms(tmp_path, OFFICE + "[figures]\nnorm, 180\nk_day, 1.1\n")
    early = run("designwater", **COURSE, NORMS=path)
    late = run("designwater", **run("designwater", **COURSE).network, NORMS=path)
    for name in ("PEAK_LS", "FIRE_LS", "SOURCE_HEAD_M"):
        assert late[name] == pytest.approx(early[name])


def test_a_step_that_cannot_apply_a_part_says_so(tmp_path):
    design, path = run("designwater", **COURSE), norms(tmp_path, "[figures]\nk_day, 1.1\n")
    assert "k_day" in run("piezometry", **design.network, NORMS=path).message("setting_held")


def test_a_setting_comes_before_the_norm_and_says_so(tmp_path):
    result = run("designwater", **COURSE, NORMS=norms(tmp_path), FIRST_STOREY_M=10, STOREYS=1)
    assert any("NORMS gives 14" in one["message"] for one in result.findings)
    assert 14 not in column(result.nodes, "req_m")


@pytest.mark.parametrize(
    "data",
    [
        "[figures]\r\nname;value\r\nyard_slope;0,01\r\nmin_cover_m;2,5\r\n".encode("cp1251"),
        "[Figures]\t\nmin_cover_m\t2.5\tнаказ №3\n".encode("utf-16"),
        '\ufeff# a "remark\n\n[figures],,\n min_cover_m , 2.5 ,\n,,\n'.encode(),
        None,
    ],
)
def test_a_file_as_an_office_saves_it(data, tmp_path):
    path = tmp_path / ("norms.csv" if data else "norms.xlsx")
    if data:
        path.write_bytes(data)
    else:
        book = openpyxl.Workbook()
        for row in (["[figures]"], ["min_cover_m", 2.5]):
            book.active.append(row)
        book.save(path)
    (pipe,) = run("designsewer", **flat_sewer(), NORMS=path).pipes.values()
    assert pipe["dep_up_m"] == pytest.approx(2.5 + pipe["dn_mm"] / 1000)


FIRES = "[fire_flow]\nup_to_thousand_people,fires,ls_up_to_2_storeys,ls_3_storeys_and_more\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("fire_h,3\n", 1, "before any section"),
        ("[figures]\n\nfire_hr,3\n", 3, "perhaps 'fire_h'"),
        ("[figures]\nfire_h,three\n", 2, "fire_h must be a number from"),
        ("[figures]\nfire_h,-1\n", 2, "fire_h must be a number from"),
        ("[figures]\nfire_h,\n", 2, "fire_h must be a number from"),
        ("[figures]\nfire_h,2,5\n", 2, "decimal point"),
        ("[figures]\nfire_h,2\n# again\nfire_h,4\n", 4, "repeats line 2"),
        ("[figures]\nname,value,unit\nfire_free_m,1,bar\n", 3, "must stay 'm'"),
        ("[fires]\n", 1, "perhaps"),
        ("[fire_flow]\npeople,fires\n5,1\n", 2, "the header must be"),
        (FIRES, 1, "at least 1 row."),
        (FIRES + "10,1,10,15\n5,1,10,10\n", 4, "must rise"),
        (FIRES + "10,1.5,10,15\n", 3, "whole number"),
        (FIRES + "10,1,10,15,20\n", 3, "more cells"),
        ("[pipes]\nmaterial,dn_mm,inner_mm\nplastic,110,0.097\n", 3, "inner_mm"),
    ],
)
def test_a_bad_file_is_refused_by_its_line(text, line, cause, tmp_path):
    message = refusal("designsewer", **flat_sewer(), NORMS=norms(tmp_path, text))
    assert f"office.csv, line {line} " in message and cause in message


def test_an_absent_or_empty_file_is_refused(tmp_path):
    assert "cannot be read" in refusal("designsewer", **flat_sewer(), NORMS=tmp_path / "no.csv")
    assert "no figure" in refusal("designsewer", **flat_sewer(), NORMS=norms(tmp_path, "# \n"))


def test_a_town_beyond_the_fire_table_is_refused(tmp_path):
    path = norms(tmp_path, FIRES + "5,1,10,10\n10,1,10,15\n")
    assert "ends at 10000" in refusal("designwater", **COURSE, NORMS=path)
    path = norms(tmp_path, FIRES + "5000,1,10,10\n25000,1,10,15\n")
    assert "in thousands" in refusal("designwater", **COURSE, NORMS=path)


def test_a_factorys_fires_are_not_said_to_change_where_they_cannot(example_design, tmp_path):
    path = norms(tmp_path, "[figures]\ntwo_fires_over_ha, 5\n")
    held = run("checkfire", **example_design.network, NORMS=path).message("setting_held")
    assert "two_fires_over_ha" in held


def test_a_station_with_too_small_a_main_fails(tmp_path):
    nodes = along(0, 40, 80, elev_set=100, peak_ls=[60, None, None], kind=[None, "lift", "outfall"])
    sewer = {"PIPES": chain(0, 40, 80, pressure=0), "NODES": nodes}
    assert run("designsewer", **sewer)["PASSES"] == 1
    small = run("designsewer", **sewer, NORMS=norms(tmp_path, "[main_sizes]\ndn_mm\n90\n110\n"))
    assert small["PASSES"] == 0 and "6.31 m/s" in small.message("too_fast")


def test_the_full_note_lists_what_later_steps_took_from_the_norm(example_design, tmp_path):
    path = norms(tmp_path, "[figures]\nusual_conduits, 3\n")
    (prices := tmp_path / "prices.csv").write_text("item,price\nenergy,1.1\n")
    step = run("pumps", **example_design.network, CONDUIT_M=800, NORMS=path)
    note = Written(tmp_path, "report", **run("energy", **step.network, PRICES=prices).network)
    settings = {row["Parameter"]: row["Value"] for row in note.sheet("Settings used")}
    assert (settings["CONDUITS"], settings["PRICE_KWH"]) == (3, 1.1)


def test_your_source_stands_beside_a_value_that_you_confirm(tmp_path):
    path = tmp_path / "polish.csv"
    path.write_bytes("[figures]\nfire_free_m;10;Rozporządzenie, załącznik\n".encode("cp1250"))
    assert "Rozporządzenie, załącznik" in Written(tmp_path, **COURSE, NORMS=path).text

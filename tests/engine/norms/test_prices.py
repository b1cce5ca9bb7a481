"""One price list for both networks."""

import csv

import pytest
from pytest import approx

from support import PEAK_ALONE, ROOT, along, chain, refusal, run


def water(**more):
    nodes = along(0, 1000, elev_set=100, head_set=[140, None], demand_ls=[None, 5])
    pipes = chain(0, 1000, dn_mm=225, locked=1)
    return run("designwater", PIPES=pipes, NODES=nodes, **PEAK_ALONE, **more)


def sewer(**more):
    nodes = along(0, 300, elev_set=[101, 100], conc_ls=[8, None], kind=[None, "outfall"])
    return run("designsewer", PIPES=chain(0, 300), NODES=nodes, **more)


def listed(folder, times=1, without=()):
    with (ROOT / "engine/norms/prices.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["item"] not in without]
    with (path := folder / "prices.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | {"price": times * float(row["price"])} for row in rows)
    return path


def test_a_metre_of_main_is_worth_some_hundred_kwh():
    assert 200 < water()["WHOLE_COST"] / 1000 / 0.21 < 500


def test_another_currency_changes_the_costs_and_nothing_else(tmp_path):
    prices = listed(tmp_path, 48)
    assert water(PRICES=prices)["WHOLE_COST"] == approx(48 * water()["WHOLE_COST"])
    theirs, ours = sewer(PRICES=prices), sewer()
    assert (theirs["COST"], theirs["DIG_M3"]) == approx((48 * ours["COST"], ours["DIG_M3"]))
    assert run("designsewer", **theirs.network)["COST"] == approx(theirs["COST"])
    assert run("designsewer", **theirs.network, FORGET="PRICES")["COST"] == approx(ours["COST"])


def test_an_unpriced_item_is_reported_and_is_not_free(tmp_path):
    result = sewer(PRICES=listed(tmp_path, 48, without=["manhole"]))
    assert "manhole" in result.message("unpriced")
    assert result["COST"] == approx(48 * sewer()["COST"], rel=1e-3)


def test_points_mark_thousands_where_the_file_shows_that(tmp_path):
    costs = []
    for name, digging, manhole in (("a", "1200", "7250,5"), ("b", "1.200", "7.250,5")):
        (path := tmp_path / f"{name}.csv").write_text(
            f"item;price\ndigging;{digging}\nmanhole;{manhole}"
        )
        costs.append(sewer(PRICES=path)["COST"])
    assert costs[0] == costs[1]


def test_the_released_formula_keeps_its_meaning():
    result = water(PIPE_PRICE=53)
    (pipe,) = result.pipes.values()
    assert result["WHOLE_COST"] == approx(1000 * 53 * (pipe["inner_mm"] / 1000) ** 1.6, rel=1e-6)


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ("hovercraft,,,5", "the item is none of"),
        ("valve,,,5", "needs its size"),
        ("sewer_pipe,,200,19800,km", "the unit must be"),
        ("energy,,,-1", "one plain number"),
        ("energy,,,1\nenergy,,,2", "another price"),
    ],
)
def test_a_bad_row_is_named(row, why, tmp_path):
    (path := tmp_path / "prices.csv").write_text(f"item,material,dn_mm,price,unit\n{row}\n")
    assert why in refusal("designwater", PIPES=chain(0, 9), SOURCES=along(0), PRICES=path)


def test_a_list_in_two_currencies_is_doubted(tmp_path):
    (path := tmp_path / "mixed.csv").write_text("item,price\nenergy,10\ndigging,25\n")
    assert "energy is 48 times as dear against digging" in sewer(PRICES=path).message(
        "prices_out_of_proportion"
    )
    assert "prices_out_of_proportion" not in sewer(PRICES=listed(tmp_path, 48)).codes

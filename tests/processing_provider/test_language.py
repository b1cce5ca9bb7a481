from qgis_host import qgis_process
from texts import all_texts

from support import EXAMPLE, lines, points, refusal, run
from vodohin.engine.base.language import UKRAINIAN, translations


def test_every_text_is_translated_and_nothing_else_is():
    assert set(all_texts()) - {"Vodohin"} ^ set(translations(UKRAINIAN)) == set()


def test_messages_aliases_and_legends_follow_the_parameter():
    message = refusal(
        "balance",
        PIPES=lines(([(0, 0), (1, 1)], {"dn_mm": 50_000})),
        NODES=points((0, 0)),
        LANGUAGE=1,
    )
    assert message.startswith("Ділянка #1") and "число від 10 до 10000 мм" in message
    nodes = run("designwater", **EXAMPLE, LANGUAGE=1)["OUTPUT_NODES"]
    assert nodes.attributeAlias(nodes.fields().indexOf("free_m")) == "Вільний напір, м"
    assert "Диктуюча точка" in [item.label() for item in nodes.renderer().legendSymbolItems()]


def test_help_and_note_follow_qgis(tmp_path):
    ukrainian = {"LC_ALL": "uk_UA.UTF-8"}
    shown = qgis_process(tmp_path, "help", "vodohin:designwater", "--json", **ukrainian).stdout
    assert "Допуск прилипання" in shown and "Snapping" not in shown
    inputs = [f"{name}={value}" for name, value in EXAMPLE.items()]
    qgis_process(
        tmp_path,
        "run",
        "vodohin:designwater",
        "--",
        *inputs,
        f"REPORT={tmp_path}/n.html",
        **ukrainian,
    )
    assert '<html lang="uk">' in (tmp_path / "n.html").read_text("utf-8")

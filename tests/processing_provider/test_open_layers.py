"""A result's layers kept open for the dock, while they are edited."""

from qgis.core import QgsGeometry, QgsProject

from support import EXAMPLE, run
from vodohin.processing_provider.open_network import OpenLayers


def test_the_open_layers_follow_each_edit_as_a_run_would():
    design = run("designwater", **EXAMPLE)
    pipes, nodes = design["OUTPUT_PIPES"], design["OUTPUT_NODES"]
    opened = OpenLayers(pipes, nodes, QgsProject.instance())
    assert pipes.startEditing() and nodes.startEditing()

    def feature(layer, name):
        return next(layer.getFeatures(f"\"id\" = '{name}'"))

    def change(layer, name, column, value):
        row = feature(layer, name).id()
        layer.changeAttributeValue(row, layer.fields().indexOf(column), value)
        opened.change_cell(layer, row, column, value)

    def assert_as_a_run(openings):
        holds, (peak, source) = opened.lines()
        full = run("piezometry", **run("balance", **design.network).network)
        assert peak in full.line("Peak hour") and holds == (full.verdicts["Peak hour"] == "pass")
        assert source == f"Source 1: head {full['SOURCE_HEAD_M']:.2f} m"
        assert opened.openings == openings
        return holds

    assert assert_as_a_run(1)
    change(pipes, "2-3", "dn_mm", 160.0)
    change(nodes, "7", "conc_ls", 12.0)
    line = feature(pipes, "1-2").geometry()
    line.insertVertex(line.vertexAt(0).x() + 150, line.vertexAt(0).y() - 150, 1)
    pipes.changeGeometry(row := feature(pipes, "1-2").id(), QgsGeometry(line))
    opened.change_shape(pipes, row, line)
    assert_as_a_run(1)
    change(pipes, "12-13", "status", "closed")
    assert not assert_as_a_run(1)
    change(pipes, "2-3", "material", "cast_iron")
    assert_as_a_run(2)
    change(pipes, "2-3", "dn_mm", 0.3)
    holds, lines = opened.lines()
    assert not holds and "Pipe 2-3" in lines[0]

"""The algorithms as Processing offers them."""

import json

from qgis.core import QgsApplication
from qgis_host import algorithm
from texts import tables

from support import ROOT
from vodohin.engine.base.table import columns_of


def algorithms():
    return QgsApplication.processingRegistry().providerById("vodohin").algorithms()


def test_every_algorithm_has_an_icon_help_and_defaults():
    for one in algorithms():
        assert not one.icon().pixmap(24, 24).isNull(), one.id()
        assert len(one.shortHelpString()) > 100
        for parameter in one.parameterDefinitions():
            assert parameter.isDestination() or parameter.help()
            if parameter.type() not in ("source", "file"):
                assert parameter.checkValueIsAcceptable(parameter.defaultValue()), parameter.name()


def test_the_released_interface_is_still_offered():
    released = json.loads((ROOT / "tests" / "released_interface.json").read_text("utf-8"))
    for name, offered in released["algorithms"].items():
        one = algorithm(name)
        assert set(offered["parameters"].split()) <= {
            item.name() for item in one.parameterDefinitions()
        }
        assert set(offered["outputs"].split()) <= {item.name() for item in one.outputDefinitions()}
        for parameter, options in released["options"].items():
            if parameter in offered["parameters"].split():
                assert one.parameterDefinition(parameter).options()[: len(options)] == options
    by_name = {table.layer_name: table for table in tables()}
    for name, columns in released["columns"].items():
        assert set(columns.split()) <= set(columns_of(by_name[name]))

"""The dock's bench in a project of its own, with no widgets."""

import time

from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsPointXY, QgsProject

from vodohin.plugin import tasks
from vodohin.plugin.bench import Bench
from vodohin.plugin.starting import add_example
from vodohin.plugin.stored import Stored
from vodohin.processing_provider.compat import plain

PASSES = ["pass"] * 4
RING = [(0, 0), (600, 0), (600, 400), (0, 400)]


def wait_until(condition, seconds=300):
    end = time.monotonic() + seconds
    while True:
        QgsApplication.processEvents()
        if condition():
            return
        assert time.monotonic() < end, "waited too long"
        time.sleep(0.002)


def rows_of(layer):
    return [
        {name: plain(one[name]) for name in layer.fields().names()} for one in layer.getFeatures()
    ]


def feature(layer, name):
    return next(layer.getFeatures(f"\"id\" = '{name}'"))


def set_cell(layer, name, column, value):
    layer.startEditing()
    assert layer.changeAttributeValue(
        feature(layer, name).id(), layer.fields().indexOf(column), value
    )


def draw(layer, wkt, **cells):
    new = QgsFeature(layer.fields())
    new.setGeometry(QgsGeometry.fromWkt(wkt))
    for name, value in cells.items():
        new[name] = value
    layer.startEditing()
    assert layer.addFeature(new)


class Driver:
    """Does what the dock's buttons do, and waits for the answer."""

    def __init__(self, folder):
        self.project = QgsProject()
        self.project.setFileName(str(folder / "town.qgz"))
        self.bench = Bench(self.project, Stored())

    def close(self):
        self.bench.close()
        self.project.clear()

    @property
    def work(self):
        return self.bench.work

    def layer(self, role):
        town = self.bench.town
        return town.design(self.work.job, role) or town.layer(role)

    def settle(self):
        for _ in range(2):  # an edit may bring another with it
            wait_until(lambda: self.bench.is_idle)
        return self

    def with_example(self):
        add_example(self.bench.town)
        self.bench.choices_changed()
        return self.settle()

    def with_layers(self, **layers):
        for role, layer in layers.items():
            self.project.addMapLayer(layer)
            chosen = (
                self.work.kept.linked if role in ("PIPES", "NODES") else self.bench.stored.layers
            )
            chosen[role] = layer.id()
        tasks.start(self.bench)
        self.bench.choices_changed()
        return self.settle()

    def with_settings(self, **settings):
        own = self.bench.stored.settings | settings
        self.bench.stored.settings = {name: one for name, one in own.items() if one is not None}
        self.bench.choices_changed()
        return self.settle()

    def run(self, step=None, file=None, task=None, **values):
        job = self.work.job
        tasks.run(self.bench, task or (job.task(step) if step else job.design), values, file)
        self.settle()
        assert not (self.work.report and self.work.report.is_refusal), self.work.report.lines
        return self

    def cure(self, title):
        remedies = [
            one.remedy for one in self.work.remarks if one.remedy and one.remedy.title == title
        ]
        assert remedies, [(one.code, one.remedy and one.remedy.title) for one in self.work.remarks]
        tasks.cure(self.bench, remedies)
        return self.settle()

    def undo(self):
        self.bench.history.undo(self.bench.edited_layers)
        return self.settle()

    def shown(self, key):
        return {one["id"]: one for one in rows_of(self.work.results.layer(key))}

    def column(self, key, name):
        return {id: one[name] for id, one in self.shown(key).items()}

    @property
    def states(self):
        assert self.work.answer, self.work.refusal
        return [one.state for one in self.work.answer.verdicts]

    @property
    def codes(self):
        return [one.code for one in self.work.remarks]

    def line(self, start):
        return next(one for one in self.work.answer.lines if one.startswith(start))


def place(dock, x, y):
    return QgsPointXY(x, y), dock.layer("PIPES").crs()


def as_layers(dock):
    return {role: dock.work.results.layer(role) for role in ("PIPES", "NODES")}

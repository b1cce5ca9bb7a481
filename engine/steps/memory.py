"""What a network remembers besides its settings, as the engine's own types.

Each part has a name in the record. A step reads the parts that it needs, replaces its own, and
passes the rest on as they came.
"""

from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Floats, Texts
from ..base.table import columns_of, is_blank
from ..columns import Consumers, Joints, WateredAreas
from ..norms.catalogue import Catalogue, Sizes
from ..norms.in_force import norm
from ..plan.polygons import valid_polygons
from ..reading.user_tables import PumpTable
from ..town import stored_consumers
from ..town.population import Population
from ..town.quarters import QuarterSettings
from . import interface as io
from .in_force import InForce

STEPS, SPREAD, VERDICT, TOWER = "STEPS", "spread", "verdict", "tower"
FITTINGS = "fittings"  # how many valves and hydrants the nodes hold
LAID_BESIDE = "laid_beside"  # the inputs that the mains' levels were found with
UNREACHED = "unreached"  # how many buildings or quarters no hydrant reached
DIAGRAM = "diagram"  # the nodes' places are made up
CHOSEN_FIRES = "fires"  # where the user put the fires that the layers show
AS_THE_NORM = "as_the_norm"  # settings that were given the very value of the norm
STATION_CATALOGUE = "STATION_CATALOGUE"  # of the conduits, which may differ from the network's
TOWN = (io.QUARTERS.name, io.CONSUMERS.name, io.WATERED.name, SPREAD)  # the parts that add up


class Memory:
    def __init__(
        self, parts: dict[str, Any], nodes: Joints | None, in_force: InForce, catalogue: str
    ) -> None:
        """`catalogue` is the part that the step's own CATALOGUE is stored as."""
        self.nodes, self._in_force = nodes, in_force
        forgotten = set(in_force.forgotten)
        if io.CATALOGUE.name in forgotten and catalogue != io.CATALOGUE.name:
            forgotten ^= {io.CATALOGUE.name, catalogue}
        if io.QUARTERS.name in forgotten:
            forgotten.add(SPREAD)
        self.parts = {name: part for name, part in parts.items() if name not in forgotten}

    def keep(self, name: str, part: Any) -> None:
        if part:
            self.parts[name] = part
        else:
            self.parts.pop(name, None)

    @property
    def steps(self) -> set[str]:
        """Those whose chapters a later note adds."""
        return set(filter(None, self._in_force.stored.get(STEPS, "").split("+")))

    def keep_step(self, key: str) -> None:
        self._in_force.stored[STEPS] = "+".join(sorted({*self.steps, key}))

    def population(self, adapted: bool = True) -> Population | None:
        """`adapted` to the density, the norm and the storeys that are now in force."""
        if io.QUARTERS.name not in self.parts:
            return None
        population = Population(**self.parts[io.QUARTERS.name])
        values = {}
        for name, spec in QuarterSettings.declared().values() if adapted else ():
            if (value := self._in_force.value(name, spec)) is not None:
                values[name] = value
            elif name in self._in_force.forgotten:
                values[name] = norm().parts[spec.figure].value
        return population.assuming(values)

    def keep_population(self, population: Population | None) -> None:
        self.keep(io.QUARTERS.name, population and asdict(population))

    def consumers(self) -> Consumers:
        if self.nodes is None or io.CONSUMERS.name in self._in_force.forgotten:
            return Consumers.from_rows([])
        return stored_consumers.stored_consumers(self._consumer_rows, self.nodes)

    def lost_consumers(self, nodes: Joints) -> stored_consumers.Rows:
        return stored_consumers.lost_consumers(self._consumer_rows, nodes)

    def keep_consumers(
        self, consumers: Consumers, node_ids: Texts, draws_ls: Floats, are_given: bool
    ) -> None:
        """Those that have lost their nodes stay listed, so that no later run overlooks them."""
        lost = [] if are_given or self.nodes is None else self.lost_consumers(self.nodes)
        rows = stored_consumers.consumer_rows(consumers, node_ids, draws_ls)
        self.keep(io.CONSUMERS.name, rows + lost)

    @property
    def _consumer_rows(self) -> stored_consumers.Rows:
        return list(self.parts.get(io.CONSUMERS.name, []))

    def watered(self) -> WateredAreas | None:
        """A square for each way of watering, since only the areas count."""
        rows = self.parts.get(io.WATERED.name, [])
        squares = [row | {"geometry": shapely.box(0, 0, *[row["m2"] ** 0.5] * 2)} for row in rows]
        return WateredAreas.from_rows(squares) if rows else None

    def keep_watered(self, watered: WateredAreas | None) -> None:
        watered, areas_m2 = watered or WateredAreas.from_rows([]), dict[Any, float]()
        filled = {name: ~is_blank(getattr(watered, name)) for name in columns_of(WateredAreas)}
        for row, area_m2 in enumerate(shapely.area(valid_polygons(watered.geometry))):
            way = tuple((name, getattr(watered, name)[row]) for name in filled if filled[name][row])
            if area_m2 > 0:
                areas_m2[way] = areas_m2.get(way, 0.0) + area_m2
        ways = sorted(areas_m2, key=str)
        self.keep(io.WATERED.name, [dict(way, m2=areas_m2[way]) for way in ways])

    def pattern(self) -> Floats | None:
        shares = self.parts.get(io.PATTERN.name)
        return None if shares is None else np.array(shares)

    def keep_pattern(self, shares: Floats | None) -> None:
        self.keep(io.PATTERN.name, None if shares is None else shares.tolist())

    def catalogue(self, name: str = io.CATALOGUE.name) -> Catalogue | None:
        by_material = self.parts.get(name, {}).items()
        sizes = {material: Sizes(*np.array(rows, float)) for material, rows in by_material}
        return Catalogue(sizes) if sizes else None

    def keep_catalogue(self, catalogue: Catalogue, name: str) -> None:
        by_material = catalogue.by_material.items()
        self.keep(name, {material: _as_lists(sizes) for material, sizes in by_material})

    def pump(self) -> PumpTable | None:
        rows = self.parts.get(io.PUMP_CURVE.name)
        return None if rows is None else PumpTable(*np.array(rows, float))

    def keep_pump(self, pump: PumpTable) -> None:
        self.keep(io.PUMP_CURVE.name, _as_lists(pump))


def _as_lists(arrays: Sizes | PumpTable) -> list[list[float]]:
    return [values.tolist() for values in asdict(arrays).values()]

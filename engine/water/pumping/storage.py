"""The volumes of a tower's tank and of the clear-water reservoir, and the pumping that suits."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint

from ...base.arrays import Floats
from ...base.integer_programs import milp
from ...base.settings import Choice, Settings, setting
from ...base.units import M3H_PER_LS
from ...norms.figures import Figures
from ...norms.in_force import norm, norm_setting
from ...town.fire_demand import FireDemand

SAME_RATE = 1e-6


class PumpingMode(Choice):
    EVEN = "Even, round the clock"
    STEPPED = "In the steps that need the smallest tank"


@dataclass(frozen=True)
class StorageSettings(Settings):
    pumping: PumpingMode = setting(
        PumpingMode.EVEN, "Pumping", "Of the second-lift station.", advanced=False
    )
    pump_steps: int = setting(
        2, "Changes of step in a day", "For stepped pumping.", low=2, high=6, whole=True
    )
    tower_fire_min: float = norm_setting(Figures.tower_fire_min, "Of one fire, at the peak draw.")
    tower_jets_ls: float = norm_setting(Figures.tower_jets_ls, "Unless the town's are more.")
    automatic_fire_pumps: bool = setting(
        False, "Fire pumps start automatically", "That lessens the tower's fire reserve."
    )
    tank_height_ratio: float = norm_setting(Figures.tank_height_ratio, "Unless it has tank_m2.")


@dataclass(frozen=True)
class Storage:
    settings: StorageSettings
    draw_m3: Floats  # by the hour
    supply_m3: Floats
    fire: FireDemand
    outdoor_ls: float  # of one fire
    indoor_ls: float

    @property
    def day_m3(self) -> float:
        return float(self.draw_m3.sum())

    @property
    def running_m3(self) -> Floats:
        """What the tank has gained by midnight, and by the end of each hour."""
        return np.append(0, np.cumsum(self.supply_m3 - self.draw_m3))

    @property
    def regulating_m3(self) -> float:
        """The range of the running sum of supply less draw, as in the practicum."""
        return float(np.ptp(self.running_m3))

    @property
    def regulating_percent(self) -> float:
        return 100 * self.regulating_m3 / self.day_m3

    @property
    def peak_ls(self) -> float:
        return float(self.draw_m3.max()) / M3H_PER_LS

    @property
    def reserve_min(self) -> float:
        share = norm().automatic_fire_share if self.settings.automatic_fire_pumps else 1
        return self.settings.tower_fire_min * share

    @property
    def fire_m3(self) -> float:
        """The reserve for one outdoor and one indoor fire at the peak draw, as in the practicum.

        W = 60 × minutes × (q_outdoor + q_indoor + q_peak) / 1000
        """
        return 0.06 * self.reserve_min * (self.outdoor_ls + self.indoor_ls + self.peak_ls)

    @property
    def tank_m3(self) -> float:
        return self.regulating_m3 + self.fire_m3

    @property
    def reservoir_running_m3(self) -> Floats:
        """Between an even first lift and the second."""
        return np.append(0, np.cumsum(self.day_m3 / 24 - self.supply_m3))

    @property
    def reservoir_fire_m3(self) -> float:
        return M3H_PER_LS * self.fire.total_ls * self.fire.hours

    @property
    def reservoir_m3(self) -> float:
        """W = W_regulating + 3.6 × q_fire × hours of fire, as in the textbooks.

        It leaves out the town's own draw during the fire, the inflow in those hours and the works'
        own use.
        """
        return float(np.ptp(self.reservoir_running_m3)) + self.reservoir_fire_m3

    @property
    def steps(self) -> list[tuple[int, int, float]]:
        """From an hour, to an hour, and the supply in m³/h."""
        changes = np.abs(self.supply_m3 - np.roll(self.supply_m3, 1)) > SAME_RATE * self.day_m3
        starts = np.flatnonzero(changes).tolist() or [0]
        ends = [*starts[1:], starts[0] or 24]
        return [
            (start, end, self.supply_m3[start]) for start, end in zip(starts, ends, strict=True)
        ]


def storage_for(
    draw_m3: Floats,
    schedule: Floats | None,
    fire: FireDemand,
    town_jets_ls: float,
    settings: StorageSettings,
) -> Storage:
    """The volumes for this demand. A stated schedule, in any unit, is scaled to the day's total."""
    if schedule is None:
        stepped = settings.pumping is PumpingMode.STEPPED
        schedule = (
            best_steps(draw_m3 / draw_m3.sum(), settings.pump_steps) if stepped else np.ones(24)
        )
    supply_m3 = schedule * draw_m3.sum() / schedule.sum()
    indoor_ls = max(town_jets_ls, settings.tower_jets_ls)
    return Storage(settings, draw_m3, supply_m3, fire, fire.each_ls - town_jets_ls, indoor_ls)


def best_steps(shares: Floats, changes: int) -> Floats:
    """The supply that changes so many times, on the hour, and needs the least regulating volume.

    A mixed-integer programme in 24 rates, 24 switches, and the running sum's least and most.
    """
    percent, one, none = 100 * shares, np.ones((24, 1)), np.zeros((24, 24))
    running, change = np.tri(24), np.eye(24) - np.roll(np.eye(24), -1, axis=1)
    switch, drawn = percent.max() * np.eye(24), np.cumsum(percent)
    rules = [
        LinearConstraint(np.hstack([running, none, -one, 0 * one]), drawn, np.inf),
        LinearConstraint(np.hstack([running, none, 0 * one, -one]), -np.inf, drawn),
        LinearConstraint(np.hstack([change, switch, 0 * one, 0 * one]), 0, np.inf),
        LinearConstraint(np.hstack([change, -switch, 0 * one, 0 * one]), -np.inf, 0),
        LinearConstraint(np.repeat([1, 0, 0], [24, 24, 2]), 100, 100),
        LinearConstraint(np.repeat([0, 1, 0], [24, 24, 2]), 0, changes),
    ]
    sizes = [24, 24, 2]
    found = milp(
        np.append(np.zeros(48), [-1, 1]),
        constraints=rules,
        integrality=np.repeat([0, 1, 0], sizes),
        bounds=Bounds(np.repeat([0, 0, -100], sizes), np.repeat([percent.max(), 1, 100], sizes)),
    )
    step = np.cumsum(found.x[24:48] > 0.5)
    step[step == 0] = step[-1]  # the night's step runs on past midnight
    return np.maximum(np.bincount(step, found.x[:24])[step] / np.bincount(step)[step], 0)

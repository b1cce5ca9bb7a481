"""What each case asks of the network."""

from dataclasses import dataclass

from ...base.settings import Choice, Settings, setting
from ...norms.figures import Figures
from ...norms.in_force import norm_setting


class FireSystem(Choice):
    LOW_PRESSURE = "Low pressure: fire engines raise the head"
    HIGH_PRESSURE = "High pressure: hoses run from the hydrants"


@dataclass(frozen=True)
class FireCaseSettings(Settings):
    fire_system: FireSystem = setting(
        FireSystem.LOW_PRESSURE,
        "Fire system",
        "At high pressure the node of a fire needs its buildings' height and the hose's head.",
    )
    fire_free_m: float = norm_setting(Figures.fire_free_m, "At every node that serves anybody.")
    hose_m: float = norm_setting(Figures.hose_m, "Above the roof, at high pressure.")
    storey_m: float = norm_setting(Figures.storey_m, "For the roof.")
    fire_pump_m: float | None = setting(
        None,
        "Head that fire pumps add",
        "To the sources' ordinary head, in a fire.",
        unit="m",
        high=1000,
        unset_label="none; at high pressure, what is needed",
    )
    fire_spacing_m: float = norm_setting(
        Figures.fire_spacing_m, "When they are placed automatically."
    )


@dataclass(frozen=True)
class FailureSettings(Settings):
    failure_share: float = norm_setting(Figures.failure_share, "With any one pipe shut.")
    failure_free_m: float = norm_setting(
        Figures.failure_free_m, "At every node that serves anybody."
    )
    most_cut_percent: float = norm_setting(
        Figures.most_cut_percent,
        "More fails the case. 100 accepts a branched network, and the note records that.",
        advanced=False,
    )
    repair_h: float = norm_setting(
        Figures.repair_h, "A tank beyond a burst must hold the water for this long."
    )


@dataclass(frozen=True)
class NightSettings(Settings):
    night_share: float | None = setting(
        None,
        "Share of the demand at night",
        "The least hour's demand against the design flow.",
        high=1,
        unset_label="by the least-day and least-hour factors",
    )


@dataclass(frozen=True)
class CaseChoice(Settings):
    check_fire: bool = setting(
        True, "Design for fires", "On top of the peak hour, anywhere in the town.", advanced=False
    )
    check_failures: bool = setting(
        True, "Design for a burst pipe", "With each pipe shut in turn.", advanced=False
    )
    check_night: bool = setting(True, "Check the night", "For heads over the limit.")
    most_cases: int | None = setting(
        None,
        "Most fires, and most bursts, to try",
        "Only those that an estimate ranks worst are then tried, and the verdict says so.",
        low=1,
        whole=True,
        unset_label="all",
    )

    def most_for(self, pipes: int) -> int:
        """Past this many, trials are screened. A solve's time grows as this power of the pipes."""
        return self.most_cases or max(int(4e7 / pipes**1.4), 8)


@dataclass(frozen=True)
class Enlarging(Settings):
    enlarge: bool = setting(
        True, "Enlarge pipes until the cases pass", "Otherwise the cases are only checked."
    )


@dataclass(frozen=True)
class CaseRules:
    choice: CaseChoice = CaseChoice()
    fire: FireCaseSettings = FireCaseSettings()
    failure: FailureSettings = FailureSettings()
    night: NightSettings = NightSettings()

"""What each case asks of the network."""

from dataclasses import dataclass

from ...base.settings import Choice, Settings, setting

USUAL_CUT_PERCENT = 5.0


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
    fire_free_m: float = setting(
        10.0, "Free head in a fire", "At every node that serves anybody.", unit="m", high=500
    )
    hose_m: float = setting(
        28.0, "Head for a hose", "Above the roof, at high pressure.", unit="m", high=500
    )
    storey_m: float = setting(3.0, "Height of a storey", "For the roof.", unit="m", high=50)
    fire_pump_m: float | None = setting(
        None,
        "Head that fire pumps add",
        "To the sources' ordinary head, in a fire.",
        unit="m",
        high=1000,
        unset_label="none; at high pressure, what is needed",
    )
    fire_spacing_m: float = setting(
        400.0, "Least distance between fires", "When they are placed automatically.", unit="m"
    )


@dataclass(frozen=True)
class FailureSettings(Settings):
    failure_share: float = setting(
        0.7, "Share of the demand after a burst", "With any one pipe shut.", high=1
    )
    failure_free_m: float = setting(
        10.0, "Free head after a burst", "At every node that serves anybody.", unit="m", high=500
    )
    most_cut_percent: float = setting(
        USUAL_CUT_PERCENT,
        "Demand that one burst may cut off",
        "More fails the case. 100 accepts a branched network, and the note records that.",
        unit="%",
        high=100,
        advanced=False,
    )
    repair_h: float = setting(
        8.0,
        "A repair lasts",
        "A tank beyond a burst must hold the water for this long.",
        unit="h",
        low=0.1,
        high=240,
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
        "In a large network only those that an estimate ranks worst are solved.",
        low=1,
        whole=True,
        unset_label="all up to 1,400 pipes, 100 at 10,000",
    )

    def most_for(self, pipes: int) -> int:
        """A solve's time grows about as this power of the pipes."""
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

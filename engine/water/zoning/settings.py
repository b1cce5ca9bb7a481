"""What the user may set of a zoning."""

from dataclasses import dataclass

from ...base.settings import Settings, setting
from ..economy.energy import EnergyRules


@dataclass(frozen=True)
class ZoneSettings(Settings):
    levels: int | None = setting(
        None,
        "Levels of pressure",
        "Each may fall into several zones.",
        low=1,
        high=30,
        whole=True,
        advanced=False,
        unset_label="as the limits and the whole cost call for",
    )
    most_levels: int = setting(
        12, "Most levels to try", "When they are not stated.", low=1, high=30, whole=True
    )
    worthwhile_percent: float | None = setting(
        None,
        "Saving that justifies one more level",
        "Of a year's energy.",
        unit="%",
        high=100,
        unset_label="by the whole cost",
    )
    standby_percent: float | None = setting(
        None,
        "Demand that one burst may cut off",
        "Past this a zone gets a standby valve or a second line. 100 adds none.",
        unset_label="as the burst case allows",
        unit="%",
        low=0.1,
        high=100,
    )
    zone_spare_m: float = setting(
        0.0,
        "Spare head in a zone",
        "Behind a valve or booster, over the head that the peak hour requires.",
        unit="m",
        high=50,
    )
    zone_feeds: int = setting(
        2,
        "Feeds of a zone",
        "At most; the other pipes into it are closed.",
        low=1,
        high=10,
        whole=True,
    )


@dataclass(frozen=True)
class ZoningRules:
    zones: ZoneSettings = ZoneSettings()
    energy: EnergyRules = EnergyRules()

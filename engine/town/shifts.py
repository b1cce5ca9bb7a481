"""A factory's workers by shop and shift, however they were stated; and doubts about its shares."""

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal, fatal, warning
from ..columns import Consumers

SHIFTS = (1, 2, 3)
LEAST_LIKELY_SHARE, ROUNDED_PEOPLE, ROUNDED_SHARE = 0.01, 1.5, 0.005

WORKERS_DIFFER = fatal(
    "workers_differ",
    "Consumer {feature} has {stated:g} workers in one column, but {found:g} by the others. Correct "
    "workers, shift_1 to shift_3, or the shops' own numbers.",
)
SHARE_DIFFERS = fatal(
    "workers_differ",
    "Consumer {feature} has a hot_share of {share:g}, which its workers by shop do not bear out. "
    "Give the shifts with that share, or the shops without it.",
)
NO_HOT_SHARE = warning(
    "odd_share",
    "Consumer {feature} has no hot_share, so all its workers are counted in cold shops. Give that "
    "share, or 0.",
)
TOO_MANY_SHOWERS = warning(
    "odd_share",
    "At consumer {feature}, {name} is {percent:g} % of the whole shift, but only {shop:.0f} % of "
    "the shift works in those shops. If it is a share of those shops alone, give {meant:.3g} %.",
)
TINY_SHARE = warning(
    "odd_share",
    "At consumer {feature}, {name} is only {percent:g} %. If {meant:g} % is meant, correct it.",
)
NO_FIRE_FLOW = warning(
    "factory_without_fire",
    "Factory {feature} has no fire flow, so no fire there is counted. Give its fire_ls, or 0 if "
    "it has its own water for fires.",
)


def _by_shift(consumers: Consumers, name: str) -> Floats:
    return np.array([getattr(consumers, f"{name}_{shift}") for shift in SHIFTS]).T


def workers_of(consumers: Consumers, journal: Journal) -> tuple[Floats, Floats]:
    """Those in hot and in cold shops, as consumers by shifts."""
    hot, cold, shifts = (_by_shift(consumers, name) for name in ("hot", "cold", "shift"))
    by_shop = ~np.isnan(hot) | ~np.isnan(cold)
    in_shops = np.nan_to_num(hot) + np.nan_to_num(cold)
    differs = by_shop & (np.abs(shifts - in_shops) > ROUNDED_PEOPLE)
    for shift in range(len(SHIFTS)):
        counts = {"stated": shifts[:, shift], "found": in_shops[:, shift]}
        consumers.report(journal, WORKERS_DIFFER, differs[:, shift], **counts)
    shifts = np.where(by_shop, in_shops, shifts)
    found, unstated = np.nansum(shifts, axis=1), np.isnan(shifts).sum(axis=1)
    rest = np.nan_to_num(consumers.workers - found)
    differs = np.where(unstated, -rest, np.abs(rest)) > ROUNDED_PEOPLE
    consumers.report(journal, WORKERS_DIFFER, differs, stated=consumers.workers, found=found)
    shifts = np.where(np.isnan(shifts), (rest.clip(0) / np.maximum(unstated, 1))[:, None], shifts)
    share = consumers.hot_share[:, None]
    differs = by_shop & (np.abs(np.nan_to_num(hot) - share * shifts) > ROUNDED_PEOPLE)
    consumers.report(journal, SHARE_DIFFERS, differs.any(axis=1), share=consumers.hot_share)
    consumers.report(journal, NO_HOT_SHARE, (~by_shop & (shifts > 0) & np.isnan(share)).any(axis=1))
    hot = np.nan_to_num(np.where(by_shop, hot, share * shifts))
    return hot, shifts - hot


def doubt_shares(consumers: Consumers, hot: Floats, cold: Floats, journal: Journal) -> None:
    for name in ("hot_share", "shower_hot", "shower_cld"):
        share = getattr(consumers, name)
        is_tiny = (share > 0) & (share < LEAST_LIKELY_SHARE)
        percents = {"percent": 100 * share, "meant": 10_000 * share}
        consumers.report(journal, TINY_SHARE, is_tiny, name=name, **percents)
    everyone = (hot + cold).sum(axis=1)
    for name, workers in (("shower_hot", hot), ("shower_cld", cold)):
        share, shop = getattr(consumers, name), workers.sum(axis=1) / np.maximum(everyone, 1)
        percents = {"percent": 100 * share, "shop": 100 * shop, "meant": 100 * share * shop}
        is_over = (everyone > 0) & (share > shop + ROUNDED_SHARE)
        consumers.report(journal, TOO_MANY_SHOWERS, is_over, name=name, **percents)


def report_missing_fires(consumers: Consumers, journal: Journal) -> None:
    hot, cold = workers_of(consumers, journal.aside())
    is_factory = ((hot + cold).sum(axis=1) > 0) | (consumers.output > 0)
    consumers.report(journal, NO_FIRE_FLOW, is_factory & np.isnan(consumers.fire_ls))

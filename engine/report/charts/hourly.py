"""The day's demand, hour by hour."""

import textwrap

import numpy as np
from matplotlib.collections import PolyCollection

from ...base.language import tr
from ...columns import HourlyDemand
from ...town.draws import Category
from .sheet import FONT, NOTE_WIDTH_MM, Sheet, x_title

COLOURS = ("#4d8fd1", "#8793a0", "#5fae6e", "#e3b341", "#e07b39", "#a8573c", "#8e6bb8", "#b9d3ec")


def hourly_chart(hours: HourlyDemand) -> Sheet:
    sheet = Sheet(NOTE_WIDTH_MM, 68)
    axes = sheet.plot_area(17, 11, 128, 66, tr("Demand, m³/h"))
    below_m3 = np.zeros(24)
    for category, colour in zip(Category, COLOURS, strict=True):
        hourly_m3 = getattr(hours, category.key)
        if hourly_m3.any():
            x = hours.hour[:, None] + [0.04, 0.96, 0.96, 0.04]
            y = below_m3[:, None] + hourly_m3[:, None] * [0, 0, 1, 1]
            look = {
                "facecolors": colour,
                "label": textwrap.fill(category.label, 26),
                "linewidths": 0,
            }
            axes.add_collection(PolyCollection(np.stack([x, y], axis=2), **look))
            below_m3 = below_m3 + hourly_m3
    axes.set(xlim=(0, 24), xticks=range(0, 25, 2), ylim=(0, 1.06 * below_m3.max()))
    x_title(axes, tr("Hour of the day"))
    axes.legend(
        loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, prop={"family": FONT, "size": 7}
    )
    return sheet

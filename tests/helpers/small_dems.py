"""Small DEMs, and the heights that one of two cells gives."""

import numpy as np

from support import lines, raster, run

COARSE = (0, 100, 0, 100, 0, -100)


def heights_on(dem, **more):
    result = run("preparenetwork", PIPES=lines([(50, 50), (150, 50)]), DEM=dem, **more)
    return [one["elev_m"] for one in result.nodes.values()], result.codes


def surface(folder, ground):
    """10 m cells from -300 to 1200 m each way. `ground` takes arrays of x and y."""
    middles = np.arange(-295, 1200, 10.0)
    heights = ground(*np.meshgrid(middles, middles[::-1]))
    name = f"ground_{len([*folder.glob('ground_*')])}.tif"
    return raster(folder / name, heights, (-300, 10, 0, 1200, 0, -10))

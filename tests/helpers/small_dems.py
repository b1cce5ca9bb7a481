"""The heights that a DEM of two cells gives."""

from support import lines, run

COARSE = (0, 100, 0, 100, 0, -100)


def heights_on(dem, **more):
    result = run("preparenetwork", PIPES=lines([(50, 50), (150, 50)]), DEM=dem, **more)
    return [one["elev_m"] for one in result.nodes.values()], result.codes

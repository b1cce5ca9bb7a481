"""Runs in a venv that has the package and no QGIS. Prints its results as JSON."""

import json
import sys

import geopandas
import pandas
import rasterio
import shapely

import vodohin


def layer(name):
    return geopandas.read_file(vodohin.example(name).split("|")[0], layer=name)


def as_rows(frame):
    cells = pandas.DataFrame(frame.drop(columns="geometry"))
    return json.loads(
        cells.assign(shape=frame.geometry.to_wkt(rounding_precision=-1)).to_json(
            orient="records", double_precision=12
        )
    )


with rasterio.open(vodohin.example("dem")) as dem:
    town = {"quarters": layer("quarters"), "dem": dem}
    shares = []
    water = vodohin.designwater(
        pipes=layer("mains").assign(laid=1975),
        sources=layer("sources"),
        consumers=vodohin.example("consumers"),
        material="cast_iron",
        progress=lambda share, _: shares.append(share),
        **town,
    )
    traced = vodohin.tracesewers(streets=layer("streets"), street_filter='"width_m" > 10', **town)
    sewers = vodohin.designsewer(**traced.network, **town)
degrees = town["quarters"].crs.geodetic_crs  # another datum would change the areas a little
in_degrees = vodohin.quarters(quarters=town["quarters"].to_crs(degrees))
again = vodohin.balance(**water.network, method="lobachev", output_loops=True)
try:
    vodohin.designwater(pipes=layer("mains"), language="uk")
except vodohin.DesignError as cause:
    refusal = str(cause)
ends = shapely.points([(0, 0), (500, 0)])
lifted = vodohin.designsewer(
    pipes=geopandas.GeoDataFrame({"pressure": [1]}, geometry=[shapely.LineString(ends)]),
    nodes=geopandas.GeoDataFrame(
        {"elev_set": [100, 105], "kind": [None, "outfall"], "peak_ls": [6, None]}, geometry=ends
    ),
    output_lifts=True,
)
found = {
    "lifts": [lifted.lifts, len(lifted.output_lifts)],
    "water": [as_rows(water.pipes), as_rows(water.nodes), water.source_head_m],
    "sewers": [as_rows(sewers.pipes), as_rows(sewers.nodes), sewers.cost],
    "people": [in_degrees.quarters["people"].sum(), water.quarters["people"].sum()],
    "loops": len(again.loops),
    "shares": shares,
    "refusal": refusal,
    "qgis": "qgis" in sys.modules,
}
print(json.dumps(found))

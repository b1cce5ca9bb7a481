"""Runs in a venv that has WNTR. Prints each link's segment, from an INP file and its valves."""

import json
import sys

import pandas
import wntr

found = []
for path, valves in json.load(sys.stdin):
    graph = wntr.network.WaterNetworkModel(path).to_graph()
    links = wntr.metrics.valve_segments(graph, pandas.DataFrame(valves, columns=["link", "node"]))[
        1
    ]
    found.append({name: int(segment) for name, segment in links.items()})
print(json.dumps(found))

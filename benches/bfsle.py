"""Runs AequilibraE's BFSLE on one thread, in an environment of its own.

usage: bfsle.py JOB.npz   Prints a JSON object: the seconds for all pairs, and each pair's routes as edge ids.
"""

import json
import sys
import time

import numpy as np
import pandas as pd
from aequilibrae.paths import Graph, RouteChoice

job = np.load(sys.argv[1])
links = {"link_id": np.arange(len(job["tails"])) + 1, "a_node": job["tails"], "b_node": job["heads"], "direction": 1}
graph = Graph()
# It needs positive costs.
graph.network = pd.DataFrame(links | {"cost": np.maximum(job["weights"], 0.01)})
graph.prepare_graph(job["zones"])
graph.set_graph("cost")
graph.set_blocked_centroid_flows(True)

pairs = list(map(tuple, job["pairs"].tolist()))
choice = RouteChoice(graph)
choice.set_choice_set_generation("bfsle", max_routes=int(job["k"]))
choice.set_cores(1)
choice.prepare(pairs)
began = time.perf_counter()
choice.execute(perform_assignment=False)
seconds = time.perf_counter() - began

routes = {pair: [] for pair in pairs}
for origin, destination, route in choice.get_results()[["origin id", "destination id", "route set"]].to_numpy():
    routes[origin, destination].append((np.abs(route) - 1).tolist())
print(json.dumps({"seconds": seconds, "routes": [routes[pair] for pair in pairs]}))

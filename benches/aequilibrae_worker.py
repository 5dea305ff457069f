"""Runs AequilibraE's route choice on one thread, in an environment of its own.

usage: aequilibrae_worker.py JOB.npz

Prints a JSON object: the seconds for all pairs, and each pair's routes as edge ids.
If the job has demand it is loaded too, and the object has each route's probability.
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
graph.set_blocked_centroid_flows(bool(job["blocked"]))

pairs = list(map(tuple, job["pairs"].tolist()))
choice = RouteChoice(graph)
method = str(job["method"])
# Link penalisation needs a factor, and a bound on its rounds where routes are few.
more = {"penalty": 1.1, "max_depth": 10 * int(job["k"])} if method == "lp" else {}
choice.set_choice_set_generation(method, max_routes=int(job["k"]), **more)
choice.set_cores(1)
loads = "demand" in job
if loads:
    index = pd.MultiIndex.from_tuples(pairs, names=["origin id", "destination id"])
    choice.add_demand(pd.DataFrame({"trips": job["demand"]}, index))
choice.prepare(None if loads else list(dict.fromkeys(pairs)))
began = time.perf_counter()
choice.execute(perform_assignment=loads)
answer = {"seconds": time.perf_counter() - began}

results = choice.get_results()
routes, shares = ({pair: [] for pair in pairs} for _ in range(2))
for row, (origin, destination, route) in enumerate(results[["origin id", "destination id", "route set"]].to_numpy()):
    routes[origin, destination].append((np.abs(route) - 1).tolist())
    shares[origin, destination] += [results["probability"].iat[row]] if loads else []
answer |= {"routes": list(map(routes.get, pairs)), "shares": list(map(shares.get, pairs))}
print(json.dumps(answer))

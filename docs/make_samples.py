"""Writes the made-up networks of docs/examples.md into tests/samples."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pyproj

SAMPLES = Path(__file__).parents[1] / "tests/samples"
EARTH = pyproj.Geod(ellps="WGS84")
CITIES = {
    "London": (-0.13, 51.51), "Paris": (2.35, 48.86), "Amsterdam": (4.9, 52.37), "Frankfurt": (8.68, 50.11),
    "Hamburg": (9.99, 53.55), "Berlin": (13.4, 52.52), "Prague": (14.42, 50.09), "Munich": (11.58, 48.14),
    "Vienna": (16.37, 48.21), "Zurich": (8.54, 47.37), "Milan": (9.19, 45.46), "Lyon": (4.84, 45.76),
}  # fmt: skip
FIBRES = """London-Paris London-Amsterdam Paris-Frankfurt Paris-Lyon Amsterdam-Frankfurt Amsterdam-Hamburg
    Hamburg-Berlin Berlin-Prague Frankfurt-Prague Frankfurt-Munich Prague-Vienna Munich-Vienna Lyon-Zurich
    Lyon-Milan Zurich-Munich Zurich-Milan"""


def position(x: float, y: float) -> list[float]:
    """Bends a grid, so that its streets are curved."""
    x, y = x + 0.2 * np.sin(1.1 * y + 0.7 * x), y + 0.2 * np.sin(0.9 * x - 1.3 * y)
    return [round(5.1 + 0.002 * (x + 0.5 * np.sin(y / 2)), 6), round(52.08 + 0.0012 * (y + 0.6 * np.sin(x / 2.5)), 6)]


def streets() -> nx.Graph:
    """A grid with gaps, and a river that has three bridges."""
    grid, random = nx.grid_2d_graph(14, 9), np.random.default_rng(4)
    river = [((6, y), (7, y)) for y in range(9) if y not in (1, 4, 7)]
    grid.remove_edges_from(river + [(u, v) for u, v in grid.edges if random.random() < 0.14 and not is_main(u, v)])
    return grid.subgraph(max(nx.connected_components(grid), key=len))


def is_main(u: tuple[int, int], v: tuple[int, int]) -> bool:
    return u[1] == v[1] in (1, 4, 7) or u[0] == v[0] in (2, 11)


def write_town(grid: nx.Graph) -> None:
    lines = [
        {"type": "LineString", "coordinates": [position(*p) for p in np.linspace(*ends, 3)]} for ends in grid.edges
    ]
    features = ",\n".join(json.dumps({"type": "Feature", "properties": {}, "geometry": line}) for line in lines)
    (SAMPLES / "town.geojson").write_text(f'{{"type": "FeatureCollection", "features": [\n{features}\n]}}\n')


def write_model(grid: nx.Graph) -> None:
    """The same streets as GMNS, with six zones and their trips."""
    homes = [(1, 1), (1, 7), (4, 4), (9, 7), (12, 1), (12, 6)]
    ids = {node: number for number, node in enumerate(grid, 101)}
    nodes = [(zone, *position(x + 0.4, y + 0.4), "centroid") for zone, (x, y) in enumerate(homes, 1)]
    nodes += [(number, *position(*node), "") for node, number in ids.items()]
    links = [(zone, ids[home], 0.5) for zone, home in enumerate(homes, 1)]
    for u, v in grid.edges:
        metres = EARTH.inv(*position(*u), *position(*v))[2]
        links.append((ids[u], ids[v], round(metres / (600 if is_main(u, v) else 350), 2)))
    (folder := SAMPLES / "model").mkdir(exist_ok=True)
    pd.DataFrame(nodes, columns=["node_id", "x_coord", "y_coord", "node_type"]).to_csv(folder / "node.csv", index=False)
    table = pd.DataFrame(links, range(1, len(links) + 1), ["from_node_id", "to_node_id", "minutes"])
    table.assign(directed=False).to_csv(folder / "link.csv", index_label="link_id")
    trips = np.random.default_rng(1).integers(2, 30, (6, 6)) * 10 * (1 - np.eye(6, dtype=int))
    pd.DataFrame(trips, range(1, 7), range(1, 7)).to_csv(folder / "trips.csv", index_label="zone")


def write_backbone() -> None:
    network = nx.Graph()
    network.add_nodes_from((city, {"lon": x, "lat": y}) for city, (x, y) in CITIES.items())
    for u, v in (fibre.split("-") for fibre in FIBRES.split()):
        network.add_edge(u, v, km=round(EARTH.inv(*CITIES[u], *CITIES[v])[2] / 1000))
    nx.write_gml(network, SAMPLES / "backbone.gml")


write_town(streets())
write_model(streets())
write_backbone()

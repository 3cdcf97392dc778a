"""Convert the US counties and their unemployment rates into ../data.

Run: npm install --prefix DIR vega-datasets@3.3.1 us-atlas@3.0.1
     pip install scipy && python counties.py DIR/node_modules
"""

import csv
import json
import sys
from collections import defaultdict
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from minnesota import write

Points = NDArray[np.float64]
Pair = tuple[int, int]

EARTH_RADIUS = 6371.0088
# Bedford city joined the county around it in 2013, and neither map has its shape.
BEDFORD_CITY, BEDFORD_COUNTY, BEDFORD_POSITION = 51515, 51019, (-79.52, 37.33)


class Albers(NamedTuple):
    """An equal-area conic projection, as in Snyder, "Map Projections: A Working Manual"."""

    parallels: tuple[float, float]
    origin: tuple[float, float]
    scale: float = 1
    offset: tuple[float, float] = (0, 0)

    def project(self, degrees: Points) -> Points:
        first, second = np.sin(np.radians(self.parallels))
        n = (first + second) / 2
        latitudes = np.radians([self.origin[1], *degrees[:, 1]])
        radii = EARTH_RADIUS * np.sqrt(1 + first * second - 2 * n * np.sin(latitudes)) / n
        # The Aleutians cross the date line.
        angles = n * np.radians((degrees[:, 0] - self.origin[0] + 180) % 360 - 180)
        plane = np.column_stack([radii[1:] * np.sin(angles), radii[0] - radii[1:] * np.cos(angles)])
        return self.scale * plane + self.offset


MAINLAND = Albers((29.5, 45.5), (-96, 38))
# By state code: Alaska, Hawaii and Puerto Rico, each off the coast that faces it.
INSETS = {
    2: Albers((55, 65), (-154, 62), 0.3, (-2830, 1400)),
    15: Albers((8, 18), (-157, 21), 1, (-2620, -450)),
    72: Albers((8, 18), (-66.4, 18.2), 3, (2150, -1400)),
}


def projection(county: int) -> Albers:
    return INSETS.get(county // 1000, MAINLAND)


class Atlas:
    """The counties of a TopoJSON file that have a shape."""

    def __init__(self, path: Path) -> None:
        topology = json.loads(path.read_text(encoding="utf-8"))
        scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
        self.arcs: list[Points] = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
        self.rings: dict[int, list[list[int]]] = defaultdict(list)
        for shape in topology["objects"]["counties"]["geometries"]:
            polygons = [shape["arcs"]] if shape["type"] == "Polygon" else shape.get("arcs", [])
            for polygon in polygons:
                self.rings[int(shape["id"])] += polygon

    def neighbors(self) -> set[Pair]:
        """Return the pairs of counties that share an arc."""
        sides: dict[int, set[int]] = defaultdict(set)
        for county, rings in self.rings.items():
            for ring in rings:
                for arc in ring:
                    sides[max(arc, ~arc)].add(county)
        return {pair for counties in sides.values() for pair in combinations(sorted(counties), 2)}

    def centroid(self, county: int) -> Points:
        """Return the centre of area on the map. Holes wind the other way, and so count against it."""
        outlines = [
            projection(county).project(np.vstack([self.arcs[a] if a >= 0 else self.arcs[~a][::-1] for a in ring]))
            for ring in self.rings[county]
        ]
        starts = np.vstack([outline[:-1] for outline in outlines])
        ends = np.vstack([outline[1:] for outline in outlines])
        cross = starts[:, 0] * ends[:, 1] - starts[:, 1] * ends[:, 0]
        if abs(cross.sum()) < 1e-3:  # simplified to a line
            return starts.mean(axis=0)
        return cross @ (starts + ends) / (3 * cross.sum())


def links(positions: Points, edges: list[Pair]) -> list[Pair]:
    """Connect the graph: join the smallest component to its nearest outside node, until one is left."""
    added: list[Pair] = []
    while True:
        ends = np.transpose(edges + added)
        adjacency = coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(len(positions),) * 2)
        count, labels = connected_components(adjacency, directed=False)
        if count == 1:
            return added
        smallest = labels == np.bincount(labels).argmin()
        inside, outside = np.flatnonzero(smallest), np.flatnonzero(~smallest)
        i, j = divmod(cdist(positions[inside], positions[outside]).argmin(), len(outside))
        added.append((min(inside[i], outside[j]), max(inside[i], outside[j])))


def main(modules: Path) -> None:
    with (modules / "vega-datasets/data/unemployment.tsv").open() as file:
        rates = {int(row["id"]): float(row["rate"]) for row in csv.DictReader(file, delimiter="\t")}
    atlas = Atlas(modules / "vega-datasets/data/us-10m.json")
    # The first map has the counties of the rates' time, but lost the smallest to simplification.
    later = Atlas(modules / "us-atlas/counties-10m.json")
    lost = rates.keys() - atlas.rings.keys()

    def position(county: int) -> Points:
        if county == BEDFORD_CITY:
            return MAINLAND.project(np.array([BEDFORD_POSITION]))[0]
        return (later if county in lost else atlas).centroid(county)

    index = {county: v for v, county in enumerate(sorted(rates))}
    positions = np.array([position(county) for county in index])
    borders = atlas.neighbors() | {pair for pair in later.neighbors() if lost.intersection(pair)}
    borders.add((BEDFORD_COUNTY, BEDFORD_CITY))
    edges = [(index[a], index[b]) for a, b in borders if a in index and b in index]
    added = links(positions, edges)
    print(f"{len(index)} counties, {len(edges)} borders, {len(added)} links")
    write("counties-edges.txt", [f"{i} {j}" for i, j in sorted(edges + added)])
    write("counties-nodes.txt", [f"{c:05} {x:.1f} {y:.1f} {rates[c]}" for c, (x, y) in zip(index, positions)])


if __name__ == "__main__":
    main(Path(sys.argv[1]))

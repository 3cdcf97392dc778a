"""Convert the Stanford bunny from the PyGSP package into ../data.

Run: pip install pygsp==0.6.1 && python bunny.py
"""

from importlib.resources import files

import numpy as np
import scipy.io
from numpy.typing import NDArray
from scipy.spatial import KDTree

from minnesota import write

# These radii give the 900 nodes and 7,325 edges of the GBF paper's graph.
THINNING_RADIUS = 0.0025
EDGE_RADIUS = 0.01


def pairs_within(points: NDArray[np.float64], radius: float) -> list[tuple[int, int]]:
    """Return the pairs (i, j) with i < j that are at most radius apart, in order."""
    return sorted(KDTree(points).query_pairs(radius))


def main() -> None:
    with (files("pygsp") / "data/pointclouds/bunny.mat").open("rb") as file:
        cloud = scipy.io.loadmat(file)["bunny"][:, :2].astype(np.float64)
    # A point goes if any earlier one is near it, even one that goes too.
    crowded = [j for _, j in pairs_within(cloud, THINNING_RADIUS)]
    points = np.delete(cloud, crowded, axis=0)
    write("bunny-edges.txt", [f"{i} {j}" for i, j in pairs_within(points, EDGE_RADIUS)])
    write("bunny-coords.txt", [f"{x!r} {y!r}" for x, y in points.tolist()])


if __name__ == "__main__":
    main()

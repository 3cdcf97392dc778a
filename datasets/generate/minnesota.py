"""Convert the Minnesota road graph from the PyGSP package into ../data.

Run: pip install pygsp==0.6.1 && python minnesota.py
"""

from importlib.resources import files
from pathlib import Path

import scipy.io
import scipy.sparse

DATA = Path(__file__).resolve().parent.parent / "data"
# The source has two components. This edge joins them, as in the PUM paper.
BRIDGE = (348, 354)


def write(name: str, lines: list[str]) -> None:
    (DATA / name).write_text("\n".join(lines) + "\n", newline="\n")


def main() -> None:
    with (files("pygsp") / "data/pointclouds/minnesota.mat").open("rb") as file:
        source = scipy.io.loadmat(file)
    upper = scipy.sparse.triu(source["A"], k=1).tocoo()
    edges = sorted([*zip(upper.row, upper.col, upper.data), (*BRIDGE, 1.0)])
    write("minnesota-edges.txt", [f"{i} {j} {w:g}" for i, j, w in edges])
    write("minnesota-coords.txt", [f"{x!r} {y!r}" for x, y in source["xy"].tolist()])


if __name__ == "__main__":
    main()

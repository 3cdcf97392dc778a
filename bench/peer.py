"""The same work by SciPy. problem.go describes the files."""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import scipy
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import expm_multiply, splu
from scipy.spatial import cKDTree

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]

EPS = 0.001
TIME = 10


def laplacian(adjacency: sp.csr_array, shift: float) -> sp.csr_array:
    return (sp.diags_array(adjacency.sum(axis=1) + shift) - adjacency).tocsr()


def spline(adjacency: sp.csr_array, sampled: Indices, y: Vector, symmetric: bool) -> Vector:
    n = adjacency.shape[0]
    shifted = laplacian(adjacency, EPS)
    unknown = np.ones(n, dtype=bool)
    unknown[sampled] = False
    rows = shifted[unknown]
    x = np.zeros(n)
    x[sampled] = y
    block = (rows @ rows.T).tocsc()
    if symmetric:  # SuperLU's own advice for a positive definite matrix
        factor = splu(block, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    else:
        factor = splu(block)
    x[unknown] = factor.solve(-(rows @ (shifted @ x)))
    return x


def diffusion(adjacency: sp.csr_array, sampled: Indices, y: Vector) -> Vector:
    impulses = np.zeros((adjacency.shape[0], len(sampled)))
    impulses[sampled, np.arange(len(sampled))] = 1
    columns = expm_multiply(-TIME * laplacian(adjacency, 0), impulses)
    # Two samples with the same neighbours make K_W singular in float64. Least
    # squares fits their mean, which is all that the other nodes see of them.
    x = columns @ np.linalg.lstsq(columns[sampled], y, rcond=1e-13)[0]
    x[sampled] = y
    return x


FITS: dict[str, Callable[[sp.csr_array, Indices, Vector], Vector]] = {
    "SuperLU, default options": partial(spline, symmetric=False),
    "SuperLU, symmetric options": partial(spline, symmetric=True),
    "expm_multiply": diffusion,
}


def prepare(method: str, folder: Path) -> Callable[[], Vector | Indices]:
    """Read the input, and return the work that is to be timed."""
    if method == "cKDTree":
        points = np.fromfile(folder / "points", "<f8").reshape(-1, 2)
        return lambda: cKDTree(points).query(points, k=7, workers=-1)[1][:, 1:]
    n = int(np.fromfile(folder / "size", "<f8")[0])
    i, j = np.fromfile(folder / "edges", "<f8").reshape(-1, 2).T.astype(np.int32)
    sampled, y = np.fromfile(folder / "samples", "<f8").reshape(-1, 2).T
    upper = sp.coo_array((np.ones(len(i)), (i, j)), shape=(n, n))
    return partial(FITS[method], (upper + upper.T).tocsr(), sampled.astype(np.intp), y)


def main(method: str, folder: Path) -> None:
    work = prepare(method, folder)
    start = time.perf_counter()
    x = work()
    seconds = time.perf_counter() - start

    x.astype("<f8").tofile(folder / "fit")
    print(json.dumps({"label": f"SciPy {scipy.__version__}, {method}", "seconds": seconds}))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))

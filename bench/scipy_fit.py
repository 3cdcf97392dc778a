"""The exact spline fit by SciPy and SuperLU. problem.go describes the files."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import scipy
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import splu

EPS = 0.001


def fit(
    adjacency: sp.csr_array, sampled: NDArray[np.intp], y: NDArray[np.float64], symmetric: bool
) -> NDArray[np.float64]:
    n = adjacency.shape[0]
    shifted = (sp.diags_array(adjacency.sum(axis=1) + EPS) - adjacency).tocsr()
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


def main(mode: str, folder: Path) -> None:
    n = int(np.fromfile(folder / "size", "<f8")[0])
    i, j = np.fromfile(folder / "edges", "<f8").reshape(-1, 2).T.astype(np.int32)
    sampled, y = np.fromfile(folder / "samples", "<f8").reshape(-1, 2).T
    upper = sp.coo_array((np.ones(len(i)), (i, j)), shape=(n, n))
    adjacency = (upper + upper.T).tocsr()

    start = time.perf_counter()
    x = fit(adjacency, sampled.astype(np.intp), y, mode == "symmetric")
    seconds = time.perf_counter() - start

    x.astype("<f8").tofile(folder / "fit")
    print(json.dumps({"label": f"SciPy {scipy.__version__}, SuperLU, {mode} options", "seconds": seconds}))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))

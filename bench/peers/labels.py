"""Label the digits with the peers' methods. accuracy.go writes the files."""

import sys
from pathlib import Path

import graphlearning as gl
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from sklearn.semi_supervised import LabelSpreading

Indices = NDArray[np.intp]


def main(folder: Path) -> None:
    truth = np.fromfile(folder / "labels", "<f8").astype(np.intp)
    n = len(truth)
    features = np.fromfile(folder / "features", "<f8").reshape(n, -1)
    draws = np.fromfile(folder / "draws", "<f8").astype(np.intp).reshape(-1, truth.max() + 1)
    i, j, weight = np.fromfile(folder / "edges", "<f8").reshape(-1, 3).T
    upper = sp.csr_matrix((weight, (i.astype(np.intp), j.astype(np.intp))), shape=(n, n))
    own_graph = gl.weightmatrix.knn(features, 10, knn_data=gl.weightmatrix.knnsearch(features, 11, method="kdtree"))

    def spread(known: Indices, alpha: float) -> Indices:
        partial = np.full(n, -1)
        partial[known] = truth[known]
        return LabelSpreading(kernel="knn", n_neighbors=10, alpha=alpha, max_iter=5000).fit(features, partial).transduction_

    methods = {
        "scikit-learn's LabelSpreading": lambda known: spread(known, 0.2),
        "the same with alpha = 0.99": lambda known: spread(known, 0.99),
        "GraphLearning's Poisson learning": lambda known: gl.ssl.poisson(upper + upper.T).fit_predict(known, truth[known]),
        "the same on its own graph": lambda known: gl.ssl.poisson(own_graph).fit_predict(known, truth[known]),
    }
    for name, predict in methods.items():
        accuracy = np.mean([np.delete(predict(known) == truth, known).mean() for known in draws])
        print(f"    {name}: {accuracy:.3f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

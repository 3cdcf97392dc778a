"""Convert the handwritten digits from the scikit-learn package into ../data.

Run: pip install scikit-learn==1.9.1 && python digits.py
"""

import numpy as np
from sklearn.datasets import load_digits

from minnesota import write

# A pixel runs from 0 to 16, so it is one figure in this base.
BASE = 17


def main() -> None:
    images, labels = load_digits(return_X_y=True)
    pixels = ["".join(np.base_repr(int(pixel), BASE) for pixel in image) for image in images]
    write("digits.txt", [f"{label} {image}" for label, image in zip(labels, pixels)])


if __name__ == "__main__":
    main()

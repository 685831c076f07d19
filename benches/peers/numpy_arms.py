"""Print the seconds that NumPy takes for the bound of choosing one of some equal Bernoulli arms, and the bound.

For a grid of sure offers y, backward induction gives the chance F(y) that the best play of one arm ends by taking y.
That is the surrogate's distribution, so the bound is the integral of 1 - F^n.

Usage: numpy_arms.py INSTANCE [OFFERS]
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np


def bound(arm: dict[str, Any], offers: int) -> float:
    alpha, beta = arm["prior"]["alpha"], arm["prior"]["beta"]
    most, batch = arm["max_trials"], arm["batch"]

    def mean(trials: int) -> np.ndarray:
        return np.asarray((alpha + np.arange(trials + 1)) / (alpha + beta + trials))[:, None]

    def curve(y: np.ndarray) -> np.ndarray:
        worth = np.maximum(mean(most), y)
        for trials in range(most - 1, -1, -1):
            rate = mean(trials)
            worth = worth[:-1] + rate * (worth[1:] - worth[:-1])
            if trials % batch == 0:
                worth = np.maximum(worth - batch * arm["cost"], np.maximum(rate, y))
        return np.asarray(worth[0])

    def chance_of_all_below(y: np.ndarray) -> np.ndarray:
        curves = np.concatenate([curve(part) for part in np.array_split(y, len(y) // 128)])
        return (np.diff(curves) / np.diff(y)) ** int(arm["copies"])

    # A coarse pass finds where the integrand moves, and the fine grid is spent there.
    y = np.linspace(0, 1, 129)
    below = chance_of_all_below(y)
    first, last = max(int(np.argmax(below > 1e-7)) - 1, 0), min(int(np.argmax(below > 1 - 1e-9)) + 1, 128)
    y = np.linspace(y[first], y[last], offers + 1)
    return float(y[0] + np.sum((1 - chance_of_all_below(y)) * np.diff(y)))


def main(path: str, offers: str = "1024") -> None:
    arm = json.loads(Path(path).read_text())["alternatives"][0]
    began = time.perf_counter()
    found = bound(arm, int(offers))
    print(time.perf_counter() - began, found)


if __name__ == "__main__":
    main(*sys.argv[1:])

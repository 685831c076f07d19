"""Simulate the index policy for k of n Pandora boxes (minimize) as a practised NumPy user would.

Boxes are opened in index order across many trials at once. A trial leaves as soon as its k-th best value
beats the next index, so no draw is wasted. Prints the seconds spent on trials, and the mean.

Usage: numpy_pandora.py INSTANCE TRIALS
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
BATCH = 20_000


def index(values: Floats, chances: Floats, cost: float) -> float:
    """The g with E[(g - X)+] = cost, for rising values."""
    return float(np.min((cost + np.cumsum(values * chances)) / np.cumsum(chances)))


def main(path: str, trials: int) -> None:
    instance = json.loads(Path(path).read_text())
    boxes = []
    for box in instance["alternatives"]:
        values, chances = (np.array(box["value"][key], dtype=float) for key in ("values", "probabilities"))
        boxes.append((index(values, chances, box["cost"]), box["cost"], values, np.cumsum(chances)[:-1]))
    boxes.sort(key=lambda box: box[0])

    random, began, totals = np.random.default_rng(1), time.perf_counter(), []
    for first in range(0, trials, BATCH):
        best: Floats = np.full((instance["constraint"]["k"], min(BATCH, trials - first)), np.inf)
        spent = 0.0
        for level, cost, values, cuts in boxes:
            done = best[-1] <= level
            if done.any():
                totals.append(spent + best[:, done].sum(axis=0))
                best = best[:, ~done]
            if not best.size:
                break
            draw = values[cuts.searchsorted(random.random(best.shape[1]))]
            for row in best:
                row[:], draw = np.minimum(row, draw), np.maximum(row, draw)
            spent += cost
        totals.append(spent + best.sum(axis=0))
    mean = np.concatenate(totals).mean()
    print(time.perf_counter() - began, mean)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))

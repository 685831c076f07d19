"""Choose a model by ask and tell: train only the candidates that are worth their cost.

Usage: choose_a_model.py STUDY.json

The study is saved after each step, so a run that is stopped goes on where it left off.
"""

import sys
from pathlib import Path

import cics
from cics import Alternative, Value

# What each candidate is believed to score, and what training it costs in points of accuracy.
CANDIDATES = [
    Alternative.fixed("in production", 84.0),
    Alternative.pandora("linear", cost=0.05, value=Value.normal(82, 2)),
    Alternative.pandora("forest", cost=0.2, value=Value.normal(86, 2.5)),
    Alternative.pandora("boosting", cost=0.3, value=Value.normal(87, 2.5)),
    Alternative.pandora("network", cost=1.5, value=Value.normal(86, 4)),
]


def train(model: str) -> float:
    """Put the real experiment here. These scores are made up."""
    return {"linear": 81.2, "forest": 88.4, "boosting": 85.9, "network": 88.9}[model]


def main(path: Path) -> None:
    """Follow the advice until a model is accepted."""
    study = cics.Study(cics.load(path) if path.exists() else cics.Problem.maximize(CANDIDATES))
    while step := study.ask():
        print(step)
        study.tell(train(step.alternative) if step.action == "open" else None)
        study.save(path)
    print("Chosen:", *study.accepted)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Solve one of n optional-inspection boxes (minimize) with the Storm model checker.

The model forgets every box once one is accepted. Prints the seconds spent in Storm, and the optimum.

Usage: storm_optional.py INSTANCE
"""

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import stormpy


def program(boxes: list[dict[str, Any]]) -> str:
    """The PRISM program. A box is in state 1 while closed, and in state 2 + j once it shows its j-th value."""
    finish = "&".join(f"(x{i}'=0)" for i in range(len(boxes))) + "&(taken'=1)"
    variables, moves, rewards = ["taken:[0..1] init 0;"], [], []
    for i, box in enumerate(boxes):
        values, chances = box["value"]["values"], box["value"]["probabilities"]
        variables.append(f"x{i}:[0..{len(values) + 1}] init 1;")
        moves.append(f"[open{i}] x{i}=1 -> " + "+".join(f"{p}:(x{i}'={j + 2})" for j, p in enumerate(chances)) + ";")
        rewards.append(f"[open{i}] true: {box['cost']};")
        mean = sum(value * chance for value, chance in zip(values, chances, strict=True))
        for state, value in enumerate([mean, *values], start=1):
            moves.append(f"[take{i}_{state}] x{i}={state} -> {finish};")
            rewards.append(f"[take{i}_{state}] true: {value};")
    return "\n".join(["mdp", "module boxes", *variables, *moves, "endmodule", "rewards", *rewards, "endrewards", ""])


def main(path: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "boxes.nm"
        source.write_text(program(json.loads(Path(path).read_text())["alternatives"]))
        began = time.perf_counter()
        parsed = stormpy.parse_prism_program(str(source))
        properties = stormpy.parse_properties("Rmin=? [F taken=1]", parsed)
        model = stormpy.build_model(parsed, properties)
        optimum = stormpy.model_checking(model, properties[0]).get_value(model.initial_states[0])
        print(time.perf_counter() - began, optimum)


if __name__ == "__main__":
    main(sys.argv[1])

"""Choose one of some optional- or partial-inspection boxes with the Storm model checker.

The model remembers which boxes are closed and the best offer in hand, and nothing else. A box that has been
peeked at is an offer of its value and its opening cost. Prints the seconds spent in Storm, and the optimum.

Usage: storm_boxes.py INSTANCE
"""

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import stormpy

Box = dict[str, Any]
Offers = list[tuple[float, float]]


def losses(box: Box, sign: int) -> Offers:
    """What the box may hold, with lower better, and how likely each is."""
    value = box["value"]
    return [(sign * amount, chance) for amount, chance in zip(value["values"], value["probabilities"], strict=True)]


def looks(box: Box, sign: int) -> list[tuple[float, Offers]]:
    """Each way to look at a box: its cost, and the offers that it may reveal."""
    opened = losses(box, sign)
    if box["type"] == "optional_inspection":
        return [(box["cost"], opened)]
    peeked = [(loss + box["open_cost"], chance) for loss, chance in opened]
    return [(box["open_cost"], opened), (box["peek_cost"], peeked)]


def program(boxes: list[Box], sign: int) -> tuple[str, float]:
    """The PRISM program, and what it adds to every loss because Storm takes no negative reward."""
    walking_away = {0.0} if sign < 0 else set()
    offers = sorted({loss for box in boxes for _, seen in looks(box, sign) for loss, _ in seen} | walking_away)
    rank, no_offer = {loss: position for position, loss in enumerate(offers)}, len(offers)
    shift = -min(offers[0], 0.0)

    finish = "&".join(f"(closed{i}'=0)" for i in range(len(boxes))) + f"&(best'={no_offer})&(done'=1)"
    variables = ["done:[0..1] init 0;", f"best:[0..{no_offer}] init {rank[0.0] if walking_away else no_offer};"]
    moves = [f"[take] best<{no_offer} -> {finish};"]
    rewards = [f"[take] best={position}: {loss + shift};" for loss, position in rank.items()]
    for i, box in enumerate(boxes):
        variables.append(f"closed{i}:[0..1] init 1;")
        for j, (cost, seen) in enumerate(looks(box, sign)):
            outcomes = (f"{chance}:(closed{i}'=0)&(best'=min(best,{rank[loss]}))" for loss, chance in seen)
            moves.append(f"[look{i}_{j}] closed{i}=1 -> {'+'.join(outcomes)};")
            rewards.append(f"[look{i}_{j}] true: {cost};")
        if box["type"] == "optional_inspection":
            moves.append(f"[grab{i}] closed{i}=1 -> {finish};")
            rewards.append(f"[grab{i}] true: {sum(loss * chance for loss, chance in losses(box, sign)) + shift};")
    lines = ["mdp", "module boxes", *variables, *moves, "endmodule", "rewards", *rewards, "endrewards", ""]
    return "\n".join(lines), shift


def main(path: str) -> None:
    instance = json.loads(Path(path).read_text())
    sign = {"minimize": 1, "maximize": -1}[instance["objective"]]
    text, shift = program(instance["alternatives"], sign)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "boxes.nm"
        source.write_text(text)
        began = time.perf_counter()
        parsed = stormpy.parse_prism_program(str(source))
        properties = stormpy.parse_properties("Rmin=? [F done=1]", parsed)
        model = stormpy.build_model(parsed, properties)
        loss = stormpy.model_checking(model, properties[0]).get_value(model.initial_states[0]) - shift
        print(time.perf_counter() - began, sign * loss)


if __name__ == "__main__":
    main(sys.argv[1])

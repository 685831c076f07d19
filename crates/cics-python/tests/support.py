"""Problems for the tests, and the installed command to compare with."""

import json
import random
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from cics import Alternative, Constraint, Problem, Value

COMMAND = Path(sysconfig.get_path("scripts")) / "cics"
# Only so that a test which hangs also ends.
PATIENCE = 600


def run(*arguments: object, stdin: str = "") -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in (COMMAND, *arguments)]
    return subprocess.run(words, input=stdin, capture_output=True, encoding="utf-8", timeout=PATIENCE)


def printed(command: str, problem: Problem, *flags: object) -> str:
    done = run(command, "-", *flags, stdin=json.dumps(problem.to_dict()))
    assert done.returncode == 0, done.stderr
    return done.stdout.removesuffix("\n")


def keys(command: str, problem: Problem, *flags: object) -> Any:
    return json.loads(printed(command, problem, "--json", *flags))


def python(*arguments: object) -> str:
    words = [str(word) for word in (sys.executable, *arguments)]
    done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def coins(name: str = "coin") -> Problem:
    """Open one, and the other if the first is 0: that is worth 7.5 - 1.5."""
    return Problem.maximize([Alternative.pandora(name, 1, Value.samples([0, 10]), copies=2)])


def close_race(size: int, select: int) -> Problem:
    """Boxes that may be taken unopened, and are too alike for a search to rule any out."""
    dice = random.Random(size)
    boxes = [
        Alternative.optional_inspection(
            f"box {number}", dice.uniform(3, 4), Value.samples([25 * step + dice.uniform(0, 9) for step in range(4)])
        )
        for number in range(size)
    ]
    return Problem.minimize(boxes, constraint=Constraint.uniform(select))

"""Print the seconds that cics.solve takes on a loaded problem, and the policy's value.

Usage: package_solve.py INSTANCE POLICY
"""

import sys
import time
from typing import Any

import cics


def main(path: str, policy: Any) -> None:
    problem = cics.load(path)
    began = time.perf_counter()
    answer = cics.solve(problem, policy=policy)
    print(time.perf_counter() - began, answer.policy.value)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])

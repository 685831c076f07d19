"""Print the seconds that json.load takes, and the number of alternatives.

Usage: json_load.py INSTANCE
"""

import json
import sys
import time
from pathlib import Path


def main(path: str) -> None:
    began = time.perf_counter()
    with Path(path).open() as file:
        instance = json.load(file)
    print(time.perf_counter() - began, len(instance["alternatives"]))


if __name__ == "__main__":
    main(sys.argv[1])

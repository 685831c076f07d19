"""Print the seconds that json.load takes, and the number of alternatives.

The garbage collector is off: it would find nothing to free, and take much of the time.

Usage: json_load.py INSTANCE
"""

import gc
import json
import sys
import time
from pathlib import Path


def main(path: str) -> None:
    gc.disable()
    began = time.perf_counter()
    with Path(path).open() as file:
        instance = json.load(file)
    print(time.perf_counter() - began, len(instance["alternatives"]))


if __name__ == "__main__":
    main(sys.argv[1])

"""From past quotes to a decision and a page: whom to ask about the next job, when each quote costs 40 to get.

Usage: table_to_report.py REPORT.html

It needs pandas. The prices are made up.
"""

import sys

import pandas

import cics

QUOTES = pandas.DataFrame(
    {
        "job": ["roof", "porch", "garage", "attic", "cellar", "kitchen", "fence", "stairs"],
        "north": [2180, 1020, 3350, 1490, 2910, 3960, 880, 1730],
        "south": [1840, 1410, 2890, 1950, 2380, 4420, 560, 2110],
        "east": [2420, 760, 3610, 1310, None, 3580, 1190, 1400],
    }
).melt("job", var_name="supplier", value_name="price")


def main(path: str) -> None:
    """Test the advice on the past, then give it."""
    past = cics.backtest(QUOTES, objective="minimize", name="supplier", value="price", cost=40, paired_by="job")
    print(past.to_frame(), end="\n\n")

    problem = cics.from_table(QUOTES, objective="minimize", name="supplier", value="price", cost=40, paired_by="job")
    print(problem.summary, cics.solve(problem), sep="\n\n")
    cics.report(problem, title="Quotes for the next job").save(path)


if __name__ == "__main__":
    main(sys.argv[1])

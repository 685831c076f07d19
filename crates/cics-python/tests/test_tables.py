"""Tables in memory, beside the command on the same tables as files."""

import datetime
import json
import re
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy
import pandas
import polars
import pytest

import cics
from cics._tables import Flags
from support import run

LONG: dict[str, Any] = {"objective": "minimize", "name": "shop", "value": "price", "cost": 1}
SHOPS = ["acme", "bolt", "acme", "bolt", "acme", "bolt"]
PRICES = [12, 19, 30, None, 7, 21]


def values(problem: cics.Problem) -> dict[str, list[float]]:
    return {own["name"]: sorted(own["value"]["values"]) for own in problem.to_dict()["alternatives"]}


@pytest.fixture
def trial() -> Any:
    dice = numpy.random.default_rng(1)
    frame = pandas.DataFrame({"site": numpy.repeat(range(1931, 1939), 3), "seed": ["a", "b, c", "d"] * 8})
    frame["yield"] = dice.normal(40, 5, 24) + numpy.repeat(dice.normal(0, 20, 8), 3)
    return frame.assign(sd=dice.uniform(1, 2, 24), wins=dice.integers(0, 9, 24), tries=10)


@pytest.mark.filterwarnings("ignore::cics.InputWarning")
@pytest.mark.parametrize(
    "keywords, flags",
    [
        ({"value": "yield", "cost": 0.5, "select": 2.0}, "--value yield --cost 0.5 --select 2"),
        ({"value": "yield", "cost": 1, "paired_by": ["site"]}, "--value yield --cost 1 --paired-by site"),
        ({"value": "yield", "cost": 1, "paired_by": "site,tries"}, "--value yield --cost 1 --paired-by site,tries"),
        ({"value": "yield", "cost_column": "sd", "cost_rate": 2}, "--value yield --cost-column sd --cost-rate 2"),
        (
            {"value": "yield", "cost": 1, "where": {"site": [1931, 1932.0]}, "where_not": {"seed": "d"}},
            "--value yield --cost 1 --where site=1931 --where site=1932 --where seed!=d",
        ),
        (
            {"mean": "yield", "sd": "sd", "cost": 1, "where": {"site": numpy.int16(1933)}, "fill_down": True},
            "--mean yield --sd sd --cost 1 --where site=1933 --fill-down",
        ),
        (
            {"value": "wins", "cost": 1, "type": "partial_inspection", "peek_cost": 0.1, "missing": [0, "8"]},
            "--value wins --cost 1 --type partial_inspection --peek-cost 0.1 --missing 0 --missing 8",
        ),
        (
            {"type": "bernoulli_arm", "successes": "wins", "trials": "tries", "max_trials": 9, "cost": 0.1},
            "--type bernoulli_arm --successes wins --trials tries --max-trials 9 --cost 0.1",
        ),
    ],
)
def test_every_door_gives_the_commands_problem(trial: Any, tmp_path: Path, keywords: Any, flags: str) -> None:
    file = tmp_path / "trial.csv"
    trial.to_csv(file, index=False)
    done = run("import", file, "--objective", "maximize", "--name", "seed", *flags.split())
    columns = trial.to_dict("list")
    for table in (file, str(file), trial, trial.set_index(["site", "seed"]), polars.DataFrame(columns), columns):
        problem = cics.from_table(table, objective="maximize", name="seed", **keywords)
        assert problem.to_dict() == json.loads(done.stdout)


def test_the_keywords_are_all_the_flags() -> None:
    flags = set(re.findall(r"^ +--([a-z-]+)", run("help", "import").stdout, re.MULTILINE)) - {"json", "set"}
    assert {name.replace("_", "-") for name in Flags.__annotations__} == flags | {"where-not"}


def test_a_backtest_is_the_commands(trial: Any, tmp_path: Path) -> None:
    trial.to_csv(file := tmp_path / "trial.csv", index=False)
    flags = "--objective maximize --name seed --value yield --cost 1 --paired-by site --json"
    theirs = json.loads(run("backtest", file, *flags.split()).stdout)
    ours = cics.backtest(trial, objective="maximize", name="seed", value="yield", cost=1, paired_by="site")
    assert ours.to_dict() == theirs | {"summary": theirs["summary"] | {"header_line": None}}
    assert ours.to_frame().set_index("rule")["result"]["hindsight"] == ours.hindsight


@pytest.mark.parametrize("names", ["object", "category", "string"])
@pytest.mark.parametrize("prices", ["object", "category", "float32", "Float64", "Int8", "Sparse[float64]"])
def test_any_dtype_and_any_gap(names: str, prices: str) -> None:
    frame = pandas.DataFrame({"shop": pandas.Series(SHOPS, dtype=names), "price": pandas.Series(PRICES, dtype=prices)})
    problem = cics.from_table(frame, **LONG)
    assert values(problem) == {"acme": [7, 12, 30], "bolt": [19, 21]}
    assert problem.summary is not None and problem.summary.empty_rows == 1


def test_cells_of_mixed_kinds() -> None:
    prices = [Decimal(12), "19", numpy.uint8(30), pandas.NaT, numpy.float16(7), 21.0]
    hours = [numpy.timedelta64(1, "h"), datetime.timedelta(minutes=1), pandas.Timedelta("1h")]
    table = {"shop": numpy.array(SHOPS), "price": prices, "time": [*hours, None, pandas.NaT, 60]}
    problem = cics.from_table(table, objective="minimize", name="shop", value="price", cost_column="time")
    assert values(problem) == {"acme": [7, 12, 30], "bolt": [19, 21]}
    assert [own["cost"] for own in problem.to_dict()["alternatives"]] == [3600, 60]


@pytest.mark.parametrize(
    "pair, names",
    [
        ([1, 2], ["1", "2"]),
        ([True, False], ["True", "False"]),
        ([2**60, 2**60 + 1], [str(2**60), str(2**60 + 1)]),
        ([0.1, 1e-4], ["0.1", "0.0001"]),
        ([datetime.datetime(2020, 1, 1), datetime.datetime(2020, 1, 1, 9)], ["2020-01-01", "2020-01-01 09:00:00"]),
    ],
)
def test_names_need_not_be_text(pair: list[Any], names: list[str]) -> None:
    table = {"shop": pair * 3, "price": PRICES}
    for frame in (table, pandas.DataFrame(table), polars.DataFrame(table)):
        assert list(values(cics.from_table(frame, **LONG))) == names
        assert list(values(cics.from_table(frame, **LONG, where={"shop": pair[1]}))) == names[1:]


def test_headings_need_not_be_plain_text() -> None:
    rows = [[1, 9], [8, 2], [3, 4]]
    for headings, names in [
        (range(2), ["0", "1"]),
        (["a, b", "--c=d"], ["a, b", "--c=d"]),
        (pandas.MultiIndex.from_product([["price"], ["a", "b"]]), ["price a", "price b"]),
    ]:
        frame = pandas.DataFrame(rows, columns=headings)
        problem = cics.from_table(frame, objective="maximize", columns=frame.columns, cost=1)
        assert values(problem) == dict(zip(names, [[1, 3, 8], [2, 4, 9]], strict=True))


def test_doubts_are_warnings(trial: Any, tmp_path: Path) -> None:
    trial.to_csv(file := tmp_path / "trial.csv", index=False)
    with pytest.warns(cics.InputWarning, match=r"trial\.csv: .*--paired-by"):
        cics.from_table(file, objective="maximize", name="seed", value="yield", cost=1)


@pytest.mark.parametrize(
    "table, keywords, message",
    [
        ({"shop": SHOPS, "price": [1, 2, "dear", 4, 5, 6]}, {}, "row 3"),
        ({"shop": SHOPS, "price": [1, 2, float("inf"), 4, 5, 6]}, {}, "row 3"),
        ({"shop": SHOPS, "price": [1, 2, [3], 4, 5, 6]}, {}, "row 3"),
        ({"shop": SHOPS, "price": [1, 2]}, {}, "column 'price': it has 2 cells"),
        ({"shop": SHOPS, "price": 1}, {}, "column 'price': expected a list"),
        ({"shop": SHOPS, "cost": PRICES}, {}, 'no column "price"'),
        (pandas.DataFrame([["a", 1, 2]], columns=["shop", "price", "price"]), {}, "price"),
        (pandas.DataFrame(), {}, "."),
        (pandas.Series(PRICES), {}, "expected a DataFrame"),
        ({"shop": SHOPS, "price": PRICES}, {"cost": None}, "--cost"),
        ({"shop": SHOPS, "price": PRICES}, {"cost": float("nan")}, "--cost"),
        ({"shop": SHOPS, "price": PRICES}, {"objective": "least"}, "'least' for '--objective"),
        ({"shop": SHOPS, "price": PRICES}, {"where": "shop=acme"}, "where: expected a dict"),
        ({"shop": SHOPS, "price": PRICES}, {"where": {"shop": []}}, "no row is kept"),
    ],
)
def test_a_bad_table_is_refused(table: object, keywords: Any, message: str) -> None:
    with pytest.raises(cics.InputError, match=message):
        cics.from_table(table, **LONG | keywords)


def test_an_unknown_keyword_is_a_type_error() -> None:
    with pytest.raises(TypeError, match="'costs'"):
        cics.from_table({}, costs=1)  # type: ignore[call-arg]

"""Problems from dicts, builders and files."""

import inspect
import json
import pickle
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy
import pandas
import polars
import pytest

import cics
from cics import Alternative, Constraint, Problem, Value
from support import coins, run

NUMPY_TYPES: list[Any] = [numpy.dtype(code).type for code in numpy.typecodes["AllInteger"] + numpy.typecodes["Float"]]
SCHEMA = json.loads(run("schema").stdout)


def box(**fields: object) -> dict[str, Any]:
    alternative = {"name": "acme", "type": "pandora", "cost": 1, "value": Value.samples([0, 10])}
    return {"objective": "maximize", "alternatives": [alternative | fields]}


@pytest.mark.parametrize("kind", [*NUMPY_TYPES, Decimal, Fraction, numpy.array, float])
def test_any_number_will_do(kind: Any) -> None:
    assert Problem(box(cost=kind(1), copies=kind(2))) == Problem(box(copies=2))
    if kind is not numpy.array:
        assert cics.simulate(coins(), trials=kind(100), seed=kind(3)) == cics.simulate(coins(), trials=100, seed=3)


def test_any_sequence_will_do() -> None:
    arrays = [numpy.array([0, 10], dtype) for dtype in [*NUMPY_TYPES, "O", ">f8"]]
    others = [(0, 10), range(0, 11, 10), iter([0, 10]), {10, 0}, {"low": 0, "high": 10}.values()]
    strided = numpy.array([[0, 1], [10, 11]])[:, 0]
    for values in (*arrays, *others, strided, pandas.Series([0, 10], dtype="Int64"), polars.Series([0, 10])):
        assert Problem(box(value={"type": "samples", "values": values})) == Problem(box())
    assert Problem(MappingProxyType(box())) == Problem(box())


def test_no_digit_is_lost() -> None:
    values = [0.1 + 0.2, 5e-324, -1e100, 2**53 + 2, 10**40]
    problem = Problem(box(value=Value.samples(values)))
    assert problem.to_dict()["alternatives"][0]["value"]["values"] == [float(own) for own in values]
    assert pickle.loads(pickle.dumps(problem)) == problem


def test_whole_numbers_may_be_keys() -> None:
    def problem(low: Any, high: Any) -> Problem:
        payoffs = {"buy": {low: -5, high: 20}}
        test = cics.NoisyTest(cost=1, likelihood={low: {"no": 0.9, "yes": "rest"}, high: {"no": 0.2, "yes": 0.8}})
        prior = pandas.Series([0.5, 0.5], [low, high])
        return Problem.maximize([Alternative.noisy_tests("lot", prior, payoffs, {"look": test})])

    assert problem(0, numpy.int64(1)) == problem("0", "1")


@pytest.mark.parametrize("cost", [float("nan"), numpy.float32("inf"), 10**400, -1, None, True, numpy.True_, "much", []])
def test_a_bad_number_is_refused_with_its_alternative(cost: object) -> None:
    for door in (Problem, cics.solve, cics.Study):
        with pytest.raises(cics.InputError) as refusal:
            door(box(cost=cost))
        assert refusal.value.place == 'alternative "acme" > cost'


@pytest.mark.parametrize(
    "cost",
    [1j, numpy.complex64(1), b"1", object(), pandas.NA, numpy.timedelta64(1, "ns"), "\ud800", {1.5: 2}],
    ids=ascii,
)
def test_what_json_cannot_hold_is_refused_with_its_place(cost: object) -> None:
    with pytest.raises(cics.InputError) as refusal:
        Problem(box(cost=cost))
    assert refusal.value.place == 'alternative "acme" > cost'


def test_other_mistakes_are_refused() -> None:
    endless: list[object] = []
    endless.append(endless)
    with pytest.raises(cics.InputError, match="^constraint > edges > a > item 2: .* found NaN"):
        Problem.minimize([Alternative.fixed("a", 1)], constraint=Constraint.graphic({"a": [1, numpy.nan]}))
    with pytest.raises(cics.InputError, match="^invalid type: map, expected a list of alternatives"):
        Problem.minimize(Alternative.fixed("a", 1))  # type: ignore[arg-type]
    with pytest.raises(cics.InputError, match="contains itself"):
        Problem(box(cost=endless))
    with pytest.raises(cics.InputError, match=r"cics\.load reads a file"):
        cics.solve("sites.json")  # type: ignore[arg-type]
    with pytest.raises(cics.InputError, match="'a' is repeated"):
        Constraint.knapsack(pandas.Series([1, 2], ["a", "a"]), 2)
    with pytest.raises(cics.InputError, match='Did you mean "drugs"'):
        cics.example("drug")


def test_a_refusal_is_the_commands_and_pickles(tmp_path: Path) -> None:
    file = tmp_path / "bad.json"
    for text in (json.dumps(box(cost=-1)), json.dumps(box(name="\x1b[2J", kost=1)), "{", ""):
        file.write_text(text)
        with pytest.raises(ValueError) as refusal:
            cics.load(file)
        twin = pickle.loads(pickle.dumps(refusal.value))
        assert (type(twin), f"error: {twin}\n") == (cics.InputError, run("solve", file).stderr)


def test_a_warning_points_at_the_caller() -> None:
    with pytest.warns(cics.InputWarning, match='alternative "acme"') as caught:
        answer = cics.solve(box(value=Value.discrete([0, 10], [0.5, 0.499])))
    assert [(str(own.message), own.filename) for own in caught] == [(answer.warnings[0], __file__)]


def test_a_file_keeps_all_that_was_stated(tmp_path: Path) -> None:
    data = box(cost="1/3", name="né 名") | {"$schema": "s.json", "version": 1, "description": "Two\nlines"}
    data["history"] = [cics.Event(alternative="né 名", action="open", outcome=4.5)]
    file, link = tmp_path / "né 名.json", tmp_path / "link.json"
    file.write_text("old")
    link.symlink_to(file)
    Problem(data).save(link)
    assert link.is_symlink()
    assert json.loads(file.read_bytes()) == cics.load(str(file)).to_dict() == data

    file.write_bytes(json.dumps(data, ensure_ascii=False, indent=1).replace("\n", "\r").encode("utf-16"))
    assert cics.load(file) == Problem(data)


def test_a_file_that_is_out_of_reach_is_an_os_error(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError):
        cics.load(tmp_path / "none.json")
    with pytest.raises(OSError, match="cannot be written"):
        coins().save(tmp_path / "none" / "coins.json")


def objects(schema: Any) -> Iterator[dict[str, Any]]:
    if isinstance(schema, dict) and {"properties", "required"} <= set(schema):
        yield schema
    for part in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from objects(part)


class Marker(dict[str, str]):
    """Stands for any argument."""


def test_every_type_of_the_schema_has_a_builder_with_its_fields() -> None:
    built = []
    for family in (Alternative, Constraint, Value):
        for kind in (name for name in vars(family) if not name.startswith("_")):
            builder = getattr(family, kind)
            parameters = inspect.signature(builder).parameters.values()
            given = {own.name: Marker(name=own.name) for own in parameters}
            assert builder(**given) == {"type": kind, **given}
            built.append((kind, set(given), {own.name for own in parameters if own.default is own.empty}))
    typed = [own for own in objects(SCHEMA) if "const" in own["properties"].get("type", {})]
    assert len(typed) == len(built)
    for own in typed:
        fields, required = set(own["properties"]) - {"type"}, set(own["required"]) - {"type"}
        assert (own["properties"]["type"]["const"], fields, required) in built


@pytest.mark.parametrize("part", [cics.Action, cics.Event, cics.Group, cics.NoisyTest, cics.Stage])
def test_a_typed_part_has_the_fields_of_the_schema(part: Any) -> None:
    stated = [(set(own["properties"]), set(own["required"])) for own in objects(SCHEMA)]
    assert (set(part.__annotations__), part.__required_keys__) in stated


def test_builders_make_a_whole_problem() -> None:
    drug = Alternative.stages("drug", (cics.Stage(name=name, cost=10, success=0.5) for name in "ab"), 400)
    look = cics.Action(cost=1, next={"good": 0.5, "bad": 0.5})
    states = {"new": cics.State(actions={"look": look}), "good": cics.State(accept=8), "bad": cics.State(accept=0)}
    groups = [cics.Group(members=["drug"], k=1), cics.Group(members=["site"], k=1)]
    for _ in range(2):
        problem = Problem.maximize(
            [drug, Alternative.mdp("site", "new", states)],
            constraint=Constraint.partition(groups),
            history=[cics.Event(alternative="drug", action="a", outcome="pass")],
            description=None,
        )
        assert cics.solve(problem).policy.value == (200 - 10) + (4 - 1)
    assert repr(problem) == "Maximize over 2 alternatives, after 1 step\n  drug  stages\n  site  mdp"


def test_a_knapsack_takes_its_sizes_from_a_series() -> None:
    sizes = pandas.Series({"a": 3, "b": 2, "c": 2})
    offers = [Alternative.fixed(name, value) for name, value in {"a": 10, "b": 6, "c": 6}.items()]
    assert cics.exact(Problem.maximize(offers, constraint=Constraint.knapsack(sizes, 4))).value == 12

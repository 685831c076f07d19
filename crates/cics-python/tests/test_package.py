"""The wheel, its types and its documents."""

import doctest
import importlib
import importlib.metadata
import inspect
import pkgutil
import re
import types
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import pytest

import cics
from cics._record import Record
from support import coins, python

CRATE = Path(__file__).parents[1]


def test_it_is_one_abi3_wheel_that_needs_nothing_else() -> None:
    wheel = importlib.metadata.distribution("cics")
    assert (wheel.requires, wheel.version) == (None, cics.__version__)
    assert "-abi3-" in (wheel.read_text("WHEEL") or "")
    assert (Path(cics.__file__).parent / "py.typed").exists()
    script = """
import sys
before = set(sys.modules)
import cics
cics.solve(cics.from_table({"a": [1, 2]}, objective="maximize", columns="a", cost=0))._repr_html_()
print({name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    assert python("-c", script) == "{'cics'}\n"


def test_the_stub_is_true_of_the_native_module(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    assert python("-m", "mypy.stubtest", "cics._native").startswith("Success")


def fits(value: object, hint: Any) -> bool:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, types.UnionType):
        return any(fits(value, own) for own in arguments)
    if origin is Literal:
        return value in arguments
    if isinstance(value, list):
        return origin is list and all(fits(own, arguments[0]) for own in value)
    if isinstance(value, dict):
        return origin is dict and all(fits(own, arguments[1]) for own in value.values())
    if isinstance(value, Record):
        hints = {name: own for name, own in get_type_hints(type(value)).items() if not name.startswith("_")}
        assert set(value.to_dict()) <= {name.removesuffix("_") for name in hints}, f"{hint} lacks a key"
        assert [name for name, own in hints.items() if not fits(getattr(value, name), own)] == [], hint
    return type(value) is hint


@pytest.mark.parametrize("name", ["mixed", "wildcatter", "ab_test"])
def test_the_annotations_are_true_of_the_answers(name: str) -> None:
    problem = cics.example(name)
    assert fits(cics.solve(problem, effort=0.01), cics.Answer)
    assert fits(cics.exact(problem, time_limit=1), cics.Optimum)
    assert fits(cics.inspect(problem), cics.Inspection)
    assert fits(cics.explain(problem, policy="paper"), cics.Explanation)
    assert fits(cics.tree(problem, policy="paper"), cics.Tree)
    assert fits(cics.simulate(problem, trials=100, policy="paper"), cics.Simulation)


def test_the_annotations_are_true_of_the_other_answers() -> None:
    table = {"job": list("uvw"), "a": [100, 120, 110], "b": [110, 130, 105]}
    assert fits(cics.backtest(table, objective="minimize", columns="a,b", cost=1, paired_by="job"), cics.Backtest)
    assert fits(cics.sweep(cics.example("wildcatter"), {"fee": (0, 20)}), cics.Sweeps)
    assert fits(cics.report(coins(), trials=100), cics.Report)


def test_all_that_is_public_is_listed_and_has_a_docstring() -> None:
    assert {name for name in vars(cics) if not name.startswith("_")} == set(cics.__all__)
    for name in cics.__all__:
        public = getattr(cics, name)
        members = [own for key, own in vars(public).items() if not key.startswith("_")]
        assert public.__doc__ and all(inspect.getdoc(own) for own in members), name


def test_the_docstrings_run() -> None:
    modules = [cics, *(importlib.import_module(f"cics.{own.name}") for own in pkgutil.iter_modules(cics.__path__))]
    results = [doctest.testmod(module) for module in modules if module is not cics._native]
    assert (sum(own.failed for own in results), sum(own.attempted for own in results) > 10) == (0, True)


def test_the_manual_runs(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", (CRATE.parents[1] / "docs/python.md").read_text("utf-8"), re.DOTALL)
    manual = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "python.md", None, None)
    results = doctest.DocTestRunner().run(manual)
    assert (results.failed, results.attempted > 10) == (0, True)


def test_choosing_a_model_trains_two_and_resumes(tmp_path: Path) -> None:
    script, file = CRATE / "examples/choose_a_model.py", tmp_path / "study.json"
    steps = python(script, file).splitlines()
    assert [step.split(" (")[0] for step in steps] == [
        "open boosting",
        "open forest",
        "accept forest",
        "Chosen: forest",
    ]
    stopped = cics.load(file).to_dict()
    cics.Problem(stopped | {"history": stopped["history"][:1]}).save(file)
    assert python(script, file).splitlines() == steps[1:]


def test_a_table_becomes_a_decision_and_a_report(tmp_path: Path) -> None:
    said = python(CRATE / "examples/table_to_report.py", tmp_path / "quotes.html")
    assert "Read 3 alternatives with 23 values" in said and "Next: open " in said
    assert "Quotes for the next job" in (tmp_path / "quotes.html").read_text("utf-8")

"""Ask and tell."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy
import pytest

import cics
from cics import Alternative, Problem, Study, Value
from support import close_race, coins, run


def ask(study: Study) -> cics.Instruction:
    step = study.ask()
    assert step is not None
    return step


def test_following_it_is_worth_what_was_stated() -> None:
    results = []
    for truth in ([0, 0], [0, 10], [10, 0], [10, 10]):
        study, result = Study(coins()), 0.0
        while step := study.ask():
            result += (step.value or 0) - step.cost
            study.tell(numpy.int8(truth[int(step.alternative[-1]) - 1]) if step.expects else None)
        results.append(result)
    assert sum(results) / 4 == cics.solve(coins()).policy.value


def test_a_step_says_what_to_tell() -> None:
    study = Study(Problem.maximize([Alternative.stages("drug", [cics.Stage(name="trial", cost=10, success=0.5)], 90)]))
    step = ask(study)
    assert (step.expects, sorted(step.outcomes), step.cost, step.value) == ("name", ["fail", "pass"], 10, None)
    assert step == study.ask() == study.answer().next
    assert str(pickle.loads(pickle.dumps(step))) == str(step)
    study.tell("pass")
    assert (ask(study).expects, ask(study).value) == (None, 90)
    study.tell()
    assert (study.ask(), study.accepted) == (None, ["drug"])


@pytest.mark.parametrize("outcome", [None, float("nan"), "much", [1], 1j])
def test_a_refusal_changes_nothing(outcome: Any) -> None:
    study = Study(coins())
    with pytest.raises(cics.InputError, match="ask first"):
        study.tell(10)
    ask(study)
    with pytest.raises(cics.InputError, match="outcome"):
        study.tell(outcome)
    assert study.problem == coins()
    study.tell(10)
    with pytest.raises(cics.InputError, match="ask first"):
        study.tell()


def test_any_step_can_be_recorded_and_taken_back() -> None:
    study = Study(coins())
    study.record("coin#2", "open", 10)
    assert ask(study).to_dict() == {"alternative": "coin#2", "action": "accept"}
    with pytest.raises(cics.InputError, match="coin#3"):
        study.record("coin#3", "open", 10)
    assert study.undo() == {"alternative": "coin#2", "action": "open", "outcome": 10}
    assert (study.undo(), study.problem) == (None, coins())


def test_it_goes_on_from_a_file_a_pickle_or_the_command(tmp_path: Path) -> None:
    study, file = Study(close_race(5, 2), policy="paper", seed=4), tmp_path / "study.json"
    study.record("box 3", "open", 61.5)
    study.save(file)
    step = ask(study)
    assert Study(cics.load(file), policy="paper", seed=4).ask() == step
    advised = run("advise", file, "--policy", "paper", "--seed", 4, "--json", stdin="quit\n")
    assert step.expects and json.loads(advised.stdout)["next"] == step.to_dict()

    twin = pickle.loads(pickle.dumps(study))
    for own in (study, twin):
        own.tell(7)
    assert twin.answer() == study.answer()


def test_each_warning_is_issued_once() -> None:
    with pytest.warns(cics.InputWarning, match="ore"):
        study = Study(Problem.maximize([Alternative.weighing_scale("ore", 1, Value.discrete([0, 9], [0.5, 0.499]))]))
    study.answer()
    with pytest.warns(cics.InputWarning) as caught:
        study.record("ore", "weigh", "above", threshold=20)
    assert len(caught) == 1
    study.record("ore", "accept")


def test_threads_may_share_a_study() -> None:
    study = Study(close_race(20, 2), policy="paper")
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda number: study.record(f"box {number}", "open", number), range(20)))
    assert sorted(event["outcome"] for event in study.problem.to_dict()["history"]) == list(range(20))

"""Answers, beside those of the command."""

import copy
import json
import pickle
from collections.abc import Callable
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

import pytest

import cics
from support import close_race, coins, keys, printed, run

EXAMPLES = [own["name"] for own in json.loads(run("example", "--json").stdout)["examples"]]
ANSWERS: list[Callable[[cics.Problem], Any]] = [
    cics.Problem,
    cics.solve,
    cics.exact,
    cics.inspect,
    cics.explain,
    cics.tree,
    lambda problem: cics.sweep(problem.to_dict() | {"parameters": problem.parameters | {"fee": 1}}, {"fee": (0, 9, 2)}),
    lambda problem: cics.simulate(problem, trials=200),
    lambda problem: cics.report(problem, trials=200),
]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_answered_as_by_the_command(name: str) -> None:
    problem = cics.example(name)
    assert cics.solve(problem, policy="paper").to_dict() == keys("solve", problem, "--policy", "paper")
    assert cics.inspect(problem, policy="tuned").to_dict() == keys("inspect", problem)


def test_keywords_are_the_flags_and_the_repr_is_the_text() -> None:
    problem = close_race(4, 2)
    cases: list[tuple[Any, str, str]] = [
        (cics.solve(problem), "solve", "--policy best"),
        (cics.solve(problem, effort=0.5, seed=9), "solve", "--policy best --effort 0.5 --seed 9"),
        (cics.exact(problem, gap=0.5), "exact", "--gap 0.5"),
        (cics.exact(problem, memory_limit=0), "exact", "--memory-limit 0"),
        (cics.explain(problem, policy="tuned"), "explain", "--policy tuned"),
        (cics.tree(problem, depth=2), "tree", "--depth 2"),
        (cics.inspect(problem, policy="lookahead"), "inspect", "--policy lookahead"),
        (
            cics.simulate(problem, policy="paper", trials=1e3, seed=7),
            "simulate",
            "--policy paper --trials 1000 --seed 7",
        ),
    ]
    for answer, command, flags in cases:
        assert answer.to_dict() == keys(command, problem, *flags.split())
        assert repr(answer) == printed(command, problem, *flags.split())


def test_a_keyword_beats_the_problem_which_beats_the_default() -> None:
    asking = {**coins().to_dict(), "policy": "paper"}
    answers = [cics.solve(coins()), cics.solve(asking), cics.solve(asking, policy="tuned")]
    assert [answer.policy.name for answer in answers] == ["best", "paper", "tuned"]


def test_keys_are_read_only_attributes() -> None:
    answer = cics.solve(coins())
    assert (answer.policy.value, answer.bound.stderr, answer.warnings) == (6, 0, [])
    assert answer.next is not None
    assert (answer.next.alternative, answer.next.threshold) == ("coin#1", None)
    assert repr(answer.next) == "Step(alternative='coin#1', action='open')"
    assert {"policy", "next", "warnings", "to_dict"} <= set(dir(answer))
    with pytest.raises(AttributeError, match="no attribute 'polcy'"):
        answer.polcy  # type: ignore[attr-defined]  # noqa: B018
    with pytest.raises(AttributeError, match="read-only"):
        answer.next = None
    answer.to_dict()["policy"]["value"] = 0
    assert answer.to_dict()["policy"]["value"] == 6


@pytest.mark.parametrize("find", ANSWERS)
def test_it_survives_pickling_and_copying(find: Callable[[cics.Problem], Any]) -> None:
    found = find(cics.example("wildcatter"))
    for twin in (pickle.loads(pickle.dumps(found)), copy.deepcopy(found)):
        assert (twin, hash(twin), repr(twin)) == (found, hash(found), repr(found))
        assert twin._repr_html_() == found._repr_html_()
    assert found != find(coins())


class Page(HTMLParser):
    def __init__(self, html: str) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.text = ""
        self.feed(html)

    def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.feed_frame(dict(attributes).get("srcdoc"))

    def feed_frame(self, html: str | None) -> None:
        if html:
            inner = Page(html)
            self.tags, self.text = self.tags | inner.tags, self.text + inner.text

    def handle_data(self, data: str) -> None:
        self.text += data


@pytest.mark.parametrize("find", ANSWERS)
def test_a_name_stays_text(find: Callable[[cics.Problem], Any]) -> None:
    found = find(coins('"></pre><blink>&amp;\x1b[2J'))
    page = Page(found._repr_html_())
    assert "blink" not in page.tags
    assert '"></pre><blink>&amp;\\u{1b}[2J' in page.text
    assert "\x1b" not in repr(found)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_tables_become_frames(library: Any) -> None:
    problem = cics.example("mixed")
    inspection = cics.inspect(problem)
    frame = inspection.to_frame(library)
    assert type(frame).__module__.startswith(library)
    assert list(frame["index"]) == [own.index for own in inspection.alternatives]
    assert {name for own in inspection.alternatives for name in own.quantities} < set(frame.columns)

    chosen = cics.simulate(problem, trials=500)
    assert list(chosen.to_frame(library)["share"]) == [own.share for own in chosen.chosen]
    nothing = cics.simulate(cics.Problem.maximize([cics.Alternative.fixed("debt", -1)]), trials=2).to_frame(library)
    assert (list(nothing.columns), len(nothing)) == (["name", "share"], 0)


def test_a_report_is_the_commands_page(tmp_path: Path) -> None:
    problem, file = cics.example("wildcatter"), tmp_path / "oil.json"
    problem.save(file)
    report = cics.report(problem, title="oil.json", policy="tuned", trials=500)
    report.save(tmp_path / "ours.html")
    assert run("report", file, "-o", tmp_path / "theirs.html", "--trials", 500).returncode == 0
    assert (tmp_path / "ours.html").read_bytes() == (tmp_path / "theirs.html").read_bytes()
    assert report.verdict == "pass"


@pytest.mark.parametrize(
    "function, keyword, value",
    [
        (cics.solve, "policy", "greedy"),
        (cics.solve, "policy", 3),
        (cics.solve, "seed", -1),
        (cics.solve, "seed", 2**64),
        (cics.solve, "seed", True),
        (cics.solve, "effort", 0),
        (cics.solve, "effort", "much"),
        (cics.simulate, "trials", 1),
        (cics.simulate, "trials", 2.5),
        (cics.simulate, "trials", 10**400),
        (cics.simulate, "executor", 4),
        (cics.tree, "depth", -1),
        (cics.tree, "depth", 31),
        (cics.sweep, "vary", "fee=0:1"),
        (cics.sweep, "vary", {"fee": 3}),
        (cics.sweep, "vary", {"fee": (0, "much")}),
        (cics.sweep, "vary", {"fee": (0, 1, 2.5)}),
        (cics.sweep, "vary", {}),
        (cics.exact, "gap", float("nan")),
        (cics.exact, "time_limit", -1),
    ],
)
def test_a_bad_keyword_is_named(function: Callable[..., object], keyword: str, value: object) -> None:
    with pytest.raises(cics.InputError, match=keyword):
        function(coins(), **{keyword: value})


def test_the_command_has_its_exit_statuses() -> None:
    assert run("--version").stdout == f"cics {cics.__version__}\n"
    refused = run("solve", "-", stdin="{")
    assert (refused.returncode, refused.stderr.startswith("error: standard input")) == (2, True)

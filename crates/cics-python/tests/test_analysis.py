"""Parameters, explanations, sweeps and trees, on the wildcatter of the textbooks."""

from pathlib import Path

import numpy
import pytest

import cics
from support import keys, printed

OIL = cics.example("wildcatter")


def test_a_parameter_is_set_as_by_the_command() -> None:
    dearer = OIL.with_parameters(fee=numpy.float32(12), drilling="=5 * fee")
    assert dearer.parameters == OIL.parameters | {"fee": 12, "drilling": 60}
    flags = ["--policy", "best", "--set", "fee=12", "--set", "drilling==5 * fee"]
    assert cics.solve(dearer).to_dict() == keys("solve", OIL, *flags)
    assert OIL == cics.example("wildcatter")


@pytest.mark.parametrize("name, value", [("fees", 1), ("fee", -1), ("fee", None), ("fee", "=fee"), ("self", 1)])
def test_a_bad_setting_is_refused(name: str, value: str) -> None:
    with pytest.raises(cics.InputError):
        OIL.with_parameters(**{name: value})


def test_an_explanation_lists_the_first_steps() -> None:
    why = cics.explain(OIL)
    assert why.without_information is not None and why.without_information.value == 20
    assert list(why.to_frame()["value"]) == pytest.approx([22.5, 20, 0])
    assert (why.steps[-1].alternative, why.steps[-1].action) == (None, "stop")


def test_a_sweep_is_the_commands(tmp_path: Path) -> None:
    swept = cics.sweep(OIL, {"fee": numpy.array([0, 20]), "drilling": (40, 120, 3)})
    flags = ["--vary", "fee=0:20", "--vary", "drilling=40:120:3"]
    assert swept.to_dict() == keys("sweep", OIL, *flags)
    assert repr(swept) == printed("sweep", OIL, *flags, "-o", tmp_path / "theirs.html")
    swept.save(tmp_path / "ours.html")
    assert (tmp_path / "ours.html").read_bytes() == (tmp_path / "theirs.html").read_bytes()

    (switch,) = swept.sweeps[0].switches
    assert switch.from_ is not None and (switch.at, switch.from_.action) == (12.5, "seismic")
    frame = swept.to_frame("polars")
    assert list(frame["at"]) == [*range(0, 21, 2), 40, 80, 120]


def test_a_tree_can_be_walked_and_drawn() -> None:
    tree = cics.tree(OIL, depth=1)
    assert tree.outcomes is not None
    assert sum(own.chance * own.node.value for own in tree.outcomes) - 10 == pytest.approx(tree.value)
    assert (tree.outcomes[0].outcome, tree.outcomes[0].node.outcomes) == ("closed", None)
    assert tree.to_dot() == printed("tree", OIL, "--depth", 1, "--format", "dot")
    assert tree.to_mermaid() == printed("tree", OIL, "--depth", 1)
    assert "<li>If closed (24%): accept " in tree._repr_html_()

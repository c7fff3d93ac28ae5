"""A few hundred joints of the simulated crew. benchmarks/simulated_crew.py works ten thousand."""

from pathlib import Path

import pytest

from crew import trial


@pytest.mark.parametrize("first", [0, 120, 240])
def test_no_joint_is_good_after_a_slip_that_left_a_trace_and_did_harm(tmp_path, first):
    outcomes = trial.run(tmp_path, range(first, first + 120))
    harmed = [one for one in outcomes if one.traced_harm]
    assert len(harmed) > 20
    assert [one for one in harmed if one.good] == []
    assert [one for one in outcomes if one.held and not one.slips] == []


@pytest.mark.parametrize("method", trial.SLIPS)
def test_every_kind_of_slip_is_made(workspace, method):
    with workspace.store.transaction():
        outcomes = [trial.outcome(workspace, 7, method, (slip,)) for slip in trial.SLIPS[method]]
    assert [one.slips for one in outcomes if one.refused or (one.good and one.traced_harm)] == []


@pytest.mark.parametrize("method", trial.SLIPS)
def test_the_interval_holds_the_truth_on_clean_joints(workspace, method):
    """The bolts of a joint share their lot's errors, so 60 joints give only a rough figure."""
    with workspace.store.transaction():
        outcomes = [trial.outcome(workspace, number, method, ()) for number in range(60)]
    assert 0.90 <= trial.coverage(outcomes) < 1


def test_the_true_loads_owe_nothing_to_the_product():
    files = Path(__file__).parent.glob("*.py")
    users = {path.stem for path in files if "from boltwright" in path.read_text(encoding="utf-8")}
    assert users == {"office", "screen", "trial", "test_simulated_crew"}

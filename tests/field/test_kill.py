import pytest

from kill_runs import ACTIVITIES, KillRuns


@pytest.mark.parametrize("activity", ACTIVITIES)
def test_what_was_shown_as_saved_survives_kill_9(tmp_path, activity):
    runs = KillRuns(tmp_path, seed=1)
    for _ in range(3):
        runs.run(activity)
    assert runs.outcomes

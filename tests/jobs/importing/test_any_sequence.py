"""However a crew's files come in, each bolt ends at its true load, and no slack one is good."""

import pytest

from crew.office import MISHAPS, OTHER_LOAD, SLACK_AND_GOOD, Office
from crew.paperwork import DATINGS, KEEPINGS, Paperwork


@pytest.mark.parametrize("mishap", MISHAPS)
@pytest.mark.parametrize("seed", range(len(KEEPINGS) * len(DATINGS)))
def test_the_true_loads_after_each_visit(workspace, job, group, seed, mishap):
    office = Office(workspace, job, group, Paperwork(seed), mishap)
    faults = office.faults()
    assert SLACK_AND_GOOD not in faults
    assert OTHER_LOAD not in faults or not office.order_is_on_record

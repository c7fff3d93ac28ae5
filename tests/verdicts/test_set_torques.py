"""A bolt that was set by torque is good only if that torque should give a load in its band."""

import pytest

from boltwright.core.observation import Observation
from boltwright.core.plans.bolt_up import BoltUp
from boltwright.core.records import Source, Stage
from boltwright.core.units.quantities import Quantity
from boltwright.jobs import planning
from boltwright.jobs.recording import Capture, record
from boltwright.jobs.review.lists import judge_group
from boltwright.jobs.status import group_status
from support import KN, plan


@pytest.mark.parametrize(
    ("measured", "set_to", "state", "holds"),
    [
        (None, 40, "held", ["torque-unproven"]),
        (400, 40, "doubtful", ["torque-misses-band"]),
        (400, 270, "held", ["torque-off-band"]),
        (400, 390, "estimated", []),
    ],
)
def test_seven_bolts_by_torque(workspace, job, measured, set_to, state, holds):
    group = planning.add_group(
        workspace, job, plan(bolts=8, bolt_up=BoltUp(by_torque=frozenset(range(2, 9))))
    )
    # The measured bolt comes last, so the others must be judged anew when it is saved.
    for bolt in range(2, 9):
        record(
            workspace,
            group.id,
            bolt,
            Stage.TIGHTEN,
            Capture(Observation(Quantity.TORQUE, set_to), Source.TYPED),
        )
    pull = Capture(Observation(Quantity.LOAD, 120 * KN), Source.TYPED, torque=measured)
    record(workspace, group.id, 1, Stage.TIGHTEN, pull)
    last = group_status(workspace, group)[-1]
    assert (last.state, [hold.code for hold in last.result.holds]) == (state, holds)
    assert judge_group(workspace, group).good == (not holds)

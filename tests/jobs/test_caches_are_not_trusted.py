"""Whatever is cached may be edited, and no report, sign-off or command may change with it."""

from pathlib import Path

import pytest

from boltwright import api
from boltwright.core.errors import InputError
from boltwright.core.records import JobSettings, Stage
from boltwright.core.units.display import Units
from boltwright.jobs import planning
from boltwright.jobs.exchange import exporting, merging
from boltwright.jobs.exchange.conflicts import open_conflicts, settle
from boltwright.jobs.review import signing
from boltwright.reports.model import build_report
from support import carry, joint, microseconds_at, plan, record, round_trip, tamper

EDITS = [
    "UPDATE bolt SET state = 'ok'; UPDATE tally SET bolts = 0",
    """UPDATE bolt SET summary = replace(summary, '"conflict"', '"ok"')""",
    """UPDATE bolt SET summary = replace(summary, '"unread"', '"conflict"')""",
    "UPDATE bolt_group SET disputed = NOT disputed",
    "UPDATE bolt_group SET revision_id = "
    "(SELECT id FROM group_revision WHERE group_id = bolt_group.id AND parents = '')",
    "UPDATE bolt_group SET folded_name = 'x', created = -created",
    "UPDATE job SET revision_id = (SELECT id FROM job_revision WHERE parents = '')",
]
TITLES = ["Casing, bolt 1: two references", "Cover: two setups"]


@pytest.fixture
def disputed(workspace, laptop):
    job = planning.create_job(workspace, JobSettings("Draft"))
    casing, cover = (planning.add_group(workspace, job, plan(name)) for name in ("Casing", "Cover"))
    job = planning.change_job(workspace, job, JobSettings("Pump", Units.IMPERIAL, guard_band=True))
    carry(workspace, job, other := laptop("Basia"))
    record(workspace, cover, 1, Stage.REFERENCE, round_trip(81.494))
    record(workspace, cover, 1, Stage.TIGHTEN, round_trip(microseconds_at(120)))
    for n, one in enumerate((workspace, other)):
        record(one, casing, 1, Stage.REFERENCE, round_trip(81.494 + n / 10))
        planning.revise_group(one, one.group(cover.id), plan("Cover", bolt=joint(clamp=150 + n)))
        planning.add_group(one, job, plan("Inlet"))
    exporting.export_job(other, job, Path("other.bwjob"))
    assert merging.merge_file(workspace, Path("other.bwjob")).conflicts == TITLES
    return job


@pytest.mark.parametrize("edit", EDITS)
def test_reports_and_commands_say_the_same_after_an_edit(run, workspace, disputed, edit):
    def said():
        report = build_report(workspace, disputed)
        commands = [(name, "Pump") for name in ("status", "conflicts", "history")]
        return (
            (report.job, report.conflicts, report.judgement),
            [(group.plan, group.statuses, group.history) for group in report.groups],
            [run(*command).output for command in [*commands, ("merge", "other.bwjob")]],
            api.status("Pump", db=workspace.path),
        )

    before = said()
    tamper(workspace.path, *edit.split("; "))
    assert said() == before
    assert build_report(workspace, disputed).conflicts == TITLES


@pytest.mark.parametrize("edit", EDITS)
def test_only_settling_every_conflict_allows_a_sign_off(workspace, disputed, edit):
    for _ in TITLES:
        tamper(workspace.path, *edit.split("; "))
        with pytest.raises(InputError, match="conflicts first"):
            signing.sign_off(workspace, disputed, "AK")
        settle(workspace, disputed, open_conflicts(workspace, disputed)[0].sides[0].stamp.id)
    tamper(workspace.path, *edit.split("; "))
    assert signing.sign_off(workspace, disputed, "AK").signer == "AK"

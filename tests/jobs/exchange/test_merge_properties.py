"""Crews work at random on three laptops with wrong clocks, and swap files at random."""

import tempfile
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from unittest.mock import patch

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from boltwright.core.errors import InputError
from boltwright.core.records import EventKind, JobSettings, Stage
from boltwright.jobs import planning, recording
from boltwright.jobs.exchange import exporting, merging
from boltwright.jobs.exchange.conflicts import open_conflicts, settle
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.review.history import group_history
from boltwright.jobs.review.lists import list_groups
from boltwright.jobs.status import assess_group, group_status
from boltwright.jobs.upkeep.verifying import verify
from boltwright.jobs.workspace import Workspace
from support import EXAMPLE, carry, microseconds_at, plan, record, round_trip

ACTIONS = (
    "reference reference tighten tighten void replace revise add rename import send send settle"
)
steps = st.tuples(st.integers(0, 2), st.sampled_from(ACTIONS.split()), st.integers(0, 11))


def calendar_moved(days):
    """Moves the date for every part of the program alike, as a wrong clock does."""

    class Calendar(datetime):
        fromisoformat = datetime.fromisoformat

        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(days)

    return patch("boltwright.db.stamps.datetime", Calendar)


def act(laptops, job, who, action, n):
    workspace = laptops[who]
    job = workspace.job(job.id)
    group = workspace.groups(job)[0]
    bolt = n % group.plan.bolts + 1
    history = [entry.assessed.reading for entry in group_history(workspace, group)]
    if action == "reference":
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.49 + n / 1000))
    elif action == "tighten":
        record(workspace, group, bolt, Stage.TIGHTEN, round_trip(microseconds_at(110 + 2 * n)))
    elif action == "void" and history:
        recording.void(workspace, history[n % len(history)], "slip")
    elif action == "replace":
        recording.add_event(workspace, group.id, bolt, EventKind.REPLACED)
    elif action == "revise":
        planning.revise_group(workspace, group, plan(bolts=n % 4 + 1, tolerance=0.1 + n // 4 / 50))
    elif action == "add":
        planning.add_group(workspace, job, plan(f"Extra {n % 2}"))
    elif action == "rename":
        changed = replace(job.settings, name=f"Pump {n % 3}", guard_band=n % 4 == 0)
        planning.change_job(workspace, job, changed)
    elif action == "import":
        (table := workspace.path.with_name("in.csv")).write_text(EXAMPLE)
        import_readings(workspace, job, table)
    elif action == "send":
        carry(workspace, job, laptops[(who + 1 + n % 2) % 3])
    elif action == "settle" and (found := open_conflicts(workspace, job)):
        sides = found[n % len(found)].sides
        settle(workspace, job, sides[n % len(sides)].stamp.id)


def ids(workspace, job):
    return {(kind, row["id"]) for kind, row in workspace.store.job_records.every(job.id)}


def as_seen(workspace, job):
    job = workspace.job(job.id)
    return (
        job,
        workspace.groups(job),
        list_groups(workspace, job),
        [group_status(workspace, group) for group in workspace.groups(job)],
        [(c.title, [side.stamp for side in c.sides]) for c in open_conflicts(workspace, job)],
        workspace.store.job_records.fingerprint(job.id),
    )


@settings(max_examples=60, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(
    st.lists(steps, min_size=8, max_size=30),
    st.lists(st.sampled_from([-400, 0, 0, 1]), min_size=3, max_size=3),
    st.permutations([0, 1, 2, 0, 1]),
)
def test_every_order_of_merging_gives_the_same_job_with_every_record(work, days_off, order):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        *laptops, office = (stack.enter_context(closing(Workspace(folder / n))) for n in "abcd")
        job = planning.create_job(laptops[0], JobSettings("Pump"))
        planning.add_group(laptops[0], job, plan(bolts=3))
        for other in laptops[1:]:
            carry(laptops[0], job, other)
        for who, action, n in work:
            with calendar_moved(days_off[who]):
                with suppress(InputError):
                    act(laptops, job, who, action, n)

                # What is cached a bolt at a time is what working the whole group out would give.
                for group in laptops[who].groups(job):
                    afresh = assess_group(laptops[who], group).bolts
                    assert laptops[who].store.summaries.of(group.id) == afresh

        everything = set().union(*(ids(one, job) for one in laptops))
        files = [folder / f"{at}.final" for at in range(3)]
        for one, path in zip(laptops, files, strict=True):
            exporting.export_job(one, job, path)
        for at in order:
            merging.merge_file(office, files[at])
        for turn, one in enumerate(laptops):
            for at in (order[turn:] + order[:turn])[::-1]:
                merging.merge_file(one, files[at])
            assert as_seen(one, job) == as_seen(office, job)
            assert verify(one).problems == []
        assert ids(office, job) == everything

        # Every conflict has a side that can be kept, and settling them travels too.
        for _ in range(30):
            job = office.job(job.id)
            for side in [side for c in open_conflicts(office, job)[:1] for side in c.sides]:
                with suppress(InputError):
                    settle(office, job, side.stamp.id)
                    break
        assert carry(office, job, laptops[0]).conflicts == []

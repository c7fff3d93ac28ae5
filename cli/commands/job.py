from pathlib import Path

import click

from boltwright.cli.commands.import_ import print_summary
from boltwright.cli.common import FILE, Command, open_workspace, print_with_warnings
from boltwright.cli.plan_options import options_for, units_option
from boltwright.cli.progress import shown_progress
from boltwright.cli.table_options import table_options
from boltwright.core.assessment import findings
from boltwright.core.errors import InputError
from boltwright.core.records import JobSettings
from boltwright.core.text import clean_name, counted
from boltwright.core.units.display import Measure, Units
from boltwright.drivers.files.sheet import Choices
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.importing.joint_list import import_joints
from boltwright.jobs.planning import add_group_to_named_job
from boltwright.jobs.setup.bolt_fields import read_bolt
from boltwright.jobs.setup.plan_form import PLAN_FIELDS, read_plan


@click.group("job")
def command() -> None:
    """Set up jobs."""


@command.command("new", cls=Command)
@click.argument("job_name", metavar="JOB")
@options_for(PLAN_FIELDS)
@units_option("Units of a new job's screens and reports.")
@click.option(
    "--guard-band", is_flag=True, help="Pass a load only if its whole interval is in band."
)
def new(job_name: str, units: str, guard_band: bool, as_json: bool, **options: str | None) -> None:
    """Make a job, or add a group to one."""
    fields = Fields(options, None)
    plan = read_plan(fields, read_bolt(fields))
    fields.raise_first_error()
    assert plan is not None
    try:
        settings = JobSettings(clean_name(job_name, "job"), Units(units), guard_band=guard_band)
    except InputError as error:
        raise InputError(str(error)) from None  # JOB is no option to point at
    job, group = add_group_to_named_job(open_workspace(create=True), settings, plan)
    warnings = [note.text for note in findings.about_plan(group.plan)]
    record = {"job": job.name, "group": plan.name, "bolts": plan.bolts}
    record["target_kn"] = plan.band.target / 1e3
    target = job.units.show(plan.band.target, Measure.LOAD)
    words = f"Added {plan.name} to {job.name}: {counted(plan.bolts, 'bolt')}, target {target}."
    print_with_warnings(as_json, record, words, warnings)


@command.command("import", cls=Command)
@click.argument("job_name", metavar="JOB")
@click.argument("file", type=FILE)
@table_options
def import_(job_name: str, file: Path, choices: Choices, as_json: bool) -> None:
    """Add a table of joints to a job, which is made if need be: all of them, or none."""
    with shown_progress() as meter:
        summary = import_joints(open_workspace(create=True), job_name, file, choices, meter)
    print_summary(summary, as_json)

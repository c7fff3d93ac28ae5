import click

from boltwright.cli.common import json_option, open_workspace, print_json, print_table
from boltwright.cli.errors import Command
from boltwright.core.units.display import Units
from boltwright.jobs.review.history import HistoryEntry
from boltwright.reports import wording
from boltwright.reports.keys import reading_keys
from boltwright.reports.listing import every_reading

_TITLES = (
    "Time",
    "Group",
    "Bolt",
    "Stage",
    "Gauge",
    "Temp.",
    "Wrench",
    "Load",
    "Verdict",
    "By",
    "Source",
    "",
)


@click.command("history", cls=Command)
@click.argument("job_name", metavar="JOB")
@json_option
def command(job_name: str, as_json: bool) -> None:
    """Every reading, voided ones too."""
    workspace = open_workspace()
    job = workspace.job_named(job_name)
    entries = every_reading(workspace, job)
    if as_json:
        for group, entry in entries:
            print_json(reading_keys(group, entry))
    else:
        print_table([_TITLES, *(_line(group, entry, job.units) for group, entry in entries)])


def _line(group: str, entry: HistoryEntry, units: Units) -> tuple[str, ...]:
    reading, result = entry.assessed.reading, entry.assessed.result
    remarks = [*wording.remarks(entry, units), *(note.text for note in result.findings)]
    return (
        wording.when(reading.stamp.time),
        group,
        entry.bolt_name,
        reading.stage,
        wording.gauge_value(reading.observation, units),
        wording.temperature(reading.observation, units),
        wording.wrench(reading.torque, reading.angle, units),
        wording.load(result, units),
        result.verdict_words,
        reading.stamp.operator,
        reading.source,
        " ".join(remarks),
    )

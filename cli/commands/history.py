import click

from boltwright.cli.common import Command, open_workspace, print_json, table
from boltwright.core.units.display import Units
from boltwright.jobs.review.history import HistoryEntry
from boltwright.reports import wording
from boltwright.reports.keys import reading_keys
from boltwright.reports.listing import every_reading

_READING_TITLES = ("Time", "Group", "Bolt", "Stage", "Gauge", "Temp.", "Wrench")
# The last column holds the remarks, and has no title.
_TITLES = (*_READING_TITLES, "Load", "Verdict", "By", "Source", "")


@click.command("history", cls=Command)
@click.argument("job_name", metavar="JOB")
def command(job_name: str, as_json: bool) -> None:
    """Every reading, voided ones too."""
    workspace = open_workspace()
    job = workspace.job_named(job_name)
    entries = every_reading(workspace, job)
    if as_json:
        for group, entry in entries:
            print_json(reading_keys(group, entry))
    else:
        click.echo(table([_TITLES, *(_line(group, entry, job.units) for group, entry in entries)]))


def _line(group: str, entry: HistoryEntry, units: Units) -> tuple[str, ...]:
    reading, result = entry.assessed.reading, entry.assessed.result
    remarks = [*wording.remarks(entry, units), *result.finding_texts]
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

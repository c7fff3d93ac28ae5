import click

from boltwright.cli.errors import Command
from boltwright.cli.launch import require_terminal, run_app
from boltwright.jobs.demo import open_demo


@click.command("demo", cls=Command)
def command() -> None:
    """Try the app on a sample job with simulated instruments."""
    require_terminal()
    with open_demo() as demo:
        run_app(demo.workspace, demo.station, demo)

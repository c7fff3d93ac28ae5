import click

from boltwright.cli.launch import on_the_terminal, run_app
from boltwright.jobs.demo.simulation import open_demo


@click.command("demo")
def command() -> None:
    """Try the app on a sample job with simulated instruments."""
    with on_the_terminal() as opened:
        demo = opened.enter_context(open_demo())
        run_app(demo.workspace, demo.instruments, demo)

"""Opening the app in this terminal."""

import sys
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import click

from boltwright.cli.common import open_workspace
from boltwright.core.errors import BoltwrightError
from boltwright.jobs.backups import back_up_daily
from boltwright.jobs.station import Station

if TYPE_CHECKING:
    from boltwright.jobs.demo import Demo
    from boltwright.jobs.workspace import Workspace


def require_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise BoltwrightError("The app needs a terminal. Over SSH, use ssh -t; see also --help.")


def open_app() -> None:
    require_terminal()
    workspace = open_workspace(create=True)
    station = Station(workspace)
    station.start()
    with ThreadPoolExecutor(1) as background:
        daily = background.submit(back_up_daily, workspace)
        try:
            run_app(workspace, station)
        finally:
            station.stop()
    # Said afterwards, where it stays on the terminal: work must go on without a backup.
    if failure := daily.exception():
        click.echo(f"Today's automatic backup failed. {failure}", err=True)


def run_app(workspace: "Workspace", station: Station, demo: "Demo | None" = None) -> None:
    from boltwright.tui.app import BoltwrightApp

    app = BoltwrightApp(workspace, station, demo)
    app.run()
    if app.return_code:
        sys.exit(app.return_code)

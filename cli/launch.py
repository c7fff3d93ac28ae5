"""Opening the app in this terminal."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from boltwright.cli.common import open_workspace
from boltwright.cli.hang_up import end_with_the_terminal
from boltwright.core import garbage
from boltwright.core.errors import BoltwrightError
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.preferences import Colours, Look, saved_look
from boltwright.jobs.workspace import Workspace

if TYPE_CHECKING:
    from boltwright.jobs.demo.simulation import Demo

# The fonts of these terminals lack the plots' dots and most marks.
_PLAIN_TERMINALS = ("linux", "vt100", "vt102", "vt220", "ansi", "dumb")
_BACKUP_DELAY_SECONDS = 2.0


@contextmanager
def on_the_terminal() -> Iterator[ExitStack]:
    """Yields a stack that is closed at the end, and also if the terminal is lost."""
    if not (sys.stdin.isatty() and sys.stdout.isatty() and sys.stderr.isatty()):
        raise BoltwrightError("The app needs a terminal. Over SSH, use ssh -t; see also --help.")
    garbage.pause_collecting()  # warm_up resumes it once the first screen is up
    opened = ExitStack()
    closing = threading.Lock()

    def tidy_up() -> None:
        with closing:
            opened.close()

    end_with_the_terminal(tidy_up)
    try:
        yield opened
    finally:
        tidy_up()


def open_app() -> None:
    with on_the_terminal() as opened:
        workspace = open_workspace(create=True)
        opened.enter_context(_daily_backup(workspace))
        instruments = ConnectedInstruments(workspace)
        opened.callback(instruments.stop)
        instruments.start()
        run_app(workspace, instruments)


def run_app(
    workspace: Workspace, instruments: ConnectedInstruments, demo: "Demo | None" = None
) -> None:
    from boltwright.tui.app import BoltwrightApp
    from boltwright.tui.warm_up import warm_up

    app = BoltwrightApp(workspace, instruments, demo, _look(workspace))
    app.after_first_paint = warm_up
    app.run(mouse=False)
    if app.failure is not None:
        raise app.failure
    instruments.stop()
    # Any trouble with saving is said again here, where it stays on the terminal.
    workspace.store.check_files()
    if instruments.results.problem:
        raise BoltwrightError(instruments.results.problem)


def _look(workspace: Workspace) -> Look:
    """Returns the saved look, changed where the terminal or a flag says otherwise."""
    look = saved_look(workspace)
    flags = click.get_current_context().find_root().params
    if os.environ.get("NO_COLOR"):
        look = replace(look, colours=Colours.NONE)
    unicode = sys.stderr.encoding.lower().startswith("utf")
    if not unicode or os.environ.get("TERM") in _PLAIN_TERMINALS:
        look = replace(look, ascii=True)
    return Look(
        Colours(flags["colours"] or look.colours),
        look.ascii if flags["ascii"] is None else flags["ascii"],
        flags["low_bandwidth"] or look.low_bandwidth,
    )


@contextmanager
def _daily_backup(workspace: Workspace) -> Iterator[None]:
    """Makes the day's backup on a thread while the block runs, and reports a failure after it."""
    failures: list[BoltwrightError] = []
    due = threading.Event()

    def back_up() -> None:
        # After the first screen is up, or at once if the app is already closing.
        due.wait(_BACKUP_DELAY_SECONDS)
        from boltwright.jobs.upkeep.backups import back_up_daily

        try:
            back_up_daily(workspace)
        except BoltwrightError as failure:
            failures.append(failure)

    thread = threading.Thread(target=back_up, name="backup", daemon=True)
    thread.start()
    try:
        yield
    finally:
        due.set()
        thread.join()
        # Said afterwards, where it stays on the terminal: work must go on without a backup.
        for failure in failures:
            click.echo(f"Today's automatic backup failed. {failure}", err=True)

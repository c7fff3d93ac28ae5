"""Forms whose work takes long, mostly on files. It runs on a thread, so the screen stays alive."""

import os
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from rich.text import Text
from textual import events
from textual.message import Message

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.progress import Meter
from boltwright.jobs.output.writing import reason_to_keep
from boltwright.tui import palette
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.widgets.form import FormField
from boltwright.tui.widgets.meters import share_bar

T = TypeVar("T")
R = TypeVar("R")
_PROGRESS_SECONDS = 0.2
_MOST_NAMED = 8


def typed_path(text: str) -> Path:
    """Returns a typed or pasted path in full, without the quotes that file managers add."""
    if not (text := text.strip("\"' ")):
        raise InputError("Give the file's name.", "file")
    try:
        return Path(text).expanduser().absolute()
    except RuntimeError:
        raise InputError(f"There is no home folder {text.split('/')[0]}.", "file") from None


def file_to_read(what: str) -> FormField:
    return FormField("file", "File", f"{what} Tab completes its name, starting in {Path.cwd()}.")


def file_to_write() -> FormField:
    hint = f"It will be written to {Path.cwd()}, unless you give a folder."
    return FormField("file", "File name", hint)


def _completions(text: str) -> list[str]:
    """Returns the ways to go on from a path that is partly typed."""
    cut = max(text.rfind("/"), text.rfind(os.sep)) + 1
    try:
        found = [
            text[:cut] + entry.name + (os.sep if entry.is_dir() else "")
            for entry in os.scandir(Path(text[:cut] or ".").expanduser())
            if entry.name.casefold().startswith(text[cut:].casefold())
            and (text[cut:] or not entry.name.startswith("."))
        ]
    except (OSError, RuntimeError, ValueError):
        return []
    return sorted(name for name in found if name.isprintable())


class FileForm(FormPage[T]):
    """Runs a form's long work on a thread, with a bar of progress. Esc stops the work."""

    class Advanced(Message):
        """Carries a step of the work to the screen's own thread, which runs it."""

        def __init__(self, step: Callable[[], object]) -> None:
            super().__init__()
            self.step = step

    _called_off: threading.Event | None = None
    _asked_about: tuple[Path, str | None] | None = None

    @property
    def busy(self) -> bool:
        return self._called_off is not None

    def work(self, action: Callable[[Meter], R], then: Callable[[R], object]) -> None:
        """Runs `action` on a thread, and then gives its result to `then` on the screen's thread."""
        self._called_off = called_off = threading.Event()
        self._show_progress(0)
        shown_at = time.monotonic()

        def meter(share: float) -> None:
            nonlocal shown_at
            if called_off.is_set():
                raise BoltwrightError("Stopped. Nothing was changed.")
            if time.monotonic() - shown_at > _PROGRESS_SECONDS:
                shown_at = time.monotonic()
                # Posted, not awaited: a stalled terminal must not hold up a transaction.
                self.post_message(self.Advanced(partial(self._show_progress, share)))

        def run() -> None:
            step: Callable[[], object]
            try:
                step = partial(then, action(meter))
            except BoltwrightError as refusal:
                step = partial(self.refuse, refusal)
            self.post_message(self.Advanced(partial(self._end, step)))

        self.app.run_worker(run, thread=True)

    def on_file_form_advanced(self, message: Advanced) -> None:
        with self.showing_refusals():
            message.step()

    def on_unmount(self) -> None:
        if self._called_off is not None:
            self._called_off.set()

    def take_key(self, event: events.Key) -> None:
        if self._called_off is not None:
            if event.key == "escape":
                self._called_off.set()
        elif event.key == "tab" and list(self.form.values) == ["file"]:
            self._complete()
        else:
            super().take_key(event)

    def confirm_replacing(self, path: Path) -> bool:
        """Asks once about a file that exists. Returns whether replacing it needs force."""
        reason = reason_to_keep(self.workspace, path)
        if path.exists() and self._asked_about != (path, reason):
            self._asked_about = path, reason
            advice = "Change the name, or Ctrl+S to replace it."
            raise InputError(f"{path.name} {reason or 'exists'}. {advice}")
        return reason is not None

    def _complete(self) -> None:
        control = self.form.control
        found = _completions(control.text)
        if len(common := os.path.commonprefix(found)) >= len(control.text):  # noqa: RUF071
            control.set(common or control.text)
        self.recheck()
        if len(found) != 1:
            names = "  ".join(Path(name).name for name in found[:_MOST_NAMED])
            more = "  …" if len(found) > _MOST_NAMED else ""
            self.say(names + more or "No file starts like that.")

    def _show_progress(self, share: float) -> None:
        if self._called_off is not None:
            bar = share_bar(share, 30, palette.ACCENT)
            self.note.show([Text.assemble("Working ", bar, f" {share * 100:3.0f} %   Esc stops")])

    def _end(self, step: Callable[[], object]) -> None:
        self._called_off = None
        self.recheck()
        step()

"""Handing keys and pasted text to the page on top, strictly in order."""

from collections.abc import Callable
from functools import partial

from textual import events
from textual.app import App

from boltwright.tui.screens.base.page import Page
from boltwright.tui.terminal.bursts import Burst


class KeyRouter:
    """Holds back keys that may be a gauge's line, and hands every other key to `press`."""

    def __init__(self, app: App[None], press: Callable[[events.Key], None]) -> None:
        self._app, self._press = app, press
        self._burst: Burst | None = None
        self._last_key = ""

    @property
    def waiting(self) -> bool:
        """Returns whether any key is being held back."""
        return self._burst is not None

    def take_key(self, key: events.Key) -> None:
        before, self._last_key = self._last_key, key.key
        if key.key == "ctrl+j":
            # A line feed ends a line, unless a carriage return has just done so.
            if before == "enter":
                return
            time, key = key.time, events.Key("enter", "\r")
            key.time = time
        if self._burst is not None and not self._burst.takes(key):
            self._end_burst()
        if self._burst is None:
            page = self._app.screen
            if not (isinstance(page, Page) and key.is_printable and page.may_begin_line(key)):
                self._press(key)
                return
            self._burst = Burst()
        self._burst.keys.append(key)
        if self._burst.entered:
            self._end_burst()
        else:
            self._app.set_timer(self._burst.gap, partial(self._end_burst_at, key))

    def take_paste(self, text: str) -> None:
        self._end_burst()
        lines = [line for line in text.splitlines() if line.strip()]
        if lines and isinstance(page := self._app.screen, Page):
            with page.showing_refusals():
                page.take_paste(lines)

    def _end_burst_at(self, last: events.Key) -> None:
        if self._burst is not None and self._burst.keys[-1] is last:
            self._end_burst()

    def _end_burst(self) -> None:
        burst, self._burst = self._burst, None
        if burst is None or not isinstance(page := self._app.screen, Page):
            return
        if burst.is_line and not page.is_typed_ahead(burst.text):
            with page.showing_refusals():
                page.take_line(burst.text, burst.entered)
            return
        for key in burst.keys:
            self._press(key)

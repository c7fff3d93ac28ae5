"""A screen that follows instruments, and on which figures can be typed."""

import time
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar, TypeVar

from rich.text import Text
from textual import events
from textual.message import Message

from boltwright.jobs.desk import Desk, Tone
from boltwright.tui import palette, traffic
from boltwright.tui.screens.page import Key, Page
from boltwright.tui.widgets.canvas import wrapped
from boltwright.tui.widgets.entry import Entry

T = TypeVar("T")
_TONES = {
    Tone.DONE: palette.GOOD,
    Tone.WARNING: palette.WARN,
    Tone.QUESTION: palette.WARN,
    Tone.REFUSED: palette.BAD,
}
_PLOT_SECONDS = 0.25
# Of backlog on the link.
_SPARE_SECONDS = 0.15
# A gauge that sends ten values a second has each shown at once; a faster one, its newest.
_FIGURE_SECONDS = 0.085


class LivePage(Page[T]):
    NOTE_LINES = 3
    RATE: ClassVar[int] = traffic.USUAL

    class Sampled(Message):
        pass

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.entry: Entry | None = None
        self.accept: Callable[[str], bool] = lambda text: True
        self.news = ""
        self._redraw_pending = False
        self._followed_at = 0.0
        self._urgency: object = None

    @abstractmethod
    def draw(self, plots: bool) -> None:
        """Show the newest state. `plots` is False where they can wait."""

    @abstractmethod
    def commands(self) -> Sequence[Key]: ...

    def start_figure(self, text: str) -> None:
        """A digit was typed, or text pasted, with no entry open."""

    def step(self, by: int) -> None:
        """An arrow key."""

    def keys(self) -> Sequence[Key]:
        if self.entry is not None:
            return [Key("enter", "save"), Key("escape", "cancel")]
        confirm = Key("y", "confirm", self.desk.confirm, "Save what was questioned.", False)
        return [*self.commands(), Key("escape", "back", self._back), confirm]

    def shown(self) -> None:
        self.desk.on_change = self._request_redraw
        self.redraw()

    def urgency(self) -> object:
        """Whatever must be shown as soon as it changes, however slow the link."""
        return self.desk.message

    def catch_up(self) -> None:
        """Take up what another program has stored."""

    def on_mount(self) -> None:
        self.set_interval(_PLOT_SECONDS, self._tick)

    def on_live_page_sampled(self) -> None:
        if (early := self._followed_at + _FIGURE_SECONDS - time.monotonic()) > 0:
            self.set_timer(early, self.on_live_page_sampled)
        else:
            self._redraw_pending, self._followed_at = False, time.monotonic()
            self._follow(plots=False)

    def _tick(self) -> None:
        """Also lets a value which has stopped arriving be seen to go stale."""
        if self.is_active:
            self.catch_up()
            self._follow(plots=True)

    def _follow(self, plots: bool) -> None:
        """Plots wait while the link is behind. On a slow one so do figures, unless urgent."""
        if not self.is_active:
            return
        slow = self.main.look.low_bandwidth
        backlog = self.main.traffic.backlog(traffic.LOW if slow else self.RATE)
        before, self._urgency = self._urgency, self.urgency()
        if not slow or backlog < _SPARE_SECONDS or before != self._urgency:
            with self.showing_refusals():
                self.draw(plots and backlog < _SPARE_SECONDS)

    def redraw(self) -> None:
        if self.is_active:
            self.draw(plots=True)
            self.show_keys()

    def tell(self, news: str) -> None:
        self.news = news
        self.redraw()

    def ask(self, prompt: str, accept: Callable[[str], bool], start: str = "") -> None:
        self.entry, self.accept = Entry(start, prompt), accept
        self.desk.dismiss()

    def take_paste(self, text: str) -> None:
        if self.entry is None:
            self.start_figure("")
        if self.entry is not None:
            self.entry.paste(text)
        self.redraw()

    def take_key(self, event: events.Key) -> bool:
        self.news = ""
        if self.entry is not None:
            self._edit(self.entry, event)
        elif event.character and event.character in "0123456789+-.,":
            self.start_figure(event.character)
        elif event.key in ("left", "up", "right", "down"):
            self.step(1 if event.key in ("right", "down") else -1)
        elif not super().take_key(event):
            return False
        elif event.key == "space":
            # The demo's hands: what they do comes back through the instruments.
            return True
        if event.key == "enter" and self.is_active:
            # "Saved" goes out first, and does not wait for the plots.
            self.draw(plots=False)
            self.show_keys()
            self.call_after_refresh(self.redraw)
        else:
            self.redraw()
        return True

    def show_note(self, instruction: str, *warnings: str) -> None:
        """The outcome of the last key, the first warning if there is room, and what to do next."""
        message, entry = self.desk.message, self.entry
        notes, said = [], message.text if message else ""
        if self.news:
            notes.append(Text(self.news, palette.GOOD))
        elif message is not None:
            notes.append(Text(message.text, _TONES[message.tone]))
        if message is None or message.tone in (Tone.DONE, Tone.WARNING):
            notes += [Text(text, palette.WARN) for text in warnings if text not in said][:1]
        if entry is None and not (message and message.tone is Tone.QUESTION):
            notes.append(Text(instruction))

        def lines(width: int, height: int) -> list[Text]:
            found = wrapped(notes, width)
            return [*found[: height - 1], entry.line(width)] if entry else found

        self.make_room(len(wrapped(notes, self.app.size.width - 2)) + (entry is not None))
        self.note.paint(lines)

    def _request_redraw(self) -> None:
        """Runs on instrument threads. However many samples arrive, one request waits at most."""
        if not self._redraw_pending:
            self._redraw_pending = True
            self.post_message(self.Sampled())

    def _edit(self, entry: Entry, event: events.Key) -> None:
        if event.key == "escape":
            self.desk.dismiss()
        elif event.key != "enter":
            # A gauge that acts as a keyboard may separate its figures with tabs.
            entry.edit(events.Key("space", " ") if event.key == "tab" else event)
            return
        elif entry.text.strip() and not self.accept(entry.text):
            # Offered again for correcting, but a fresh line, such as a gauge types, replaces it.
            entry.select_all()
            return
        self.entry = None

    def _back(self) -> None:
        message = self.desk.message
        if message is not None and message.tone is Tone.QUESTION:
            self.desk.dismiss()
        else:
            self.leave()

"""A screen that follows instruments, and on which figures can be typed."""

from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from typing import ClassVar, Generic, TypeVar

from rich.text import Text
from textual import events
from textual.message import Message

from boltwright.core.errors import InputError
from boltwright.core.text import clean, counted
from boltwright.jobs.live.dialogue import Feedback, Tone
from boltwright.jobs.live.session import LiveSession, ShownValue
from boltwright.tui import palette
from boltwright.tui.screens.base.page import ARROW_STEPS, FIGURE_STARTS, NO_FIELD, Key, Page
from boltwright.tui.terminal import traffic
from boltwright.tui.terminal.bursts import Typing
from boltwright.tui.terminal.output import key_time
from boltwright.tui.widgets.canvas import wrapped
from boltwright.tui.widgets.entry import Entry

S = TypeVar("S", bound=LiveSession)
T = TypeVar("T")
_TONES = {
    Tone.DONE: palette.GOOD,
    Tone.WARNING: palette.WARN,
    Tone.QUESTION: palette.WARN,
    Tone.REFUSED: palette.BAD,
}
_PLOT_SECONDS = 0.25
# A link with less backlog than this has room for a plot.
_SPARE_SECONDS = 0.15
# A gauge that sends ten values a second has each shown at once; a faster one, its newest.
_FIGURE_SECONDS = 0.085
# This is more than Textual draws before a stalled terminal freezes it.
_SHOWN_VALUES_KEPT = 200
_TWO_LINES = "Not saved. This line came while you typed another. If it is right, press Enter."
_NOTHING = ShownValue(None, None)


class LivePage(Page[T], Generic[S, T]):
    """Shows a live session, and has one line on which a figure or an answer is typed."""

    NOTE_LINES = 3
    RATE: ClassVar[int] = traffic.USUAL

    class Sampled(Message):
        """An instrument has sent something new."""

    def __init__(self, session: S) -> None:
        super().__init__()
        self.session = session
        self.entry: Entry | None = None
        self.accept: Callable[[str], bool] = lambda text: True
        self._typing = Typing()
        self.news = ""
        self._redraw_pending = False
        self._followed_at = 0.0
        self._urgency: object = None
        # What was drawn, and when; and what of that the crew saw as they pressed the last key.
        self._shown_values: deque[tuple[float, ShownValue]] = deque(maxlen=_SHOWN_VALUES_KEPT)
        self.seen_value = _NOTHING
        # Pasted lines that wait for their own Enter.
        self._pasted: deque[str] = deque()

    @abstractmethod
    def draw(self, plots: bool) -> None:
        """Shows the newest state. `plots` is False where they can wait."""

    @abstractmethod
    def commands(self) -> Sequence[Key]: ...

    def start_figure(self, text: str) -> None:
        """Opens the entry with this text, after a digit or a paste. A page may have none."""

    def step(self, by: int) -> None:
        """Acts on an arrow key, which goes one forward or one back."""

    def keys(self) -> Sequence[Key]:
        if self.entry is not None:
            return [Key("enter", "save"), Key("escape", "cancel")]
        dialogue = self.session.dialogue
        confirm = Key("y", "confirm", dialogue.confirm, "Save what was questioned.", in_bar=False)
        return [*self.commands(), Key("escape", "back", self._back), confirm]

    def shown(self) -> None:
        self.session.on_change = self._request_redraw
        self._shown_values.clear()
        self.redraw()

    def urgency(self) -> object:
        """Returns whatever must be shown as soon as it changes, however slow the link."""
        return self.session.dialogue.feedback

    def catch_up(self) -> None:
        """Takes up what another program has stored."""

    def on_mount(self) -> None:
        self.set_interval(_PLOT_SECONDS, self._tick)

    def on_live_page_sampled(self) -> None:
        if (early := self._followed_at + _FIGURE_SECONDS - key_time()) > 0:
            self.set_timer(early, self.on_live_page_sampled)
        else:
            self._redraw_pending = False
            self._followed_at = key_time()
            self._follow(plots=False)

    def _tick(self) -> None:
        """Draws the plots, and lets a value that has stopped arriving be seen to go stale."""
        if self.is_active:
            self.catch_up()
            self._follow(plots=True)

    def _follow(self, plots: bool) -> None:
        """Draws what the link has room for. Plots wait first; on a slow link, figures wait too."""
        if not self.is_active:
            return
        slow = self.main.look.low_bandwidth
        backlog = self.main.traffic.backlog(traffic.LOW if slow else self.RATE)
        before, self._urgency = self._urgency, self.urgency()
        if not slow or backlog < _SPARE_SECONDS or before != self._urgency:
            with self.showing_refusals():
                self._draw_now(plots and backlog < _SPARE_SECONDS)

    def redraw(self) -> None:
        if self.is_active:
            self._draw_now(plots=True)
            self.show_keys()

    def _draw_now(self, plots: bool) -> None:
        self._shown_values.append((key_time(), self.session.shown_value()))
        self.draw(plots)

    def tell(self, news: str) -> None:
        self.news = news
        self.redraw()

    def ask(self, prompt: str, accept: Callable[[str], bool], start: str = "") -> None:
        """Opens the entry. `accept` is given its text, and returns False to keep it open."""
        self.entry, self.accept, self._typing = Entry(start, prompt), accept, Typing()
        self.session.dialogue.dismiss()

    @property
    def takes_text(self) -> bool:
        return self.entry is not None

    def take_paste(self, lines: Sequence[str]) -> None:
        """Shows each line in the entry in its turn. Each needs an Enter of its own."""
        if self.entry is None:
            self.start_figure("")
        elif len(lines) > 1 and self.entry.text and not self.entry.selected:
            raise InputError("Nothing was pasted. Finish this line first, or cancel it with Esc.")
        if self.entry is None:
            raise InputError(NO_FIELD)
        self.entry.paste(lines[0])
        self._pasted.extend(lines[1:])
        self.redraw()

    def may_begin_line(self, key: events.Key) -> bool:
        return self.entry is None and key.key != "space" and key.character not in FIGURE_STARTS

    def take_line(self, text: str, entered: bool) -> None:
        self.start_figure(text)
        if self.entry is None:
            super().take_line(text, entered)
        elif entered:
            self.take_key(events.Key("enter", "\r"))
        else:
            # So that the gauge's next line takes its place.
            self.entry.select_all()
            self.redraw()

    def take_key(self, event: events.Key) -> None:
        self.news = ""
        seen_until = self.main.output.seen_until(event.time)
        seen = (shown for drawn, shown in reversed(self._shown_values) if drawn <= seen_until)
        self.seen_value = next(seen, _NOTHING)
        if self.entry is not None:
            self._edit(self.entry, event)
        elif event.character in FIGURE_STARTS:
            self.start_figure(event.character or "")
            self._typing.note(event, has_text=False)
        elif event.key in ARROW_STEPS:
            self.step(ARROW_STEPS[event.key])
        elif not self.run_command(event) or event.key == "space":
            # Space works the demo's hands, and what they do comes back through the instruments.
            return
        self._offer_pasted_line()
        if event.key == "enter" and self.is_active:
            # "Saved" goes out first, and does not wait for the plots.
            self._draw_now(plots=False)
            self.show_keys()
            self.call_after_refresh(self.redraw)
        else:
            self.redraw()

    def show_note(self, instruction: str, *warnings: str) -> None:
        """Shows the last key's outcome, the first warning if there is room, and what to do next."""
        feedback, entry = self.session.dialogue.feedback, self.entry
        notes = []
        said = feedback.text if feedback else ""
        if self.news:
            notes.append(Text(self.news, palette.GOOD))
        elif feedback is not None:
            notes.append(Text(feedback.text, _TONES[feedback.tone]))
        if lock := self.main.instruments.lock_words():
            notes.append(Text(lock, palette.WARN))
        elif feedback is None or feedback.tone in (Tone.DONE, Tone.WARNING):
            notes += [Text(text, palette.WARN) for text in warnings if text not in said][:1]
        if self._pasted:
            waiting = counted(len(self._pasted), "pasted line")
            notes.append(Text(f"Waiting to be entered: {waiting}."))
        if entry is None and not (feedback and feedback.tone is Tone.QUESTION):
            notes.append(Text(instruction))

        def lines(width: int, height: int) -> list[Text]:
            found = wrapped(notes, width)
            return [*found[: height - 1], entry.line(width)] if entry else found

        self.make_room(len(wrapped(notes, self.app.size.width - 2)) + (1 if entry else 0))
        self.note.paint(lines)

    def _request_redraw(self) -> None:
        """Asks for a redraw from an instrument's thread. At most one request waits at a time."""
        if not self._redraw_pending:
            self._redraw_pending = True
            self.post_message(self.Sampled())

    def _edit(self, entry: Entry, event: events.Key) -> None:
        self._typing.note(event, bool(entry.text) and not entry.selected)
        if event.key == "enter" and (intruder := self._typing.intruder):
            self.ask(entry.prompt, self.accept, intruder)
            self.session.dialogue.tell(Feedback(_TWO_LINES, Tone.REFUSED))
            self.app.bell()
            if self.entry is not None:
                self.entry.select_all()
            return
        if event.key == "escape":
            self.session.dialogue.dismiss()
            self._drop_pasted_lines()
        elif event.key != "enter":
            # A gauge that acts as a keyboard may separate its figures with tabs.
            entry.edit(events.Key("space", " ") if event.key == "tab" else event)
            return
        elif entry.text.strip() and not self.accept(entry.text):
            # Offered again for correcting, but a fresh line, such as a gauge types, replaces it.
            entry.select_all()
            self.app.bell()
            return
        elif self._is_asking:
            # With a gauge that types, the crew may not be looking at the screen.
            self.app.bell()
        self.entry = None

    @property
    def _is_asking(self) -> bool:
        feedback = self.session.dialogue.feedback
        return feedback is not None and feedback.tone is Tone.QUESTION

    def _offer_pasted_line(self) -> None:
        """Puts the next pasted line in the entry, once the last is saved. Its feedback stays."""
        if not self._pasted or self.entry is not None or self._is_asking:
            return
        feedback = self.session.dialogue.feedback
        if self.is_active and feedback is not None and feedback.tone is not Tone.REFUSED:
            self.start_figure(clean(self._pasted.popleft()))
            self.session.dialogue.tell(feedback)
        else:
            # The lines would no longer go to the bolts that they were meant for.
            self._drop_pasted_lines()

    def _drop_pasted_lines(self) -> None:
        if self._pasted:
            self.news = f"Not entered: {counted(len(self._pasted), 'pasted line')}."
            self._pasted.clear()

    def _back(self) -> None:
        if self._is_asking or self._pasted:
            self.session.dialogue.dismiss()
            self._drop_pasted_lines()
        else:
            self.leave()

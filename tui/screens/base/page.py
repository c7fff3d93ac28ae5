"""What every screen has: a heading, a note on what to do next, its keys, and help."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar, cast

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.screen import Screen
from textual.widget import Widget

from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.text import quoted
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.preferences import Look
from boltwright.jobs.workspace import Place, Workspace
from boltwright.tui import palette
from boltwright.tui.terminal.output import Output
from boltwright.tui.terminal.timers import SureTimers
from boltwright.tui.terminal.traffic import Traffic
from boltwright.tui.widgets.canvas import Canvas, Painter, spread, wrapped

if TYPE_CHECKING:
    from boltwright.jobs.demo.simulation import Demo

T = TypeVar("T")
_KEY_NAMES = {"escape": "Esc", "slash": "/"}
_MORE_NOTE_LINES = 2
ARROW_STEPS = {"left": -1, "up": -1, "right": 1, "down": 1}
FIGURE_STARTS = frozenset("0123456789+-.,")
NO_FIELD = "Nothing was pasted, as there is no field here to take it."
_LOSS = "NO MORE CAN BE SAVED. A file of the database was lost. Ctrl+Q quits."
_EVERYWHERE = [
    ("Ctrl+D", "Display: colours for sunlight, ASCII, a slow link."),
    ("Ctrl+L", "Draw the screen again."),
    ("Ctrl+Q", "Quit."),
]


class Key(NamedTuple):
    """A key is one command of a page. One with no action is only listed."""

    name: str
    label: str
    action: Callable[[], object] | None = None
    # The full explanation, for the help page.
    help: str = ""
    in_bar: bool = True
    # It changes stored data with few keys, so a gauge's line must not set it off.
    risky: bool = False

    @property
    def shown(self) -> str:
        return _KEY_NAMES.get(self.name, self.name.title() if len(self.name) > 1 else self.name)


class Host(Protocol):
    """Holds all that a page may ask of the app. No page imports the app itself."""

    workspace: Workspace
    instruments: ConnectedInstruments
    demo: "Demo | None"
    look: Look
    output: Output
    traffic: Traffic
    # A sentence on the database's files, once one of them is lost.
    loss: str

    def open_page(self, page: "Page[T]", then: Callable[[T], object] | None = None) -> None: ...
    def close_page(self, page: "Page[T]") -> None: ...
    def open_group(self, group_id: str, place: Place | None = None) -> None: ...
    def open_calibrations(self, group_id: str) -> None: ...
    def start_calibration(self, group_id: str, procedure: Procedure) -> None: ...
    def open_instruments(self) -> None: ...
    def apply_look(self, look: Look) -> None: ...


class Page(Screen[None], SureTimers, Generic[T], inherit_bindings=False):
    """A page is one screen. No widget takes focus: the app hands each key to the page on top.

    A page has done all that a key means, opening or closing pages included, before the next key
    is looked at. It may not be mounted yet by then, so its state lives in plain attributes.
    """

    HELP_TEXT: ClassVar[str] = ""
    NOTE_LINES: ClassVar[int] = 2
    # It lists cached states and nothing is measured on it, so they may be renewed meanwhile.
    LISTS_STATES: ClassVar[bool] = False
    AUTO_FOCUS = ""
    __abstractmethods__: ClassVar[frozenset[str]]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # Textual's metaclass is no ABCMeta, so Python is told here what a page still lacks.
        own = {name for base in cls.__mro__ if issubclass(base, Page) for name in vars(base)}
        cls.__abstractmethods__ = frozenset(
            name for name in own if getattr(getattr(cls, name, None), "__isabstractmethod__", False)
        )

    def __init__(self) -> None:
        super().__init__()
        self.help_text = self.HELP_TEXT
        self.heading = Canvas(id="heading")
        self._heading_lines: Painter = lambda width, height: ()
        # The widgets between the heading and the note.
        self.body: list[Widget] = []
        self.note = Canvas(id="note")
        self._note_height = self.note.styles.height = self.NOTE_LINES
        self.key_bar = Canvas(id="keys")
        # It is given the page's result when it finishes.
        self.then: Callable[[T], object] = lambda result: None

    @property
    def main(self) -> Host:
        return cast(Host, self.app)

    @property
    def workspace(self) -> Workspace:
        return self.main.workspace

    @property
    def busy(self) -> bool:
        """Returns whether the page has work under way, and must stay on top."""
        return False

    def compose(self) -> ComposeResult:
        return [self.heading, *self.body, self.note, self.key_bar]

    def keys(self) -> Sequence[Key]:
        return [Key("escape", "back", self.leave)]

    def shown(self) -> None:
        """Fills the page when it opens, and whenever it is on top again."""

    def take_up_new_states(self) -> None:
        """Draws the page again after the cached states that it lists were renewed."""

    def finish(self, result: T) -> None:
        """Closes the page, and hands its result to the page that opened it."""
        self.leave()
        self.then(result)

    def leave(self) -> None:
        self.main.close_page(self)

    def show_frame(self, *crumbs: str, right: Text | None = None) -> None:
        """Shows the heading and the bar of keys."""
        self.set_heading(*crumbs, right=right)
        self.show_keys()

    def set_heading(self, *crumbs: str, right: Text | None = None) -> None:
        end = right or Text()
        if self.workspace.is_demo and "SIMULATED" not in end.plain:
            end = Text.assemble(("SIMULATED", palette.WARN), " " if end else "", end)

        def lines(width: int, height: int) -> list[Text]:
            if alarm := self.main.instruments.alarm.words:
                return [spread(Text(f"▲ {alarm}", f"{palette.BAD} reverse"), end, width)]
            if self.main.loss:
                return [Text(_LOSS, palette.BAD)]
            parts = [Text(crumb, "bold") for crumb in crumbs]
            # The longest name gives way, so that none is pushed out of sight.
            spare = width - end.cell_len - 1 - 3 * (len(parts) - 1)
            while sum(part.cell_len for part in parts) > max(spare, 2 * len(parts)):
                longest = max(parts, key=lambda part: part.cell_len)
                longest.truncate(longest.cell_len - 1, overflow="ellipsis")
            return [spread(Text(" › ").join(parts), end, width)]

        self._heading_lines = lines
        self.heading.paint(lines)

    def redraw_heading(self) -> None:
        """Sends the whole heading, as an alarm writes over it without Textual's knowledge."""
        self.heading.paint(self._heading_lines)
        self.heading.refresh()

    def say(self, text: str, style: str = "") -> None:
        self.show_paragraphs(Text(text, style))

    def show_paragraphs(self, *paragraphs: Text | str) -> None:
        self.note.display = True
        self.make_room(len(wrapped(paragraphs, self.app.size.width - 2)))
        self.note.show_wrapped(*paragraphs)

    def make_room(self, lines: int) -> None:
        """Lets the note grow a little, so that no sentence is cut off."""
        height = min(max(lines, self.NOTE_LINES), self.NOTE_LINES + _MORE_NOTE_LINES)
        if height != self._note_height:
            self._note_height = self.note.styles.height = height

    def announce(self, news: str, *more: Text) -> None:
        """Shows the outcome of some work, on a page of its own too if the note has no room."""
        self.show_paragraphs(Text(news, palette.GOOD), *more)
        if len(wrapped([news], self.app.size.width - 2)) > self.NOTE_LINES + _MORE_NOTE_LINES:
            self.main.open_page(TextPage("Done", ["", news]))

    def show_keys(self) -> None:
        """Shows as many keys as fit, and always the one for help, which lists the rest."""
        items = [_key_text(key.shown, key.label) for key in self.keys() if key.in_bar]
        last = self.help_key()

        def lines(width: int, height: int) -> list[Text]:
            bar = Text()
            for item in items:
                if bar.cell_len + item.cell_len + 2 + last.cell_len <= width:
                    bar.append(item).append("  ")
            return [bar.append(last)]

        self.key_bar.paint(lines)

    def other_keys(self, *names: str) -> Text:
        """Returns a line for keys that the bar has no room for."""
        keys = {key.name: key for key in self.keys()}
        return Text("  ").join(_key_text(keys[name].shown, keys[name].label) for name in names)

    def help_key(self) -> Text:
        return _key_text("?", "help")

    def show_help(self) -> None:
        keys = [(key.shown, key.help or key.label) for key in self.keys()] + _EVERYWHERE
        rows = (Text.assemble((f"{name:<10}", palette.KEY), text) for name, text in keys)
        self.main.open_page(TextPage("Help", [*self.help_text.split("\n"), "", *rows]))

    @property
    def takes_text(self) -> bool:
        """Returns whether a letter is text here at this moment, and not a command."""
        return False

    def take_paste(self, lines: Sequence[str]) -> None:
        if not self.takes_text:
            raise InputError(NO_FIELD)
        if len(lines) > 1:
            raise InputError(f"Nothing was pasted. That is {len(lines)} lines, and one fits here.")
        self.paste(lines[0])

    def paste(self, line: str) -> None:
        """Puts one line into the field that takes text."""

    def may_begin_line(self, key: events.Key) -> bool:
        """Returns whether a gauge's line could begin with the key, and do harm as commands."""
        char = key.character or ""
        risky = any(one.risky and one.name == char for one in self.keys())
        return not self.takes_text and (risky or char.isupper() or char in FIGURE_STARTS)

    def is_typed_ahead(self, text: str) -> bool:
        """Returns whether a burst of keys is surely a command and its answer."""
        return False

    def take_line(self, text: str, entered: bool) -> None:
        """Takes a line that came in one burst. `entered` says whether it ended in Enter."""
        raise InputError(f"{quoted(text)} was not used. A gauge can type on a group's screen only.")

    def take_key(self, event: events.Key) -> None:
        self.run_command(event)

    def run_command(self, event: events.Key) -> bool:
        """Does what `keys` says for this key, or shows help. Returns False if it means nothing."""
        if event.key in ("question_mark", "f1"):
            self.show_help()
            return True
        for key in self.keys():
            # Lower case too, because Caps Lock is easily hit in gloves.
            if key.action is not None and key.name == event.key.lower():
                key.action()
                return True
        return False

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """Catches a refusal, and shows it in the note."""
        try:
            yield
        except BoltwrightError as refusal:
            self.say(str(refusal), palette.BAD)


def _key_text(name: str, label: str) -> Text:
    return Text.assemble((name, palette.KEY), f" {label}")


class TextPage(Page[None]):
    """Shows paragraphs to read and scroll through."""

    def __init__(self, title: str, paragraphs: Sequence[Text | str]) -> None:
        super().__init__()
        self._title, self._paragraphs = title, paragraphs
        self._top = 0
        self._text = Canvas(classes="fill")
        self.body = [self._text]

    def shown(self) -> None:
        self.note.display = False
        self.show_frame(self._title)
        self._text.paint(self._lines)

    def keys(self) -> Sequence[Key]:
        return [Key("↑↓", "scroll")]

    def help_key(self) -> Text:
        return _key_text("Esc", "back")

    def take_key(self, event: events.Key) -> None:
        page = self._text.size.height - 2
        step = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "space": page}
        if event.key in step:
            self._top += step[event.key]
            self._text.paint(self._lines)
        elif event.key in ("escape", "enter", "q", "question_mark"):
            self.leave()

    def _lines(self, width: int, height: int) -> list[Text]:
        lines = wrapped(self._paragraphs, min(width, 100))
        self._top = max(min(self._top, len(lines) - height), 0)
        shown = lines[self._top : self._top + height]
        if self._top + height < len(lines):
            shown[-1] = Text("↓ more", palette.KEY)
        return shown

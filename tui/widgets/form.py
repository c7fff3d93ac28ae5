"""A keyboard form: a row for each field, with its error beneath it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual import events

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted
from boltwright.jobs.forms.fields import Values as Values
from boltwright.tui import palette
from boltwright.tui.widgets.canvas import Canvas, wrapped
from boltwright.tui.widgets.entry import Entry

_WIDEST_FIELD = 70


@dataclass(frozen=True, slots=True)
class FormField:
    key: str
    label: str
    hint: str = ""
    # (value, what is shown). With none, the field takes text.
    choices: Sequence[tuple[str, str]] = ()
    placeholder: str = ""
    # A question mark is always typed here, and never asks for help.
    literal: bool = False
    # For a list that takes text too: typing picks its last choice, and goes on in this field.
    typing_goes_to: str = ""
    shown_if: Callable[[Values], bool] = lambda values: True


class Choice:
    """Holds one value of a list. ← and → step through it, and typing jumps to a match."""

    def __init__(self, choices: Sequence[tuple[str, str]], value: str) -> None:
        self._choices = choices
        self._typed = ""
        self.set(value)

    def set(self, value: str) -> None:
        self._index = next((i for i, (key, _) in enumerate(self._choices) if key == value), 0)

    @property
    def text(self) -> str:
        return self._choices[self._index][0]

    @property
    def label(self) -> str:
        return self._choices[self._index][1]

    def select_all(self) -> None:
        self._typed = ""

    def edit(self, event: events.Key) -> bool:
        step = {"left": -1, "right": 1, "space": 0 if self._typed else 1}.get(event.key)
        if step:
            self._index, self._typed = (self._index + step) % len(self._choices), ""
        elif event.is_printable and event.character:
            self._jump(event.character.casefold())
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        wanted = clean(text).casefold()
        found = [i for i, (_, label) in enumerate(self._choices) if wanted in label.casefold()]
        if not found:
            raise InputError(f"{quoted(text)} is not in this list. ← and → choose.")
        self._index = min(found, key=lambda i: len(self._choices[i][1]))

    def line(self, width: int) -> Text:
        return Text(f"◂ {self.label} ▸", "bold")

    def _jump(self, char: str) -> None:
        labels = [label.casefold() for _, label in self._choices]
        for wanted in (self._typed + char, char):
            if found := [i for i, label in enumerate(labels) if wanted in label]:
                self._index = min(found, key=lambda i: not labels[i].startswith(wanted))
                self._typed = wanted
                return


class Form(Canvas):
    def __init__(self, fields: Sequence[FormField], values: Values) -> None:
        super().__init__()
        self.fields: dict[str, FormField] = {}
        self.controls: dict[str, Entry | Choice] = {}
        self.current = ""
        self.set_fields(fields, values)
        self._errors: Mapping[str, str] = {}
        self._top = 0

    def set_fields(self, fields: Sequence[FormField], values: Values) -> None:
        """Shows these fields. One that was there keeps its value, and a new one takes `values`."""
        controls: dict[str, Entry | Choice] = {}
        for field in fields:
            control = self.controls.get(field.key)
            if control is None or self.fields[field.key].choices != field.choices:
                text = control.text if control else values.get(field.key, "")
                control = Choice(field.choices, text) if field.choices else Entry(text)
            controls[field.key] = control
        self.fields, self.controls = {field.key: field for field in fields}, controls
        if self.current not in controls:
            self.focus_field(next(iter(self.values)))

    @property
    def values(self) -> dict[str, str]:
        """Returns what the fields on show hold. A hidden field is left out."""
        held = {key: clean(control.text) for key, control in self.controls.items()}
        return {key: value for key, value in held.items() if self.fields[key].shown_if(held)}

    @property
    def control(self) -> Entry | Choice:
        return self.controls[self.current]

    def set_hint(self, key: str, hint: str) -> None:
        self.fields[key] = replace(self.fields[key], hint=hint)

    def focus_field(self, key: str) -> None:
        self.current = key
        self.control.select_all()

    def redraw(self, errors: Mapping[str, str]) -> None:
        self._errors = errors
        self.paint(self._lines)

    def _lines(self, width: int, height: int) -> list[Text]:
        indent = max(cell_len(field.label) for field in self.fields.values()) + 1
        lines: list[Text] = []
        first = last = 0
        for key in self.values:
            start = len(lines)
            lines.append(self._row(key, indent, min(width - indent, _WIDEST_FIELD)))
            if key in self._errors:
                error = wrapped([Text(self._errors[key], palette.BAD)], width - 2)
                lines += [Text("  ") + line for line in error]
            if key == self.current:
                first, last = start, len(lines)
        # A line of margin each way keeps the current field clear of the "more" marks.
        self._top = max(min(max(self._top, last + 1 - height), first - 1, len(lines) - height), 0)
        shown = lines[self._top : self._top + height]
        if self._top:
            shown[0] = Text("↑ more", palette.QUIET)
        if self._top + height < len(lines):
            shown[-1] = Text("↓ more", palette.QUIET)
        return shown

    def _row(self, key: str, indent: int, width: int) -> Text:
        field, control, focused = self.fields[key], self.controls[key], key == self.current
        if focused:
            value = control.line(width)
        else:
            value = Text(control.label if isinstance(control, Choice) else control.text)
        if not control.text and field.placeholder:
            value.append(field.placeholder, palette.QUIET)
        value.truncate(max(width, 1), overflow="ellipsis", pad=True)
        value.stylize_before(palette.FOCUSED_FIELD if focused else palette.FIELD)
        label = set_cell_size(field.label, indent)
        return Text.assemble((label, palette.KEY if focused else ""), value)

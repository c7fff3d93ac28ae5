"""A screen that is one form."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, TypeVar

from textual import events

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.tui import palette
from boltwright.tui.screens.base.page import Key, Page
from boltwright.tui.widgets.entry import Entry
from boltwright.tui.widgets.form import Form, FormField, Values

T = TypeVar("T")
_STEPS = {"down": 1, "tab": 1, "up": -1, "shift+tab": -1}
# Leaving a form with more fields than this asks first, if any was changed.
_FEW_FIELDS = 3


class FormPage(Page[T]):
    """Shows one form, and finishes with what `submit` returns."""

    SUBMIT_LABEL: ClassVar[str] = "save"

    def __init__(self, crumbs: Sequence[str], fields: Sequence[FormField], values: Values) -> None:
        super().__init__()
        self.crumbs = crumbs
        self.form = Form(fields, values)
        self.body = [self.form]
        self._initial = self.form.values
        # A field's error is shown only once the user has been there and moved on.
        self._visited: set[str] = set()
        self._refused: dict[str, str] = {}
        self._leaving = False

    @abstractmethod
    def submit(self, values: Values) -> T | None:
        """Acts on the form, or raises what is wrong. A result of None keeps the form open."""

    def check(self, values: Values) -> Mapping[str, str]:
        """Returns the errors by field. It is called after every key."""
        return {}

    def keys(self) -> Sequence[Key]:
        label = self.SUBMIT_LABEL
        return [
            Key("enter", "next", self._enter, f"Next field; on the last one, {label}."),
            Key("↑↓", "field", help="Move between fields. So do Tab and Shift+Tab."),
            Key("←→", "choose", help="Step through a list. Typing jumps to a match."),
            Key("ctrl+s", label, self.try_submit, f"From any field, {label}."),
            Key("escape", "cancel", self._cancel),
        ]

    @property
    def edited(self) -> bool:
        return self.form.values != self._initial

    def shown(self) -> None:
        self.show_frame(*self.crumbs)
        self.recheck()

    @property
    def takes_text(self) -> bool:
        return True

    def paste(self, line: str) -> None:
        if self.busy:
            return
        self._go_to_typed_field()
        self.form.control.paste(line)
        self._note_edit()

    def take_key(self, event: events.Key) -> None:
        if event.is_printable and event.character not in (" ", "?"):
            self._go_to_typed_field()
        control = self.form.control
        # A question mark asks for help, unless it goes on with what is being typed.
        typing = isinstance(control, Entry) and control.text and not control.selected
        typing = typing or self.form.fields[self.form.current].literal
        if event.key in _STEPS:
            if control.text:
                self._visited.add(self.form.current)
            self._step(_STEPS[event.key])
        elif (event.character != "?" or typing) and control.edit(event):
            self._note_edit()
        else:
            super().take_key(event)

    def _go_to_typed_field(self) -> None:
        field = self.form.fields[self.form.current]
        if field.typing_goes_to:
            self.form.control.set(field.choices[-1][0])
            self.form.focus_field(field.typing_goes_to)

    def _note_edit(self) -> None:
        self._refused = {}
        self._leaving = False
        self._visited.discard(self.form.current)
        self.field_edited(self.form.current)
        self.recheck()

    def field_edited(self, key: str) -> None:
        """Lets a form fill in other fields after this one was edited."""

    def recheck(self) -> dict[str, str]:
        """Checks and draws the form again, and returns its errors by field."""
        errors = {**self.check(self.form.values), **self._refused}
        self.form.redraw({key: text for key, text in errors.items() if key in self._visited})
        self.say(self.form.fields[self.form.current].hint)
        return errors

    def refuse(self, refusal: BoltwrightError) -> None:
        """Shows the refusal beside the field that it names, or else beside the first one."""
        named = refusal.field if isinstance(refusal, InputError) else None
        key = named if named in self.form.values else next(iter(self.form.values))
        self._refused = {key: str(refusal)}
        self._visited.add(key)
        self._move_to(key)

    def _step(self, step: int) -> None:
        keys = list(self.form.values)
        self._move_to(keys[(keys.index(self.form.current) + step) % len(keys)])

    def _move_to(self, key: str) -> None:
        self.form.focus_field(key)
        self.recheck()

    def _enter(self) -> None:
        current = self.form.current
        self._visited.add(current)
        if current == list(self.form.values)[-1]:
            self.try_submit()
        elif current in self.check(self.form.values):
            self._move_to(current)
        else:
            self._step(1)

    def try_submit(self) -> None:
        self._visited.update(self.form.fields)
        self._refused = {}
        if errors := self.recheck():
            key = next((key for key in self.form.values if key in errors), next(iter(errors)))
            self.refuse(InputError(errors[key], key))
            return
        try:
            result = self.submit(self.form.values)
        except BoltwrightError as refusal:
            self.refuse(refusal)
        else:
            if result is not None:
                self.finish(result)

    def _cancel(self) -> None:
        if self.edited and len(self._initial) > _FEW_FIELDS and not self._leaving:
            self._leaving = True
            warning = f"Esc again throws away what you entered; Ctrl+S to {self.SUBMIT_LABEL}."
            self.say(warning, palette.WARN)
        else:
            self.leave()

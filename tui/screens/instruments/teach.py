"""Teaching Boltwright an instrument that sends lines of text."""

from collections.abc import Mapping
from contextlib import suppress

from rich.text import Text
from textual import events
from textual.containers import Horizontal

from boltwright.core.errors import InputError
from boltwright.core.text import clean
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.instruments.teaching import TaughtFormat, Teaching, shape_of
from boltwright.tui import palette
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.screens.instruments.instrument_form import chosen_port
from boltwright.tui.screens.instruments.teach_fields import TeachingFields
from boltwright.tui.widgets.canvas import Canvas, wrapped
from boltwright.tui.widgets.form import Values

_LINES_SHOWN = 5


class TeachScreen(FormPage[Role]):
    HELP_TEXT = (
        "Plug the gauge in, put it on a bolt, and choose its port. Boltwright tries baud rates "
        "until it sees text, and shows the lines on the right.\n\n"
        "If it sends several kinds of line, choose one that it sent with a good signal. Point at "
        "the number that is the reading, and say what it is. Check that what it reads as agrees "
        "with the gauge's display.\n\n"
        "Lift the transducer once, and make the gauge show any other flag that it has. Then say "
        "what each other line means. A reading with a flag that was not taught is asked about "
        "before it is saved.\n\n"
        "Teach it again if you change its unit or mode. "
        "A gauge that acts as a keyboard needs no teaching: it types its readings."
    )

    def __init__(self, teaching: Teaching) -> None:
        self._teaching, self._fields = teaching, TeachingFields(teaching)
        super().__init__(["Instruments", "Teach a gauge"], self._fields.at_first, {})
        self._lines = Canvas(id="preview", classes="panel")
        self.body = [Horizontal(self.form, self._lines)]

    def on_mount(self) -> None:
        self.set_interval(0.25, self._follow_gauge)

    def _follow_gauge(self) -> None:
        if self._fields.update(self.form):
            self.recheck()
        else:
            self._draw(self.form.values)

    def recheck(self) -> dict[str, str]:
        self._fields.update(self.form)
        return super().recheck()

    def leave(self) -> None:
        self._teaching.close()
        super().leave()

    def check(self, values: Values) -> Mapping[str, str]:
        unit_keys = (key for key in values if key.startswith("unit:"))
        errors = {key: "Choose the unit." for key in unit_keys if not values[key]}
        written = self._written_units(values).items()
        errors |= {key: f"The line says {unit}." for key, unit in written if values[key] != unit}
        if values.get("line") == "":
            errors["line"] = "Choose the line that holds the reading."
        # A port is opened only once it is chosen, and half a command is never sent.
        if self.form.current not in ("found", "port", "request"):
            try:
                baud = int(values["baud"]) if values["baud"] else None
                self._teaching.listen(chosen_port(values), baud, values["request"])
                # A port that is opened anew has no lines yet.
                self._fields.update(self.form)
            except InputError as error:
                errors["request"] = str(error)
        self._draw(self.form.values)
        return errors

    def field_edited(self, key: str) -> None:
        self._fields.answer(key, self.form.control.text)
        self._fields.update(self.form)
        if key in ("line", "number", "quantity", "temperature"):
            self._take_written_units()

    def take_key(self, event: events.Key) -> None:
        # Lines may have begun to arrive since the last key.
        if not self._fields.taught(self.form.values).unit:
            self._take_written_units()
        super().take_key(event)

    def _take_written_units(self) -> None:
        for key, unit in self._written_units(self.form.values).items():
            self.form.controls[key].set(unit)

    def _written_units(self, values: Values) -> dict[str, str]:
        """Returns the units that the line names, by the field that each one belongs in."""
        taught = self._fields.taught(values)
        units = dict(enumerate((number.unit for number in shape_of(taught.line).numbers), 1))
        found = {
            f"unit:{taught.quantity.dimension}": units.get(taught.number),
            "temperature_unit": units.get(taught.temperature_number or 0),
        }
        named = {key: unit.symbol for key, unit in found.items() if unit}
        fields = self.form.fields
        return {key: unit for key, unit in named.items() if unit in dict(fields[key].choices)}

    def submit(self, values: Values) -> Role:
        return self._teaching.finish(self._fields.taught(values))

    def _draw(self, values: Values) -> None:
        teaching, taught = self._teaching, self._fields.taught(values)
        lines = [Text(clean(line), palette.QUIET) for line in teaching.lines[-_LINES_SHOWN:]]
        others: list[Text] = []
        marked, outcome = taught.line, Text()
        with suppress(InputError):
            marked = teaching.newest_reading(taught)
            for count, other in enumerate(teaching.other_lines(taught), 1):
                others.append(Text(f"Other line {count}: {clean(other.example)}"))
        if lines and (taught.unit or not taught.line):
            try:
                outcome = Text.assemble("Reads as ", (teaching.try_out(taught), palette.GOOD))
            except InputError as error:
                outcome = Text(str(error), palette.WARN)
        paragraphs = [Text(teaching.status), Text(), *lines, Text(), *others]
        paragraphs += [_marked(marked, taught), outcome]
        self._lines.paint(
            lambda width, height: wrapped(paragraphs, width)[-height:], "What it sends"
        )


def _marked(line: str, taught: TaughtFormat) -> Text:
    """Returns the line with the reading in [ ], the temperature in ( ) and the bolt in { }."""
    text = Text("".join(char if char.isprintable() else " " for char in line), "bold")
    marks = {
        taught.bolt_number: ("{}", "underline"),
        taught.temperature_number: ("()", "underline"),
        taught.number: ("[]", "reverse"),
    }
    for index, number in reversed(list(enumerate(shape_of(line).numbers, 1))):
        if index in marks:
            brackets, style = marks[index]
            middle = Text(f"{brackets[0]}{number.text}{brackets[1]}", style)
            text = text[: number.start] + middle + text[number.end :]
    return text

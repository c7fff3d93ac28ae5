"""Teaching Boltwright an instrument that sends lines of text."""

from collections.abc import Iterator, Mapping
from functools import partial

from rich.text import Text
from textual import events
from textual.containers import Horizontal

from boltwright.core.errors import InputError
from boltwright.core.text import clean
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.quantities import GAUGE_QUANTITIES, Quantity
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.instruments.teaching import (
    BAUD_RATES,
    TaughtFormat,
    Teaching,
    numbers_in,
    unit_after,
)
from boltwright.tui import palette
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.screens.instruments.instrument_form import chosen_port, port_fields
from boltwright.tui.widgets.canvas import Canvas, wrapped
from boltwright.tui.widgets.form import FormField, Values

_ORDINALS = [(str(n), f"number {n}") for n in range(1, 13)]
_TEACHABLE = (
    *GAUGE_QUANTITIES,
    Quantity.TEMPERATURE,
    Quantity.TORQUE,
    Quantity.DISPLACEMENT,
    Quantity.RESISTANCE,
)
_UNITS = {
    "time": ("µs", "ns"),
    "length": ("mm", "in", "µm", "thou"),
    "force": ("kN", "N", "lbf", "kgf", "kip", "tf"),
    "temperature": ("°C", "°F"),
    "torque": ("N·m", "lbf·ft", "lbf·in", "kgf·m"),
    "resistance": ("Ω", "kΩ"),
}


def _fields() -> Iterator[FormField]:
    yield from port_fields()
    rates = [("", "find it"), *((str(rate), str(rate)) for rate in sorted(BAUD_RATES))]
    yield FormField("baud", "Baud rate", "Leave it on find it unless you know.", rates)

    hint = "Leave empty if it sends by itself. Else the command from its manual, like ?\\r."
    yield FormField("request", "Ask it with", hint, literal=True)

    hint = "If it sends on a key, press that key now. Each line will then be saved as it comes."
    times = [("always", "all the time"), ("key", "on its key")]
    yield FormField("sends", "It sends", hint, times, shown_if=lambda values: not values["request"])
    yield FormField("number", "The reading", "← and → move the mark in the last line.", _ORDINALS)

    hint = (
        "A steel bolt's round trip is about 34 µs for each 100 mm; one way is half that. "
        "A compensated length is already corrected for temperature."
    )
    yield FormField("quantity", "It is", hint, [(one.value, one.label) for one in _TEACHABLE])
    for dimension, symbols in _UNITS.items():
        units = [("", "choose one"), *((symbol, symbol) for symbol in symbols)]
        key, measured = f"unit:{dimension}", partial(_measures, dimension)
        yield FormField(key, "In", "The unit on its display.", units, shown_if=measured)

    yield FormField(
        "temperature",
        "Temperature",
        "If the line also holds the bolt's temperature, point at it.",
        [("", "not in the line"), *_ORDINALS],
        shown_if=lambda values: values["quantity"] != Quantity.TEMPERATURE,
    )
    yield FormField(
        "temperature_unit",
        "In",
        "The temperature's unit.",
        [(symbol, symbol) for symbol in _UNITS["temperature"]],
        shown_if=lambda values: bool(values["temperature"]),
    )
    yield FormField("name", "Name", "Its make and model, stored with each reading.")


def _measures(dimension: str, values: Values) -> bool:
    return Quantity(values["quantity"]).dimension == dimension


class TeachScreen(FormPage[Role]):
    HELP_TEXT = (
        "Plug the gauge in, put it on a bolt, and choose its port. Boltwright tries baud rates "
        "until it sees text, and shows the lines on the right.\n\n"
        "Point at the number that is the reading, and say what it is. Check that what it reads as "
        "agrees with the gauge's display, then name it.\n\n"
        "Only lines like this one will be taken, so teach it again if you change its unit or mode. "
        "A gauge that acts as a keyboard needs no teaching: it types its readings."
    )

    def __init__(self, teaching: Teaching) -> None:
        super().__init__(["Instruments", "Teach a gauge"], list(_fields()), {})
        self._teaching = teaching
        self._lines = Canvas(id="preview", classes="panel")
        self.body = [Horizontal(self.form, self._lines)]

    def on_mount(self) -> None:
        self.set_interval(0.25, lambda: self._draw(self.form.values))

    def leave(self) -> None:
        self._teaching.close()
        super().leave()

    def check(self, values: Values) -> Mapping[str, str]:
        unit_keys = (key for key in values if key.startswith("unit:"))
        errors = {key: "Choose the unit." for key in unit_keys if not values[key]}
        written = self._written_units(values).items()
        errors |= {key: f"The line says {unit}." for key, unit in written if values[key] != unit}
        # A port is opened only once it is chosen, and half a command is never sent.
        if self.form.current not in ("found", "port", "request"):
            try:
                baud = int(values["baud"]) if values["baud"] else None
                self._teaching.listen(chosen_port(values), baud, values["request"])
            except InputError as error:
                errors["request"] = str(error)
        self._draw(values)
        return errors

    def field_edited(self, key: str) -> None:
        if key in ("number", "quantity", "temperature"):
            self._take_written_units()

    def take_key(self, event: events.Key) -> None:
        # Lines may have begun to arrive since the last key.
        if not _taught_format(self.form.values).unit:
            self._take_written_units()
        super().take_key(event)

    def _take_written_units(self) -> None:
        for key, unit in self._written_units(self.form.values).items():
            self.form.controls[key].set(unit)

    def _written_units(self, values: Values) -> dict[str, str]:
        """Returns the units that the last line names, by the field that each one belongs in."""
        taught, fields = _taught_format(values), self.form.fields
        found = {}
        for line in self._teaching.lines[-1:]:
            dimension = taught.quantity.dimension
            found[f"unit:{dimension}"] = unit_after(line, taught.number - 1, dimension)
            if number := taught.temperature_number:
                found["temperature_unit"] = unit_after(line, number - 1, Dimension.TEMPERATURE)
        named = {key: unit for key, unit in found.items() if unit}
        return {key: unit for key, unit in named.items() if unit in dict(fields[key].choices)}

    def submit(self, values: Values) -> Role:
        return self._teaching.finish(_taught_format(values))

    def _draw(self, values: Values) -> None:
        lines, taught = self._teaching.lines, _taught_format(values)
        outcome = Text("")
        if lines and taught.unit:
            try:
                outcome = Text.assemble("Reads as ", (self._teaching.try_out(taught), palette.GOOD))
            except InputError as error:
                outcome = Text(str(error), palette.WARN)
        shown = [Text(clean(line), palette.QUIET) for line in lines[-7:-1]]
        if lines:
            shown.append(_marked(lines[-1], taught))
        paragraphs = [Text(self._teaching.status), Text(), *shown, Text(), outcome]
        self._lines.paint(
            lambda width, height: wrapped(paragraphs, width)[-height:], "What it sends"
        )


def _marked(line: str, taught: TaughtFormat) -> Text:
    """Returns the line with the reading in square brackets, and the temperature in round ones."""
    text = Text("".join(char if char.isprintable() else " " for char in line), "bold")
    marks = {taught.number: ("[]", "reverse"), taught.temperature_number: ("()", "underline")}
    for index, number in reversed(list(enumerate(numbers_in(line), 1))):
        if index in marks:
            brackets, style = marks[index]
            middle = Text(f"{brackets[0]}{number.text}{brackets[1]}", style)
            text = text[: number.start] + middle + text[number.end :]
    return text


def _taught_format(values: Values) -> TaughtFormat:
    unit = next(value for key, value in values.items() if key.startswith("unit:"))
    return TaughtFormat(
        values["name"],
        int(values["number"]),
        Quantity(values["quantity"]),
        unit,
        int(values["temperature"]) if values.get("temperature") else None,
        values.get("temperature_unit", "°C"),
        values.get("sends") == "key",
    )

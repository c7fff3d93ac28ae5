"""The fields of the teaching form. Some come and go with the lines that the gauge sends."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted
from boltwright.core.units.quantities import GAUGE_QUANTITIES, Quantity
from boltwright.jobs.instruments.teaching import BAUD_RATES, TaughtFormat, Teaching, shape_of
from boltwright.tui.screens.instruments.instrument_form import port_fields
from boltwright.tui.widgets.form import Form, FormField, Values

_FIXED, _FREE = "must not change", "may change"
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


def _standing_fields() -> Iterator[FormField]:
    yield from port_fields()
    rates = [("", "find it"), *((str(rate), str(rate)) for rate in sorted(BAUD_RATES))]
    yield FormField("baud", "Baud rate", "Leave it on find it unless you know.", rates)

    hint = "Leave empty if it sends by itself. Else the command from its manual, like ?\\r."
    yield FormField("request", "Ask it with", hint, literal=True)

    hint = "If it sends on a key, press that key now. Each line will then be saved as it comes."
    times = [("always", "all the time"), ("key", "on its key")]
    yield FormField("sends", "It sends", hint, times, shown_if=lambda values: not values["request"])
    yield FormField("number", "The reading", "← and → move the mark in the line.", _ORDINALS)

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


class TeachingFields:
    """Keeps the form's fields up with the gauge. One that the user has not set follows a guess."""

    def __init__(self, teaching: Teaching) -> None:
        self._teaching = teaching
        self.at_first = list(_standing_fields())
        self._answers: dict[str, str] = {}
        # What the fields that come and go hold, whether they were set or guessed.
        self._held: dict[str, str] = {}

    def answer(self, key: str, value: str) -> None:
        self._answers[key] = value

    def taught(self, values: Values) -> TaughtFormat:
        held = self._held
        fixed = (key.removeprefix("fixed:") for key, value in held.items() if value == _FIXED)
        return TaughtFormat(
            values["name"],
            int(values["number"]),
            Quantity(values["quantity"]),
            next(value for key, value in values.items() if key.startswith("unit:")),
            int(values["temperature"]) if values.get("temperature") else None,
            values.get("temperature_unit", "°C"),
            values.get("sends") == "key",
            held.get("line", ""),
            int(held["bolt"]) if held.get("bolt") else None,
            frozenset(map(int, fixed)),
            {key.removeprefix("other:"): value for key, value in self._answers.items()},
        )

    def update(self, form: Form) -> bool:
        """Brings the form up to date, and returns whether anything in it changed."""
        values, before, self._held = form.values, self._held, {}
        fields = list(self.at_first)
        at = [field.key for field in fields].index("number")
        # Each step uses the answers of the one before.
        fields[at:at] = self._line_field()
        values = {**values, **self._point_at_reading(fields)}
        fields[-1:-1] = self._number_fields(self.taught(values))
        with suppress(InputError):
            fields[-1:-1] = self._other_fields(self.taught(values))
        if fields == list(form.fields.values()) and before == self._held:
            return False
        current = form.current
        form.set_fields(fields, {})
        if current not in form.fields:
            form.focus_field("number")
        for key in self._held.keys() & form.controls.keys():
            form.controls[key].set(self._held[key])
        return True

    def _hold(self, field: FormField, guess: str) -> FormField:
        answer = self._answers.get(field.key)
        self._held[field.key] = (
            answer if answer is not None and answer in dict(field.choices) else guess
        )
        return field

    def _line_field(self) -> Iterator[FormField]:
        lines, picked = self._teaching.candidates, self._answers.get("line", "")
        if picked not in lines and self._teaching.has_heard(picked):
            lines.append(picked)
        if len(lines) < 2:
            self._held["line"] = "".join(lines)
            return
        hint = "It sends several kinds of line. Choose the reading, as sent with a good signal."
        choices = [("", "choose one"), *((line, clean(line)) for line in lines)]
        yield self._hold(FormField("line", "The line", hint, choices), "")

    def _point_at_reading(self, fields: list[FormField]) -> Values:
        """Offers only the numbers that the line has, and returns the one that is the reading."""
        shape = shape_of(self._held["line"])
        if shape.likely_value is None:
            return {}
        places = _ORDINALS[: len(shape.numbers)]
        for at, field in enumerate(fields):
            if field.key == "number":
                guess = places[min(shape.likely_value, len(places) - 1)][0]
                fields[at] = self._hold(replace(field, choices=places), guess)
            elif field.key == "temperature":
                fields[at] = replace(field, choices=[field.choices[0], *places])
        return {"number": self._held["number"]}

    def _number_fields(self, taught: TaughtFormat) -> Iterator[FormField]:
        """Yields the fields about the whole numbers that are not the reading or its temperature."""
        counts = {
            place: number
            for place, number in enumerate(shape_of(taught.line).numbers, 1)
            if number.is_count and not number.selects
            if place not in (taught.number, taught.temperature_number)
        }
        if counts and taught.quantity in GAUGE_QUANTITIES:
            hint = "If the line holds the bolt's number, point at it. A wrong bolt is asked about."
            choices = [("", "not in the line"), *((str(at), f"number {at}") for at in counts)]
            likely = (str(at) for at, one in counts.items() if one.names_a_bolt)
            yield self._hold(FormField("bolt", "Bolt number", hint, choices), next(likely, ""))
        likely_fixed = self._teaching.likely_fixed(taught.line)
        for place, number in counts.items():
            if str(place) != self._held.get("bolt"):
                hint = (
                    f"This is the {number.text} in the line. The number of a channel or a state "
                    "must not change. A counter may."
                )
                choices = [(_FIXED, _FIXED), (_FREE, _FREE)]
                field = FormField(f"fixed:{place}", f"Number {place}", hint, choices)
                yield self._hold(field, _FIXED if place in likely_fixed else _FREE)

    def _other_fields(self, taught: TaughtFormat) -> Iterator[FormField]:
        for count, other in enumerate(self._teaching.other_lines(taught), 1):
            hint = f"The gauge also sent {quoted(other.example)}. Say what such a line means."
            choices = [(use.value, use.value) for use in other.uses]
            field = FormField(f"other:{other.pattern}", f"Other line {count}", hint, choices)
            yield self._hold(field, other.use)

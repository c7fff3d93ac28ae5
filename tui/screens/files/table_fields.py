"""The fields in which a user says how a file is to be read, and the choices that they come to."""

from collections.abc import Iterable, Iterator, Sequence

from rich.text import Text

from boltwright.core.errors import OpenQuestion
from boltwright.core.text import quoted
from boltwright.core.units.definitions import Dimension, symbols, unit
from boltwright.jobs.forms.plan_field import when
from boltwright.jobs.importing.preview import (
    DECIMAL_MARKS,
    IGNORE,
    Choices,
    DateOrder,
    Glance,
    Preview,
    column_key,
    parse_lines,
)
from boltwright.jobs.importing.visits import visit_named
from boltwright.tui.widgets.form import FormField, Values

MOST_COLUMNS = 120
_CHOOSE = "← and → choose; Enter imports."
_AS_THE_FILE_SAYS = ("", "as the file says")
_UNANSWERED = ("", "choose one")
_IGNORED = (IGNORE, "ignore")
_STAGES = ("reference", "tighten", "audit", "pressure")
_ORDERS = (_AS_THE_FILE_SAYS, ("dmy", "day first"), ("mdy", "month first"))
_SHEET_USES = (("", "if it has a table"), ("read", "read it"), (IGNORE, "leave it out"))
_CODE_PAGES = (
    ("cp1252", "Western European"),
    ("cp1250", "Central European"),
    ("cp1251", "Cyrillic"),
    ("cp1253", "Greek"),
    ("cp1254", "Turkish"),
    ("cp949", "Korean"),
    ("cp932", "Japanese"),
    ("gb18030", "Chinese, simplified"),
    ("cp950", "Chinese, traditional"),
)
# Answers of these kinds are about a layout, and so hold for the next file that has it.
_OF_THE_LAYOUT = ("column", "stage_word", "unit")


def of_the_layout(values: Values) -> dict[str, str]:
    return {k: v for k, v in values.items() if v and k.partition(":")[0] in _OF_THE_LAYOUT}


class TableFields:
    """Makes the fields. One that was needed once stays, so that its answer can be changed."""

    def __init__(self, preview: Preview, remembered: Values) -> None:
        self._preview = preview
        # The answers to offer first, by the key of each field that has been needed.
        self._needed: dict[str, Sequence[str]] = {}
        self._asked: set[str] = set()
        self._unused: set[str] = set()
        self.unitless: list[str] = []
        for key in remembered:
            kind, _, name = key.partition(":")
            if kind == "unit" or (kind == "column" and name in preview.labels):
                self._needed[key] = ()

    def learn(self, glance: Glance, values: Values) -> None:
        self.unitless = [f"unit:{dimension}" for dimension in sorted(glance.unitless)]
        for key in [key for key in self._needed if key.startswith("unit:")]:
            if key not in self.unitless and not values.get(key):
                del self._needed[key]
                self._asked.discard(key)
        words = (f"stage_word:{word}" for word in glance.stage_words)
        for key in (*self.unitless, *words, *["revise"] * glance.revises):
            self._needed.setdefault(key, ())
        for handle, column in self._preview.columns.items():
            if not values.get(f"column:{handle}"):
                self._unused.discard(handle)
                self._unused.update([handle] if column.title in glance.unused else ())
        self.ask(glance.questions)

    def ask(self, questions: Sequence[OpenQuestion]) -> None:
        for question in questions:
            if (key := self.key_of(question)) and key not in self._asked:
                self._asked.add(key)
                self._needed[key] = [answer.rpartition("=")[2] for answer in question.answers]

    def key_of(self, question: OpenQuestion) -> str | None:
        """Returns the key of the field that settles a question, if one does."""
        if question.field in ("column", "stage_word"):
            named = question.answers[0].rpartition("=")[0] if question.answers else None
            return named and f"{question.field}:{named}"
        if question.field == "sheet":
            return f"sheet:{question.about or self._preview.sheets[0]}"
        if question.field == "unit":
            return next(iter(self.unitless), None)
        return question.field or None

    def fields(self) -> list[FormField]:
        preview = self._preview
        notes = [name for name in self._named("column") if name not in preview.columns]
        found = [*self._about_figures()]
        found += map(self._column, [*list(preview.columns)[:MOST_COLUMNS], *notes])
        if preview.use.groups:
            found += map(self._stage_word, self._named("stage_word"))
            found += self._for_rows_that_do_not_say()
        if "revise" in self._needed:
            hint = f"What to do with the stored joints that this list has changed. {_CHOOSE}"
            ways = [("", "keep them as they are"), ("yes", "revise them")]
            found.insert(0, FormField("revise", "Changed joints", hint, ways))
            hint = "Why they are revised. It is needed to widen a band after readings."
            found.insert(1, FormField("reason", "Reason", hint, shown_if=when("revise", "yes")))
        if preview.use.kind.subject:
            hint = "Lines that are not to be read, such as 12, 12-20 or Sheet2:12-20."
            found.append(FormField("skip_lines", "Leave out lines", hint, placeholder="none"))
            for name in preview.sheets if len(preview.sheets) > 1 else ():
                label, hint = _short(f"Sheet {name}"), f"Whether to read this sheet. {_CHOOSE}"
                found.append(FormField(f"sheet:{name}", label, hint, _SHEET_USES))
        return found

    def choices(self, values: Values) -> Choices:
        def answers(kind: str) -> dict[str, str]:
            split = ((key.partition(":"), value) for key, value in values.items())
            return {name: value for (own, _, name), value in split if own == kind and value}

        sheets, tabled = answers("sheet"), self._preview.sheets_with_tables
        usual = {name: "" if name in tabled else IGNORE for name in self._preview.sheets} | sheets
        return Choices(
            values.get("encoding"),
            DateOrder(values["date_order"]) if values.get("date_order") else None,
            {column_key(name): held for name, held in answers("column").items()},
            [unit(symbol) for symbol in answers("unit").values()],
            DECIMAL_MARKS.get(values.get("decimal", "")),
            [name for name in self._preview.sheets if sheets and usual[name] != IGNORE],
            parse_lines(values.get("skip_lines", "")),
            {key: values[key] for key in ("group", "stage", "date", "turned") if values.get(key)},
            answers("stage_word"),
        )

    def _named(self, kind: str) -> list[str]:
        return [key.partition(":")[2] for key in self._needed if key.startswith(f"{kind}:")]

    def _about_figures(self) -> Iterator[FormField]:
        for name in self._named("unit"):
            units = [_UNANSWERED, *_plain(symbols(Dimension(name)))]
            hint = f"For the columns that name none. {_CHOOSE}"
            yield FormField(f"unit:{name}", f"Unit of {name}", hint, units)
        if "date_order" in self._needed:
            yield FormField("date_order", "Dates", f"For dates like 03/04/2026. {_CHOOSE}", _ORDERS)
        if "decimal" in self._needed:
            marks, hint = [_UNANSWERED, *_plain(DECIMAL_MARKS)], f"For 120.000. {_CHOOSE}"
            yield FormField("decimal", "Decimal mark", hint, marks)
        if self._preview.guessed_encoding:
            hint = "The file does not name its code page. Change this if names look wrong."
            yield FormField("encoding", "Letters", hint, _CODE_PAGES)

    def _column(self, handle: str) -> FormField:
        key, column = f"column:{handle}", self._preview.columns.get(handle)
        titles = dict.fromkeys([*self._needed.get(key, ()), IGNORE, *self._preview.titles_offered])
        if key in self._asked:
            as_found = _UNANSWERED
        elif column is None or not column.recognised or handle in self._unused:
            as_found = "", "(not used)"
        else:
            as_found = "", column.recognised
        hint = f"What the note {quoted(handle)} gives. Enter imports."
        if column is not None:
            hint = f"What the column with {quoted(column.example)} holds. Type to choose."
        label = _short(column.title if column else handle)
        return FormField(key, label, hint, [as_found, *_plain(titles)])

    def _stage_word(self, word: str) -> FormField:
        visit = visit_named(word)
        as_found = ("", visit.stage) if visit else _UNANSWERED
        hint = f"What this word of the stage column means. {_CHOOSE}"
        label = _short(f"Stage {quoted(word)}")
        return FormField(f"stage_word:{word}", label, hint, [as_found, *_plain(_STAGES), _IGNORED])

    def _for_rows_that_do_not_say(self) -> list[FormField]:
        hint = f"For rows that do not say. {_CHOOSE}"
        groups, stages = _plain(self._preview.use.groups), _plain(_STAGES)
        turned = [_AS_THE_FILE_SAYS, ("no", "no, these are final readings"), ("yes", "yes")]
        about_date = "When the rows with no date were read, such as 2026-03-14."
        return [
            FormField("group", "Group of the rows", hint, [_AS_THE_FILE_SAYS, *groups]),
            FormField("stage", "Stage of the rows", hint, [_AS_THE_FILE_SAYS, *stages]),
            FormField("date", "Date of the rows", about_date, placeholder=_AS_THE_FILE_SAYS[1]),
            FormField("turned", "Nut turned", hint, turned),
        ]


def _plain(names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in names]


def _short(title: str, width: int = 26) -> str:
    text = Text(title)
    text.truncate(width, overflow="ellipsis")
    return text.plain

"""Reading a table: choosing the file, then seeing how it is read and settling what is unclear."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from boltwright.core.errors import BoltwrightError, InputError, questions_in
from boltwright.core.progress import Meter
from boltwright.jobs.importing.layout_memory import remember, remembered
from boltwright.jobs.importing.preview import AS_WRITTEN, Choices, Glance, Preview
from boltwright.jobs.importing.samples import TableUse
from boltwright.tui import palette
from boltwright.tui.screens.base.file_form import FileForm, file_to_read, typed_path
from boltwright.tui.screens.base.page import Key, TextPage
from boltwright.tui.screens.files.table_fields import MOST_COLUMNS, TableFields, of_the_layout
from boltwright.tui.widgets.canvas import Canvas
from boltwright.tui.widgets.form import FormField, Values


class ReadRequest(NamedTuple):
    path: Path
    choices: Choices = AS_WRITTEN
    # For a list of joints, why the changed ones are revised. With None, they are not.
    revise: str | None = None


# It reads the file, and returns sentences on what was done.
Read = Callable[[ReadRequest, Meter], str]
# The fields of a refusal that a choice can settle.
_SETTLED_BY_CHOICE = ("column", "unit", "date_order", "encoding", "decimal", "sheet", "skip_lines")


class TableFileForm(FileForm[str]):
    """Asks for a table's file, and opens its preview.

    With `direct`, the file is read at once, and the preview opens only if it leaves a question.
    """

    SUBMIT_LABEL = "read"

    def __init__(
        self, crumbs: Sequence[str], about: str, use: TableUse, read: Read, direct: bool = False
    ) -> None:
        self._file = file_to_read("CSV, text, XLSX, ODS or XLS.")
        super().__init__(crumbs, [self._file], {})
        self.help_text = about
        self._use, self._read, self._direct = use, read, direct

    def submit(self, values: Values) -> None:
        request = ReadRequest(typed_path(values["file"]), Choices(curve=values.get("curve", "")))
        self.work(partial(self._open, request), self._opened)

    def refuse(self, refusal: BoltwrightError) -> None:
        """Offers the file's curves to choose from, if it has several."""
        question = questions_in(refusal)[0]
        if question.field == "curve":
            names = [("", "choose one"), *((name, name) for name in question.answers)]
            which = FormField("curve", "Curve", "← and → choose; Enter reads it.", names)
            self.form.set_fields([self._file, which], {})
        super().refuse(refusal)

    def _open(self, request: ReadRequest, meter: Meter) -> str | Preview:
        if self._direct:
            try:
                return self._read(request, meter)
            except InputError as refusal:
                if refusal.field not in _SETTLED_BY_CHOICE:
                    raise
        return Preview(request.path, self._use, meter)

    def _opened(self, outcome: str | Preview) -> None:
        if isinstance(outcome, str):
            self.finish(outcome)
        else:
            answers = remembered(self.workspace, outcome)
            self.main.open_page(PreviewForm(self.crumbs, outcome, self._read, answers), self.finish)


class PreviewForm(FileForm[str]):
    SUBMIT_LABEL = "import"
    HELP_TEXT = (
        "The panel shows what the first rows come to. Below it, each column of the file is listed "
        "with what it is taken for: ↑ and ↓ choose a column, and ← and → or typing change that. "
        "Your choices are remembered for the next file with the same columns.\n\n"
        "Nothing is stored before you press Enter, nor then if any row is bad. You can mend the "
        "file meanwhile: Enter then shows it afresh, and your choices stay."
    )

    def __init__(
        self, crumbs: Sequence[str], preview: Preview, read: Read, answers: Values
    ) -> None:
        self._preview, self._read, self._answers = preview, read, answers
        self._fields = TableFields(preview, answers)
        self._glanced: tuple[Choices, Glance] | None = None
        start = {**answers, "encoding": preview.guessed_encoding or ""}
        super().__init__([*crumbs, preview.path.name], self._fields.fields(), start)
        self._rows = Canvas(id="rows", classes="panel")
        self.body = [self._rows, self.form]
        self._follow_answers()
        self._initial = self.form.values
        asked = [
            *map(self._fields.key_of, self._glance.questions),
            *self._fields.unitless,
            "revise",
        ]
        self.form.focus_field(
            next((key for key in asked if key in self._initial), self.form.current)
        )

    @property
    def _glance(self) -> Glance:
        assert self._glanced is not None
        return self._glanced[1]

    def keys(self) -> Sequence[Key]:
        _, *others = super().keys()
        return [Key("enter", "import", self.try_submit, "Read the whole file."), *others]

    def check(self, values: Values) -> Mapping[str, str]:
        try:
            self._follow_answers()
        except InputError as error:
            return {"skip_lines": str(error)}
        title = "Read as last time" if self._answers else "Read as"
        if self._glance.questions:
            title = "Not settled yet, so these figures may change"
        self._rows.paint(partial(_grid, self._glance.grid), title)
        return {}

    def recheck(self) -> dict[str, str]:
        errors = super().recheck()
        if not errors and (questions := self._glance.questions):
            own = (one for one in questions if self._fields.key_of(one) == self.form.current)
            question = next(own, questions[0])
            unnamed = question.field == "column" and not question.answers
            below = " Say what each column holds: ↑ ↓ and ← →." if unnamed else ""
            self.say(f"{question.text}{below}", palette.WARN)
        return errors

    def refuse(self, refusal: BoltwrightError) -> None:
        """Goes to the field that settles the first question, or else lists what is wrong."""
        questions = questions_in(refusal)
        self._fields.ask(questions)
        self.form.set_fields(self._fields.fields(), self._answers)
        # Struck-out rows name the field for lines too, but they are bad rows like any others.
        asked = (one for one in questions if one.answers or one.field != "skip_lines")
        settled = (one for one in asked if self._fields.key_of(one) in self.form.values)
        if question := next(settled, questions[0] if len(questions) == 1 else None):
            super().refuse(InputError(question.text, self._fields.key_of(question)))
        else:
            self.recheck()
            paragraphs = [line for question in questions for line in ("", question.text)]
            self.main.open_page(TextPage("Nothing was imported", paragraphs))

    def submit(self, values: Values) -> None:
        if self._preview.follow_file():
            self._glanced = None
            self.recheck()
            self.say("The file has changed. This is how it reads now; Enter imports.", palette.WARN)
            return
        revise = values["reason"] if values.get("revise") else None
        request = ReadRequest(self._preview.path, self._fields.choices(values), revise)
        self.work(partial(self._read, request), self._imported)

    def _imported(self, news: str) -> None:
        remember(
            self.workspace,
            self._preview,
            {**self._answers_not_shown(), **of_the_layout(self.form.values)},
        )
        self.finish(news)

    def _answers_not_shown(self) -> dict[str, str]:
        return {key: value for key, value in self._answers.items() if key not in self.form.values}

    def _follow_answers(self) -> None:
        """Reads the top of the file anew. A field that this brings up may have an old answer."""
        choices = self._fields.choices(self.form.values)
        while self._glanced is None or self._glanced[0] != choices:
            self._glanced = choices, self._preview.glance(choices)
            self._fields.learn(self._glance, self.form.values)
            self.form.set_fields(self._fields.fields(), self._answers)
            choices = self._fields.choices(self.form.values)


def _grid(rows: list[list[str]], width: int, height: int) -> list[Text]:
    """Draws the rows. The widest column gives way until all fit, down to a few letters each."""
    rows = [row[:MOST_COLUMNS] for row in rows[:height]]
    columns = list(zip_longest(*rows, fillvalue=""))
    widths = [max(map(cell_len, column)) for column in columns]
    # A title yields before the figures under it do.
    needed = [max([4, *map(cell_len, column[1:])]) for column in columns]
    for floor in (needed, [4] * len(columns)):
        while sum(widths) + len(columns) - 1 > width:
            spare = [now - least for now, least in zip(widths, floor, strict=True)]
            if max(spare) <= 0:
                break
            widths[spare.index(max(spare))] -= 1
    lines = []
    for row in rows:
        cells = [Text(cell) for cell in row]
        for cell, room in zip(cells, widths, strict=False):
            cell.truncate(room, overflow="ellipsis", pad=True)
        lines.append(Text(" ").join(cells))
    lines[0].style = palette.ACCENT
    return lines

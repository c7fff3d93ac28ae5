"""Reading a table: choosing the file, then seeing how it is read and settling what is unclear."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import zip_longest
from pathlib import Path

from rich.cells import cell_len
from rich.text import Text

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.progress import Meter
from boltwright.core.text import counted, quoted
from boltwright.core.units.definitions import Dimension, symbols, unit
from boltwright.jobs.importing.preview import (
    AS_WRITTEN,
    IGNORE,
    QUESTIONS,
    Choices,
    DateOrder,
    Kind,
    Preview,
    PreviewRows,
)
from boltwright.tui import palette
from boltwright.tui.screens.base.file_form import FileForm, file_to_read, typed_path
from boltwright.tui.screens.base.page import Key
from boltwright.tui.widgets.canvas import Canvas
from boltwright.tui.widgets.form import FormField, Values

# It reads the file, and returns a sentence on what was done.
Read = Callable[[Path, Choices, Meter], str]
_MOST_COLUMNS = 60
_ORDERS = (("", "as the file shows"), ("dmy", "day first"), ("mdy", "month first"))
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


class TableFileForm(FileForm[str]):
    """Asks for a table's file, and opens its preview.

    With `direct`, the file is read at once, and the preview opens only if it leaves a question.
    """

    SUBMIT_LABEL = "read"

    def __init__(
        self, crumbs: Sequence[str], about: str, kind: Kind, read: Read, direct: bool = False
    ) -> None:
        super().__init__(crumbs, [file_to_read("CSV, text or XLSX.")], {})
        self.help_text = about
        self._kind, self._read, self._direct = kind, read, direct

    def submit(self, values: Values) -> None:
        self.work(partial(self._open, typed_path(values["file"])), self._opened)

    def _open(self, path: Path, meter: Meter) -> str | Preview:
        if self._direct:
            try:
                return self._read(path, AS_WRITTEN, meter)
            except InputError as refusal:
                if refusal.field not in QUESTIONS:
                    raise
        return Preview(path, self._kind)

    def _opened(self, outcome: str | Preview) -> None:
        if isinstance(outcome, str):
            self.finish(outcome)
        else:
            self.main.open_page(PreviewForm(self.crumbs, outcome, self._read), self.finish)


class PreviewForm(FileForm[str]):
    SUBMIT_LABEL = "import"
    HELP_TEXT = (
        "The panel shows the first rows as they will be read. Below it, each column of the file is "
        "listed with what it is taken to hold: ↑ and ↓ choose a column, and ← and → or typing "
        "change that.\n\nNothing is stored before you press Enter, nor then if any row is bad. "
        "You can mend the file meanwhile: Enter then shows it afresh, and your choices stay."
    )

    def __init__(self, crumbs: Sequence[str], preview: Preview, read: Read) -> None:
        self._preview, self._read = preview, read
        self._fields = {field.key: field for field in preview.kind.fields}
        self._columns = range(min(len(preview.titles), _MOST_COLUMNS))
        values = {str(at): self._recognised(at) for at in self._columns}
        values["encoding"] = preview.guessed_encoding or ""
        self._previewed: tuple[Choices, PreviewRows] | None = None
        self._asks_dates = False
        super().__init__([*crumbs, preview.path.name], self._form_fields(), values)
        self._rows = Canvas(id="rows", classes="panel")
        self.body = [self._rows, self.form]

    def keys(self) -> Sequence[Key]:
        _, *others = super().keys()
        return [Key("enter", "import", self.try_submit, "Read the whole file."), *others]

    def check(self, values: Values) -> Mapping[str, str]:
        grid = partial(_grid, self._first_rows(values).rows)
        self._rows.paint(grid, f"{counted(self._preview.row_count, 'row')}, read as")
        return {}

    def recheck(self) -> dict[str, str]:
        errors = super().recheck()
        if not errors and (problem := self._first_rows(self.form.values).problem):
            below = " Say what each column holds: ↑ ↓ and ← →." if problem.field == "column" else ""
            self.say(f"{problem}{below}", palette.WARN)
        return errors

    def refuse(self, refusal: BoltwrightError) -> None:
        named = refusal.field if isinstance(refusal, InputError) else None
        self._asks_dates |= named == "date_order"
        if named == "unit":
            asked = (k for k, v in self.form.values.items() if k.startswith("unit:") and not v)
            refusal = InputError(str(refusal), next(asked, None))
        super().refuse(refusal)

    def submit(self, values: Values) -> None:
        if self._preview.follow_file():
            self._previewed = None
            self.recheck()
            self.say("The file has changed. This is how it reads now; Enter imports.", palette.WARN)
            return
        if problem := self._first_rows(values).problem:
            raise problem
        self.work(partial(self._read, self._preview.path, self._choices(values)), self.finish)

    def _recognised(self, at: int) -> str:
        field = self._preview.recognised[at]
        return field.key if field else IGNORE

    def _form_fields(self) -> list[FormField]:
        preview = self._preview
        held = [(IGNORE, "(ignore)"), *((key, f.titles[0]) for key, f in self._fields.items())]
        dimensions = dict.fromkeys(f.dimension for f in self._fields.values() if f.dimension)
        fields = []
        for dimension in dimensions:
            hint = "For the columns that name none. ← and → choose; Enter imports."
            units = [("", "choose one"), *((symbol, symbol) for symbol in symbols(dimension))]
            key, lacking = f"unit:{dimension}", partial(self._lacks_unit, dimension)
            fields.append(FormField(key, f"Unit of {dimension}", hint, units, shown_if=lacking))
        hint = "For dates like 03/04/2026. ← and → choose; Enter imports."
        fields.append(FormField("date_order", "Dates", hint, _ORDERS, shown_if=self._dates_unclear))
        hint = "The file does not name its code page. Change this if names look wrong."
        fields.append(FormField("encoding", "Letters", hint, _CODE_PAGES, shown_if=self._guessed))
        for at in self._columns:
            label = _short(preview.titles[at]) or f"column {at + 1}"
            hint = f"What the column with {quoted(preview.example(at))} holds. Enter imports."
            fields.append(FormField(str(at), label, hint, held))
        return fields

    def _guessed(self, values: Values) -> bool:
        """Returns whether the file's code page had to be guessed."""
        return self._preview.guessed_encoding is not None

    def _lacks_unit(self, dimension: Dimension, values: Values) -> bool:
        return dimension in self._first_rows(values).unitless

    def _dates_unclear(self, values: Values) -> bool:
        self._asks_dates |= self._first_rows(values).dates_unclear
        return self._asks_dates

    def _choices(self, values: Values) -> Choices:
        changed = (at for at in self._columns if values[str(at)] != self._recognised(at))
        return Choices(
            values["encoding"] if self._preview.guessed_encoding else None,
            DateOrder(values["date_order"]) if values.get("date_order") else None,
            {at: self._fields.get(values[str(at)], IGNORE) for at in changed},
            [unit(symbol) for key, symbol in values.items() if key.startswith("unit:") and symbol],
        )

    def _first_rows(self, values: Values) -> PreviewRows:
        choices = self._choices(values)
        if self._previewed is None or self._previewed[0] != choices:
            self._previewed = choices, self._preview.first_rows(choices)
        return self._previewed[1]


def _short(title: str, width: int = 26) -> str:
    text = Text(title)
    text.truncate(width, overflow="ellipsis")
    return text.plain


def _grid(rows: list[list[str]], width: int, height: int) -> list[Text]:
    """Draws the rows. The widest column gives way until all fit, down to a few letters each."""
    rows = [row[:_MOST_COLUMNS] for row in rows[:height]]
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

"""Reading a table: choosing the file, then seeing how it is read and settling what is unclear."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult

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

# Does the reading, and returns a sentence on what was done.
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
    """With `direct`, the preview opens only if the file leaves a question."""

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

    def body(self) -> ComposeResult:
        yield self._rows
        yield self.form

    def keys(self) -> Sequence[Key]:
        _, *others = super().keys()
        return [Key("enter", "import", self.try_submit, "Read the whole file."), *others]

    def check(self, values: Values) -> Mapping[str, str]:
        first_rows = self._first_rows(values)
        self._rows.set_title(f"{counted(self._preview.row_count, 'row')}, read as")
        self._rows.paint(partial(_grid, first_rows.rows))
        return {}

    def recheck(self) -> dict[str, str]:
        errors = super().recheck()
        if not errors and (problem := self._first_rows(self.form.values).problem):
            below = " Say what each column holds: ↑ ↓ and ← →." * (problem.field == "column")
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
        return [
            *(
                FormField(
                    f"unit:{dimension}",
                    f"Unit of {dimension}",
                    "For the columns that name none. ← and → choose; Enter imports.",
                    [("", "choose one"), *((symbol, symbol) for symbol in symbols(dimension))],
                    shown_if=partial(self._lacks_unit, dimension),
                )
                for dimension in dimensions
            ),
            FormField(
                "date_order",
                "Dates",
                "For dates like 03/04/2026. ← and → choose; Enter imports.",
                _ORDERS,
                shown_if=self._dates_unclear,
            ),
            FormField(
                "encoding",
                "Letters",
                "The file does not name its code page. Change this if names look wrong.",
                _CODE_PAGES,
                shown_if=lambda values: preview.guessed_encoding is not None,
            ),
            *(
                FormField(
                    str(at),
                    _short(preview.titles[at]) or f"column {at + 1}",
                    f"What the column with {quoted(preview.example(at))} holds. Enter imports.",
                    held,
                )
                for at in self._columns
            ),
        ]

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
    """The widest column gives way until all fit, down to a few letters each."""
    rows = [row[:_MOST_COLUMNS] for row in rows[:height]]
    count = max(map(len, rows))
    widths = [max(cell_len(row[at]) for row in rows if at < len(row)) for at in range(count)]
    # A title yields before the figures under it do.
    needed = [
        max((cell_len(r[at]) for r in rows[1:] if at < len(r)), default=0) for at in range(count)
    ]
    for floor in ([max(4, need) for need in needed], [4] * count):
        while sum(widths) + count - 1 > width:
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

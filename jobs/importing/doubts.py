"""Asking about the cells that were not used, where they could change a load or its bolt."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted
from boltwright.core.units.definitions import Dimension, Unit, find_unit
from boltwright.core.units.parsing import parse_any, parse_number
from boltwright.drivers.files.choices import IGNORE, Choices, Lines
from boltwright.drivers.files.header import chosen_for
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.notes import is_furniture, read_notes
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.survey import FileSection, Survey
from boltwright.drivers.files.table import BLANKS, OtherColumn, is_figure
from boltwright.drivers.files.titles import unit_text_in
from boltwright.jobs.importing import title_words
from boltwright.jobs.importing.account import MOST_NAMED, Account

_SAMPLE = 200
_MOST_ANSWERS = 3
_DEGREES = re.compile(r"\d\s*(°|º|deg(rees)?\.? ?)?\s*[CF]\b|\d\s*[℃℉]")
_DEGREES_IN_A_TITLE = re.compile(r"[°º]\s*[CF]\b|[℃℉]|\bdeg\.? ?[CF]\b|[(\[]\s*[CF]\s*[)\]]")
_UNIT_OF_A_CELL = re.compile(r"[\d.,]\s*([^\d.,\s].*)$")


class Unused(NamedTuple):
    """Holds a column that was not used, or a note: its title, its unit and some of its cells."""

    title: str
    unit: Unit | None
    cells: Sequence[str]

    @property
    def dimension(self) -> Dimension | None:
        return self.unit.dimension if self.unit else None

    @property
    def figures(self) -> list[float]:
        """Returns the cells that are figures, in SI if there is a unit."""
        found = []
        for cell in self.cells:
            with suppress(InputError):
                if self.unit is None:
                    found.append(parse_number(cell))
                else:
                    found.append(parse_any(cell, (self.unit.dimension,), self.unit, _mark(cell))[0])
        return found


def _mark(cell: str) -> str:
    return "," if re.search(r",\d*\D*$", cell) and "." not in cell else "."


def unused(title: str, cells: Sequence[str], unit: Unit | None = None) -> Unused:
    """Returns it with the unit of its title, or else that of its first figure that has one."""
    written = (_UNIT_OF_A_CELL.search(cell) for cell in cells if is_figure(cell))
    in_cells = (find_unit(found[1]) for found in written if found)
    return Unused(title, unit or find_unit(unit_text_in(title)) or next(in_cells, None), cells)


def cells_of(index: int, rows: Sequence[Row]) -> list[str]:
    """Returns some of a column's different values."""
    found: dict[str, None] = {}
    for row in rows:
        if (cell := row.cell(index)) and (cell := clean(cell[:200])).casefold() not in BLANKS:
            found[cell] = None
            if len(found) == _SAMPLE:
                break
    return list(found)


class Guess(NamedTuple):
    """Says in words what a column could be, and gives the titles that a user might choose."""

    words: str
    titles: Sequence[str]


class Lack(NamedTuple):
    """Holds the rows that lack something, and tells what could supply it."""

    field: str
    rows: Sequence[Row]
    could_supply: Callable[[Unused], bool]
    # Whether a note below the table is no candidate, as a date there is a signature's.
    only_above: bool = False
    # Where visits stand side by side, it gives those that lack it, nearest to a column first.
    visits_near: Callable[[int], Sequence[str]] = lambda index: ()

    def guess(self, index: int) -> Guess:
        sided = [f"{visit} {self.field}" for visit in self.visits_near(index)]
        return Guess(f"the {self.field}", sided or [self.field])


def could_be_temperature(one: Unused) -> bool:
    if title_words.planned(one.title) or title_words.other_temperature(one.title):
        return False
    if one.dimension is Dimension.TEMPERATURE or any(map(_DEGREES.search, one.cells)):
        return not one.title or not title_words.planned(" ".join(one.cells[:1]))
    titled = title_words.temperature(one.title) or _DEGREES_IN_A_TITLE.search(one.title)
    return bool(titled and any(re.search(r"\d", cell) for cell in one.cells))


def could_be_reading(one: Unused, near: Sequence[float] = ()) -> bool:
    """Returns whether it could be what a gauge showed. `near` are times or lengths as written."""
    if title_words.planned(one.title) or title_words.not_a_reading(one.title):
        return False
    if not (figures := [figure for figure in one.figures if figure]):
        return False
    worded = title_words.reading(one.title)
    if one.dimension is Dimension.FORCE:
        return True
    if one.dimension is Dimension.TIME:
        return any(1e-6 < figure < 7e-3 for figure in figures)
    if one.dimension is Dimension.LENGTH:
        # An elongation is small, and the length of a bolt is read to hundredths of a millimetre.
        fine = any(re.search(r"[.,]\d\d", cell) for cell in one.cells)
        return worded or fine or any(0 < figure < 3e-3 for figure in figures)
    alike = any(0 < abs(figure / other - 1) < 0.03 for figure in figures[:20] for other in near)
    fractional = not all(figure.is_integer() for figure in figures)
    return one.unit is None and (worded or (alike and fractional))


def ask_about_columns(
    account: Account,
    section: FileSection,
    competes: Callable[[Unused], Guess | None],
    lacks: Sequence[Lack],
    idle: Sequence[OtherColumn] = (),
) -> None:
    """Asks about each column that `competes` for a field, or could supply what some rows lack."""
    table = section.table
    for other in (*section.others, *idle):
        if other.settled or not (cells := cells_of(other.position, table.rows)):
            continue
        rival, guess = other.rival, None
        if rival and rival.field.dimension:
            pairs = ((row.cell(other.position), row.cell(rival.index)) for row in table.rows)
            differs = any(own.strip() not in ("", taken.strip()) for own, taken in pairs)
            if differs and _bears_on_load(rival.field.key):
                guess = Guess(f"the {rival.field.title}", [rival.field.title])
        else:
            guess = competes(unused(other.title, cells, other.unit))
        for lack in lacks if guess is None else ():
            beside = cells_of(other.position, lack.rows)
            if beside and lack.could_supply(unused(other.title, beside, other.unit)):
                guess = lack.guess(other.position)
                break
        if guess is not None:
            text = (
                f"{table.where}: The column {quoted(other.title)} has {quoted(cells[0])}, and "
                f"could be {guess.words}. Say what it holds, or that it is to be ignored."
            )
            account.ask(text, "column", _answers(other.handle, guess), other.handle)


def _answers(handle: str, guess: Guess) -> list[str]:
    return [f"{handle}={title}" for title in (*guess.titles[:_MOST_ANSWERS], IGNORE)]


def _bears_on_load(key: str) -> bool:
    return key.rpartition(":")[2] not in ("torque", "angle")


def ask_about_notes(
    account: Account,
    section: FileSection,
    competes: Callable[[Unused], Guess | None],
    lacks: Sequence[Lack],
    choices: Choices,
) -> None:
    """Asks about each note that `competes` for a field, or could supply what some rows lack."""
    table = section.table
    # A note on one visit, such as "Audit temperature", is taken only if the table has that visit.
    taken = {
        one.note for key, one in table.shared.items() if ":" not in key or key in table.shared_used
    }
    for note in (*section.above, *section.below):
        if note in taken or note.signs or (note.label and chosen_for(note.label, choices)):
            continue
        above, one = note in section.above, unused(note.label, [note.value])
        open_lacks = (lack for lack in lacks if lack.rows and (above or not lack.only_above))
        guesses = (lack.guess(-1) for lack in open_lacks if lack.could_supply(one))
        if (guess := next(guesses, None) or competes(one)) is None:
            continue
        text = f"{table.where}, line {note.line}: {quoted(note.text)} could give {guess.words}."
        if note.label and above and guess.titles:
            account.ask(
                f"{text} Say what it is.", "column", _answers(note.label, guess), note.label
            )
        else:
            advice = "Put it in the table, or leave this line out."
            lines = Lines(section.page.name, note.line, note.line)
            account.ask(f"{text} {advice}", "skip_lines", [str(lines)])


def ask_about_covers(
    account: Account, found: Survey, lacks: Sequence[Lack], kind: Kind, choices: Choices
) -> None:
    """Asks about each sheet with no table that the user chose, or that has what rows lack."""
    with_tables = [page.name for page, blocks, _ in found.pages if blocks]
    for page, blocks, rows in found.pages:
        if blocks or not rows:
            continue
        notes = (one for one in read_notes(rows[:_SAMPLE], kind, choices) if not one.signs)
        held = [unused(note.label, [note.value]) for note in notes]
        held += (cell for _, columns in _titled_rows(rows[:_SAMPLE]) for cell in columns)
        lacking = (lack for lack in lacks if lack.rows and not lack.only_above)
        if lack := next((lack for lack in lacking if any(map(lack.could_supply, held))), None):
            text = f"It could give the {lack.field}, which rows lack. Put that in their table"
        elif choices.sheets:
            text = "It has no header that is known. Give it one"
        else:
            continue
        text = f"{found.where(page)}: {text}, or say which sheets to read without it."
        account.ask(text, "sheet", with_tables[:1], page.name)


def ask_about_marked_rows(account: Account, section: FileSection) -> None:
    """Asks about an unknown column that says of some rows that they do not count."""
    for other in section.others:
        cells = [] if other.settled else cells_of(other.position, section.table.rows)
        is_a_check = title_words.valid(other.title)
        marks = {c for c in cells if title_words.disowns(c, says_whether_valid=is_a_check)}
        if marks:
            rows = [r for r in section.table.rows if clean(r.cell(other.position)[:200]) in marks]
            row = rows[0]
            text = (
                f"{section.table.where}, line {row.line}: The column {quoted(other.title)} has "
                f"{quoted(row.cell(other.position))}, so that row may not count. Leave out such "
                "lines, or say that the column is to be ignored."
            )
            lines = (Lines(section.page.name, one.line, one.line) for one in rows[:MOST_NAMED])
            account.ask(text, "skip_lines", [",".join(map(str, lines))])
            account.ask(
                "With that column ignored, every row counts.",
                "column",
                [f"{other.handle}={IGNORE}"],
                other.handle,
            )


def ask_about_captions(
    account: Account, sections: Sequence[FileSection], needs_caption: Callable[[FileSection], bool]
) -> None:
    """Asks about words between two runs of rows, which may say that the later ones differ."""
    seen: set[str] = set()
    for section in sections:
        taken = {shared.note for shared in section.table.shared.values()}
        strange = [
            note
            for note in section.above
            if note not in taken and note.text not in seen and not is_furniture(note)
        ]
        seen.update(note.text for note in (*section.above, *section.below))
        if not section.follows or not section.table.rows or not strange:
            continue
        # Several unknown words in a line may be the titles of another table.
        words = [note.line for note in strange if not note.label]
        titles = not section.block.has_own_header and len(words) > len(set(words))
        if titles or (needs_caption(section) and not taken & set(section.above)):
            note, sheet = strange[0], section.page.name
            text = (
                f"{section.table.where}, line {note.line}: {quoted(note.text)} stands between two "
                "runs of rows, and could change what the later ones mean. Leave out that line, or "
                "those rows too."
            )
            runs = ((note.line, strange[-1].line), (note.line, section.table.rows[-1].line))
            account.ask(text, "skip_lines", [str(Lines(sheet, *run)) for run in runs])


def ask_about_asides(
    account: Account, found: Survey, is_data: Callable[[Sequence[Unused]], bool]
) -> None:
    """Asks about each sheet or block that looks like data, but has no header that is known."""
    with_tables = [page.name for page, blocks, _ in found.pages if blocks]
    for page, rows in found.asides():
        first = next((line for line, row in _titled_rows(rows[:_SAMPLE]) if is_data(row)), None)
        if first is None:
            continue
        text = (
            f"{found.where(page)}, line {first}: These rows look like data, but no header that is "
            "known stands above them. Give them one, say what their columns hold, or "
            "leave them out."
        )
        if page.name in with_tables:
            account.ask(text, "skip_lines", [str(Lines(page.name, first, rows[-1].line))])
        else:
            account.ask(text, "sheet", with_tables[:1], page.name)


def _titled_rows(rows: Sequence[Row]) -> Iterator[tuple[int, list[Unused]]]:
    """Yields each row of figures under the last row of words, with the line where they begin."""
    titles: Row | None = None
    for row in rows:
        filled = row.filled
        if len(filled) < 2 or filled[0].endswith(":"):
            continue
        if not any(map(is_figure, filled)):
            titles = row
            continue
        columns = [
            unused(clean(titles.cell(index)) if titles else "", [clean(cell)])
            for index, cell in enumerate(row.cells[:_SAMPLE])
            if cell.strip()
        ]
        yield (titles or row).line, columns

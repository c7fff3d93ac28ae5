"""The account of one import: what was not used, what is wrong, and what must be asked."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from boltwright.core.errors import InputError, OpenQuestion, OpenQuestionsError
from boltwright.core.text import counted, quoted
from boltwright.drivers.files.survey import FileSection, Survey
from boltwright.drivers.files.table import Record, Table

MOST_NAMED = 20
_MOST_LINES = 8
# The fields of a refusal that one choice settles for the whole file.
_SAID_ONCE = ("unit", "date_order")


@dataclass
class Imported:
    added: int = 0
    already_stored: int = 0
    notes: list[str] = field(default_factory=list)
    noun: str = "reading"
    ignored_columns: list[str] = field(default_factory=list)
    skipped_rows: int = 0
    # The joints that a list has with another setup than the stored one, and how many were revised.
    changed: list[str] = field(default_factory=list)
    revised: int = 0
    # A dry run has none.
    batch: str | None = None

    @property
    def headline(self) -> str:
        verb = "Imported" if self.batch else "This would import"
        text = f"{verb} {counted(self.added, self.noun)}"
        if self.revised:
            text += f" and {'revised' if self.batch else 'revise'} {self.revised:,}"
        if self.already_stored:
            text += f"; {self.already_stored:,} already stored"
        return f"{text}."

    @property
    def words(self) -> str:
        return " ".join([self.headline, *self.notes])


class _Lines:
    """Counts some rows, and keeps the places of the first."""

    def __init__(self) -> None:
        self.count = 0
        self._first: list[tuple[str, int]] = []

    def add(self, sheet: str, line: int) -> None:
        self.count += 1
        if len(self._first) < _MOST_LINES:
            self._first.append((sheet, line))

    def __str__(self) -> str:
        by_sheet: dict[str, list[str]] = defaultdict(list)
        for sheet, line in self._first:
            by_sheet[sheet].append(str(line))
        runs = (
            f"line{'s' * (len(lines) > 1)} {', '.join(lines)}" + (sheet and f" of {quoted(sheet)}")
            for sheet, lines in by_sheet.items()
        )
        return "; ".join(runs) + _more(self.count - len(self._first))


class Account:
    def __init__(self, found: Survey, sections: Sequence[FileSection]) -> None:
        self._survey, self._sections = found, sections
        several = len(found.pages) > 1
        self._sheets = {one.table: one.page.name if several else "" for one in sections}
        self._used: dict[Table, set[str]] = defaultdict(set)
        self._left_over: dict[tuple[Table, str], _Lines] = defaultdict(_Lines)
        self._skipped: dict[str, _Lines] = defaultdict(_Lines)
        self._bad: dict[tuple[int, int], InputError] = {}
        self._order = {one.table: at for at, one in enumerate(sections)}
        self._said: set[str] = set()
        self._unkept: list[str] = []
        self.questions: list[OpenQuestion] = []
        self.notes: list[str] = []
        for section in sections:
            for row in section.block.totals:
                self._skipped["of totals or targets"].add(self._sheets[section.table], row.line)

    def close(self, record: Record, counts_as_use: bool = True) -> None:
        """Takes note of the filled cells of a row that were not used."""
        table = record.table
        if counts_as_use:
            self._used[table] |= record.used
        for key in table.columns.keys() - record.used:
            if record.has(key):
                self._left_over[table, key].add(self._sheets[table], record.row.line)

    def skip(self, record: Record, why: str) -> None:
        self._skipped[why].add(self._sheets[record.table], record.row.line)

    def refuse(self, record: Record, problem: InputError) -> None:
        if problem.field in _SAID_ONCE:
            cause = str(problem) if problem.field == "unit" else problem.field
            if cause in self._said:
                return
            self._said.add(cause)
        place = self._order[record.table], record.row.line
        self._bad.setdefault(place, record.refusal(problem))

    def ask(self, text: str, choice: str, answers: Sequence[str] = (), about: str = "") -> None:
        if all(
            (one.field, one.answers, one.about) != (choice, answers, about)
            for one in self.questions
        ):
            self.questions.append(OpenQuestion(text, choice, answers, about))

    def tell(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def tell_unkept(self, remark: str) -> None:
        self._unkept.append(remark)

    def raise_if_open(self) -> None:
        if questions := self.open_questions():
            raise OpenQuestionsError(questions)

    def open_questions(self) -> list[OpenQuestion]:
        """Returns the first questions and the first bad rows, and then a count of those rows."""
        bad = [self._bad[place] for place in sorted(self._bad)[:MOST_NAMED]]
        # A bad note spoils every row below it, and is named once.
        bad = list({str(one): one for one in bad}.values())
        found = self.questions[:MOST_NAMED] + [
            OpenQuestion(str(one), one.field or "") for one in bad
        ]
        if len(self._bad) > 1:
            more = f" The first {MOST_NAMED} are named." if len(self._bad) > MOST_NAMED else ""
            found.append(
                OpenQuestion(f"{len(self._bad):,} rows are bad.{more} Nothing was stored.", "")
            )
        return found

    def ignored_columns(self) -> list[str]:
        return list(dict.fromkeys(self._ignored_columns()))

    def result(self, noun: str) -> Imported:
        """Returns a result with no counts yet, whose notes name all that was not used."""
        ignored = self.ignored_columns()
        notes = []
        if ignored:
            these = "These columns were" if len(ignored) > 1 else "This column was"
            notes.append(f"{these} not used: {_listed(list(map(quoted, ignored)))}.")
        for (table, key), lines in self._left_over.items():
            if key in self._used[table]:
                title = quoted(table.columns[key].title)
                notes.append(f"The column {title} was not used on {lines}.")
        for why, lines in self._skipped.items():
            notes.append(f"Skipped {counted(lines.count, 'row')} {why}: {lines}.")
        if self._unkept:
            notes.append(
                f"These remarks were not kept, as their rows add nothing: {_listed(self._unkept)}."
            )
        notes += self._around_the_tables()
        skipped = sum(lines.count for lines in self._skipped.values()) + self._survey.lines_left_out
        return Imported(0, 0, [*notes, *self.notes], noun, ignored, skipped)

    def _ignored_columns(self) -> Iterable[str]:
        for section in self._sections:
            table = section.table
            idle = {
                column.index: column.title
                for key, column in table.columns.items()
                if key not in self._used[table] and (table, key) in self._left_over
            }
            for other in section.others:
                if any(row.cell(other.position).strip() for row in table.rows):
                    idle[other.position] = other.title
            yield from (idle[index] for index in sorted(idle))

    def _around_the_tables(self) -> Iterable[str]:
        used = {
            one.table.shared[key].note for one in self._sections for key in one.table.shared_used
        }
        idle: dict[str, str] = {}
        for section in self._sections:
            sheet = self._sheets[section.table]
            for note in (*section.above, *section.below):
                if note not in used and not note.text.startswith("sep="):
                    place = f"line {note.line}" + (sheet and f" of {quoted(sheet)}")
                    idle.setdefault(note.text, f"{quoted(note.text)} ({place})")
        if idle:
            these = "These notes were" if len(idle) > 1 else "This note was"
            yield f"{these} not used: {_listed(list(idle.values()))}."
        found = self._survey
        tableless = [page.name for page, blocks, after in found.pages if after and not blocks]
        if sheets := [quoted(name) for name in (*tableless, *found.sheets_left_out)]:
            these = "These sheets were" if len(sheets) > 1 else "This sheet was"
            yield f"{these} not used: {_listed(sheets)}."
        if found.lines_left_out:
            yield f"Left out {counted(found.lines_left_out, 'line')}, as you asked."
        hidden = _Lines()
        for section in self._sections:
            unseen = set(section.page.hidden_lines)
            for row in section.table.rows if unseen else ():
                if row.line in unseen:
                    hidden.add(self._sheets[section.table], row.line)
        if hidden.count:
            yield f"Hidden rows were read like the others: {hidden}."
        if comments := sum(page.comments for page, _, _ in found.pages):
            yield f"Comments on cells are not read. The file has {comments:,}."
        if guessed := found.document.guessed_encoding:
            yield f"The file does not name its encoding; {guessed} fits."


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + _more(len(names) - MOST_NAMED)


def _more(count: int) -> str:
    return f" and {count:,} more" if count > 0 else ""

"""The joint of each row of a table: by its own cell, a note, the sheet's name, or the user."""

from boltwright.core.errors import InputError
from boltwright.core.records import Group
from boltwright.core.text import quoted
from boltwright.drivers.files.choices import IGNORE, Choices, Lines
from boltwright.drivers.files.survey import FileSection
from boltwright.drivers.files.table import CellError, Record
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.group_names import GroupNames, describes_a_joint
from boltwright.jobs.importing.observing import unguarded


class TableGroup:
    def __init__(
        self, section: FileSection, names: GroupNames, choices: Choices, account: Account
    ) -> None:
        self._section, self._table = section, section.table
        self._names, self._account = names, account
        self._given = names.named(name) if (name := choices.given.get("group")) else None
        self._by_cell: dict[str, Group] = {}
        self._settled: tuple[Group | None] | None = None
        # Whether rows have gone to a group that nothing in the file names.
        self.is_assumed = False
        # A name that stands only beside its first row counts for the rows below it. Rows are known
        # by their ids, because the halves of a table that goes on to the right share their lines.
        self._from_above: dict[int, str] = {}
        if column := self._table.columns.get("group"):
            last = ""
            for row in self._table.rows:
                if own := row.cell(column.index).strip():
                    last = own
                elif last:
                    self._from_above[id(row)] = last

    def of(self, record: Record) -> Group | None:
        """Returns the row's group, or None where a question about it has been asked."""
        name = record.written("group")
        if not name:
            name = self._from_above.get(id(record.row), "")
            if name and len(self._names.groups) > 1:
                self._account.tell("Rows with an empty group were given the group above them.")
        if not name or (not record.has("group") and not self._names.get(name)):
            self._settled = self._settled or (self._of_the_table(),)
            return self._settled[0]
        record.used.add("group")
        if name not in self._by_cell:
            try:
                self._by_cell[name] = self._checked(self._names.named(unguarded(name)))
            except InputError as error:
                handle = self._table.columns["group"].handle
                text = str(record.refusal(CellError("group", error)))
                self._account.ask(text, "column", [f"{handle}={IGNORE}"], name)
                return None
        return self._by_cell[name]

    def _checked(self, group: Group) -> Group:
        if self._given is not None and self._given.id != group.id:
            self._account.tell(
                f"Rows for which the file names {quoted(group.plan.name)} went to that group, and "
                f"not to {quoted(self._given.plan.name)}."
            )
        return group

    def _of_the_table(self) -> Group | None:
        names, where, sheet = self._names, self._table.where, self._section.page.name
        shared = self._table.shared.get("group")
        note = shared.note if shared and not describes_a_joint(shared.value) else None
        noted = names.get(shared.value) if shared and shared.note else None
        of_sheet = names.in_words(sheet) if sheet else None
        if shared and note and noted is None:
            noted = names.get(names.in_words(shared.value) or "")
        by_sheet = names.get(of_sheet) if of_sheet else None
        if shared and shared.note and noted:
            if by_sheet and by_sheet.id != noted.id:
                line = shared.note.line
                text = f"{where}: Line {line} names another joint, {quoted(noted.plan.name)}."
                advice = "Rename the sheet, or leave out that line."
                self._account.ask(f"{text} {advice}", "skip_lines", [str(Lines(sheet, line, line))])
                return None
            self._table.shared_used.add("group")
            return self._checked(noted)
        if shared and note and self._given is None:
            self._missing(f"{where}, line {note.line}", shared.value)
            return None
        if by_sheet is not None:
            return self._checked(by_sheet)
        if of_sheet and self._given is None:
            self._missing(where, of_sheet)
            return None
        self.is_assumed = True
        if self._given is None and len(names.groups) != 1:
            text = f"{where} names no group, and the job has {len(names.groups)}."
            self._account.ask(text, "group", [group.plan.name for group in names.groups[:2]])
            return None
        return self._given or names.groups[0]

    def _missing(self, where: str, name: str) -> None:
        try:
            self._names.named(name)
        except InputError as error:
            text = f"{where}: {error} Add that joint, or say which group is meant."
            self._account.ask(text, "group", ["NAME"], name)

"""Spreadsheets as many crews might keep them, made from a seed. The true loads are known."""

import csv
import random
from dataclasses import dataclass, field
from pathlib import Path

import openpyxl

from support import microseconds_at

BOLTS = 8
KNOWN = {
    "group": ["Flange", "Joint No", "Flange ID", "Flansch", "Bride", "法兰"],
    "bolt": ["Bolt", "Stud No", "Bolt No.", "Schraube", "Śruba", "볼트"],
    "stage": ["Stage", "Step", "Phase", "Étape", "阶段"],
    "time of flight": ["TOF", "Time of flight", "Laufzeit", "Temps de vol", "声时"],
    "temperature": ["Temp", "Bolt temp", "Stud temp", "Temperatur", "T", "온도"],
    "reference": ["Reference", "Initial", "Ref", "Referenz", "基准"],
    "loaded": ["Final", "Tightened", "Loaded", "Anziehen", "체결"],
    "check pass": ["Check pass", "Kontrolldurchgang"],
    "retorque": ["Retorque", "Nachziehen"],
    "audit": ["Audit", "Inspection", "Kontrola"],
}
UNITS = {"time of flight": " (us)", "temperature": " (°C)"}
STAGES = {"loaded": "tighten", "check pass": "tighten", "retorque": "tighten"}
# None of these can change a load, so each is only named.
HARMLESS = {
    "Wind (m/s)": 4,
    "Due date": "2031-05-01",
    "Air temp (C)": 5,
    "Target load (kN)": 120,
    "Permit": "PTW-7731",
    "Humidity (%)": 60,
    "Target TOF (us)": 82.08,
}


@dataclass
class MadeSheet:
    path: Path
    # The last true load of each bolt in kN, by its joint and number.
    loads: dict = field(default_factory=dict)
    readings: int = 0
    # The flags that say what each invented word means.
    answers: list = field(default_factory=list)
    harmless: list = field(default_factory=list)


class SheetMaker:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.made = MadeSheet(Path(draw.choice(["sheet.csv", "sheet.xlsx"])))
        self.is_workbook = self.made.path.suffix == ".xlsx"
        self.joints = [f"FL-{number}" for number in range(1, draw.randint(1, 3) + 1)]
        ways = ["column", "first row", "label", "caption", *["sheet"] * 2 * self.is_workbook]
        self.naming = draw.choice(ways)
        self.visits = [
            "reference",
            "loaded",
            *draw.sample(["check pass", "retorque", "audit"], draw.randint(0, 1)),
        ]
        self.side_by_side = draw.random() < 0.6
        self.two_rows = self.side_by_side and draw.random() < 0.5
        self.made.harmless = draw.sample(sorted(HARMLESS), draw.randint(0, 2))
        self.invented = set(draw.sample(sorted(KNOWN), draw.choice([0, 1, 1, 2])))
        self.words = {
            key: self._invent() if key in self.invented else draw.choice(known)
            for key, known in KNOWN.items()
        }

    def write(self):
        columns = self._columns()
        pages = {}
        for joint in self.joints:
            rows = pages.setdefault(joint if self.naming == "sheet" else "Data", [])
            is_a_block = self.naming not in ("column", "first row")
            if is_a_block or not rows:
                rows += self._heading(joint, columns)
            rows += self._records(joint, columns)
            if is_a_block or joint == self.joints[-1]:
                rows += self._footing(columns)
        (self._save_workbook if self.is_workbook else self._save_text)(pages)
        return self.made

    def _invent(self):
        syllables = (self.draw.choice("bkmvzq") + self.draw.choice("aou") for _ in range(3))
        return "".join(syllables).capitalize()

    def _columns(self):
        """Returns the visit and the thing of each column, and notes the answers for them."""
        columns = [(None, "group")] * (self.naming in ("column", "first row")) + [(None, "bolt")]
        if self.side_by_side:
            columns += [(visit, thing) for visit in self.visits for thing in UNITS]
        else:
            columns += [(None, thing) for thing in self.draw.sample(["stage", *UNITS], 3)]
            for visit in self.invented.intersection(self.visits):
                stage = STAGES.get(visit, visit)
                self.made.answers += ["--stage-word", f"{self.words[visit]}={stage}"]
        columns += [(None, title) for title in self.made.harmless]
        for number, (visit, thing) in enumerate(columns, 1):
            if self.invented & {visit, thing}:
                title = str(number) if self.two_rows else self._title(visit, thing)
                self.made.answers += ["--column", f"{title}={visit or ''} {thing}"]
        return columns

    def _title(self, visit, thing):
        own = self.words.get(thing, thing) + UNITS.get(thing, "")
        return f"{self.words[visit]} {own}" if visit else own

    def _heading(self, joint, columns):
        rows = []
        if self.naming == "label":
            rows += [["Flange:", joint], ["Technician:", "AK"], []]
        elif self.naming == "caption":
            rows.append([f"Flange {joint}"])
        if not self.two_rows:
            return [*rows, [self._title(*column) for column in columns]]
        upper = [
            self._title(None, thing) if not visit else self.words[visit] * (thing != "temperature")
            for visit, thing in columns
        ]
        return [*rows, upper, [self._title(None, thing) if v else "" for v, thing in columns]]

    def _records(self, joint, columns):
        draw, rows = self.draw, []
        read = draw.randint(2, BOLTS)
        for bolt in range(1, read + 1):
            unloaded, cells = draw.uniform(81.4, 81.6), {}
            for visit in self.visits:
                load = 0 if visit == "reference" else draw.uniform(70, 135)
                celsius = draw.randint(5, 35)
                time = microseconds_at(load, unloaded) * (1 + 104e-6 * (celsius - 20))
                cells[visit] = {"time of flight": round(time, 4), "temperature": celsius}
                self.made.loads[joint, str(bolt)] = load
                self.made.readings += 1
            for own in [None] if self.side_by_side else self.visits:
                named = self.naming == "column" or not rows
                plain = {"group": joint * named, "bolt": bolt, **HARMLESS}
                plain |= {"stage": self.words[own], **cells[own]} if own else {}
                rows.append([(cells[visit] if visit else plain)[thing] for visit, thing in columns])
        for bolt in range(read + 1, draw.choice([read, BOLTS]) + 1):
            rows.append([bolt if thing == "bolt" else "" for _, thing in columns])
        return rows

    def _footing(self, columns):
        figures = {"time of flight": 81.9, "bolt": "Average"}
        totals = [figures.get(thing, "") for _, thing in columns]
        signatures = ["Checked by:", "__________", "Date:", "________"]
        return [row for row in (totals, [], signatures) if self.draw.random() < 0.4] + [[]]

    def _save_text(self, pages):
        comma = self.draw.random() < 0.5
        with self.made.path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=";" if comma else ",").writerows(
                [str(c).replace(".", ",") if comma and isinstance(c, float) else c for c in row]
                for row in pages["Data"]
            )

    def _save_workbook(self, pages):
        book = openpyxl.Workbook()
        book.remove(book.active)
        merges = self.two_rows and self.draw.random() < 0.7
        visits = {self.words[visit] for visit in self.visits}
        for name, rows in pages.items():
            page = book.create_sheet(name)
            for line, row in enumerate(rows, 1):
                for at, cell in enumerate(row, 1):
                    if cell != "":
                        page.cell(line, at, cell)
                    if merges and cell in visits:
                        page.merge_cells(None, line, at, line, at + 1)
        book.save(self.made.path)

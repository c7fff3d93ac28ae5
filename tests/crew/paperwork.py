"""A joint's life as a crew writes it down, in each of the ways that crews keep their sheets.

The true loads are drawn here, and turned into times by hand, so they owe nothing to the product.
"""

import random
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from support import microseconds_at

BOLTS = (1, 2, 3, 4)
BAND = (108, 132)
KEEPINGS = (
    "a file for each visit",
    "a file for each visit, beside the references",
    "one list",
    "one list by bolt",
    "one list with the newest visit on top",
    "one sheet with the visits side by side",
)
DATINGS = ("second", "minute", "day", "head of the sheet", "none")
_TIME_FORMATS = {"second": "%Y-%m-%d %H:%M:%S", "minute": "%Y-%m-%d %H:%M", "day": "%Y-%m-%d"}
# The load that the last digit of a time stands for is 0.2 kN.
_DIGITS = 3


class Line(NamedTuple):
    bolt: int
    stage: str
    load: float
    tof: float
    time: datetime


def life_of_a_joint(draw):
    """Returns the lines of each visit: the bolt-up, audits, and repairs of what they found."""
    unloaded = {bolt: round(draw.uniform(81.48, 81.51), _DIGITS) for bolt in BOLTS}
    loads, visits = dict.fromkeys(BOLTS, 0.0), []
    clock = datetime.fromisoformat("2024-03-04 08:00:07")

    def read(stage, bolts):
        nonlocal clock
        lines = []
        for bolt in bolts:
            clock += timedelta(seconds=draw.randint(15, 90))
            tof = round(microseconds_at(loads[bolt], unloaded[bolt]), _DIGITS)
            lines.append(Line(bolt, stage, loads[bolt], tof, clock))
        return lines

    visits.append(read("reference", BOLTS))
    loads.update({bolt: draw.choice([118, 120, 122, 122, 95]) for bolt in BOLTS})
    visits.append(read("tighten", BOLTS))
    for _ in range(draw.randint(1, 4)):
        low = [bolt for bolt in BOLTS if loads[bolt] < BAND[0]]
        if low and draw.random() < 0.7:
            clock += timedelta(days=draw.choice([0, 1]), minutes=10)
            loads.update({bolt: draw.choice([118, 120, 122]) for bolt in low})
            visits.append(read("tighten", low))
        clock += timedelta(days=30)
        # Losses come in steps, so that a bolt often reads just what it once read before.
        loads.update({bolt: loads[bolt] - draw.choice([0, 0, 2, 2, 22]) for bolt in BOLTS})
        visits.append(read("audit", BOLTS if draw.random() < 0.8 else [draw.choice(BOLTS)]))
    return visits


class Paperwork:
    """Writes the file that the crew hands in after each visit."""

    def __init__(self, seed):
        self.draw = random.Random(seed)
        self.visits = life_of_a_joint(self.draw)
        self.keeping = KEEPINGS[seed % len(KEEPINGS)]
        self.dating = DATINGS[seed // len(KEEPINGS) % len(DATINGS)]
        self.grows = self.keeping.startswith("one")

    def true_loads(self, last_visit):
        lines = (line for visit in self.visits[: last_visit + 1] for line in visit)
        return {line.bolt: line.load for line in lines}

    def write(self, last_visit, mistyped=None):
        """Returns the file. A `mistyped` line of the last visit reads 6 kN too much."""
        visits = [list(visit) for visit in self.visits[: last_visit + 1]]
        if mistyped is not None:
            line = visits[-1][mistyped]
            visits[-1][mistyped] = line._replace(tof=round(line.tof + 0.03, _DIGITS))
        if "beside the references" in self.keeping and last_visit:
            visited = {line.bolt for line in visits[-1]}
            copied = [line for line in visits[0] if line.bolt in visited]
            rows = self._side_by_side([copied, visits[-1]])
        elif "side by side" in self.keeping:
            rows = self._side_by_side(visits)
        else:
            rows = self._list(visits if self.grows else visits[-1:])
        if self.dating == "head of the sheet":
            rows.insert(0, [f"Date: {visits[-1][0].time:%Y-%m-%d}"])
        path = Path(f"visit-{last_visit}{'' if mistyped is None else '-mistyped'}.csv")
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return path

    def _when(self, line):
        written = _TIME_FORMATS.get(self.dating)
        return [line.time.strftime(written)] if written else []

    def _list(self, visits):
        visits = visits[::-1] if "on top" in self.keeping else visits
        lines = [line for visit in visits for line in visit]
        if self.keeping == "one list by bolt":
            lines.sort(key=lambda line: line.bolt)
        titles = ["bolt", "stage", "tof (us)", "temperature (C)"]
        titles += ["time"] if self.dating in _TIME_FORMATS else []
        return [titles, *([one.bolt, one.stage, one.tof, 20, *self._when(one)] for one in lines)]

    def _side_by_side(self, visits):
        titles, cells = ["bolt"], {bolt: [bolt] for bolt in BOLTS}
        for name, visit in zip(_visit_names(visits), visits, strict=True):
            own = [f"{name} tof (us)", f"{name} temperature (C)"]
            own += [f"{name} time"] if self.dating in _TIME_FORMATS else []
            titles += own
            written = {line.bolt: [line.tof, 20, *self._when(line)] for line in visit}
            for bolt in BOLTS:
                cells[bolt] += written.get(bolt, [""] * len(own))
        return [titles, *cells.values()]


def _visit_names(visits):
    stages = [visit[0].stage for visit in visits]
    for at, stage in enumerate(stages):
        number = stages[: at + 1].count(stage)
        if stage == "tighten":
            yield "Tighten" if number == 1 else f"Retighten {number - 1}"
        else:
            yield "Reference" if stage == "reference" else f"Audit {number}"

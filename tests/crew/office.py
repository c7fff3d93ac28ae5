"""An office that imports a crew's files after each visit, and makes one mistake with them."""

from contextlib import closing
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.importing.undoing import undo_import
from boltwright.jobs.status import group_status
from boltwright.jobs.workspace import Workspace
from crew.paperwork import BAND
from support import carry

MISHAPS = (
    "none",
    "a file twice",
    "an old file again",
    "a typing error, corrected at once",
    "a typing error, corrected later",
    "an old import undone and made again",
    "a file that comes late",
    "a second laptop that missed some files",
)
SLACK_AND_GOOD, SLACK_BUT_WARNED = "a slack bolt called good", "the same, with a warning"
OTHER_LOAD, MISCOUNTED = "another load", "a reading twice, or not at all"
READ_AGAIN, ASKED = "a sound bolt to be read again", "a file refused for its order"


class Office:
    def __init__(self, workspace, job, group, paperwork, mishap):
        self._workspace, self._job, self._group = workspace, job, group
        self._paperwork, self._mishap = paperwork, mishap
        # The mistake is made with the file of one visit, and comes to light at a later one.
        self._noticed = paperwork.draw.randrange(2, len(paperwork.visits))
        self._made = paperwork.draw.randrange(1, self._noticed)
        self._imports, self._said = {}, ""

    @property
    def order_is_on_record(self):
        """Separate files with no time of day cannot show that one of them came out of turn."""
        timed = self._paperwork.dating in ("second", "minute")
        out_of_turn = self._mishap.endswith(("late", "later", "missed some files"))
        return timed or self._paperwork.grows or not out_of_turn

    def faults(self):
        """Imports every file. Returns what was wrong whenever the office had them all."""
        found = set()
        for visit in range(len(self._paperwork.visits)):
            self._said = ""
            try:
                self._hand_in(visit)
                if visit == self._noticed:
                    self._put_right(visit)
            except InputError as refusal:
                if "have changed their order" not in str(refusal):
                    raise
                return found | {ASKED}
            waiting = self._mishap.endswith(("late", "later"))
            if visit and not (waiting and self._made <= visit < self._noticed):
                found |= self._compare(visit)
            # A wrong load stays wrong, and would be counted again without its warning.
            if OTHER_LOAD in found:
                break
        return found

    def _hand_in(self, visit):
        if visit == self._made and "second laptop" in self._mishap:
            with closing(Workspace(Path("second.db"))) as second:
                carry(self._workspace, self._job, second)
        if visit == self._made and self._mishap == "a typing error, corrected later":
            self._take(visit, mistyped=True)
        elif visit == self._made and self._mishap == "a typing error, corrected at once":
            self._take(visit, mistyped=True)
            self._take_again(visit)
        elif visit != self._made or self._mishap != "a file that comes late":
            self._take(visit)

    def _put_right(self, visit):
        if self._mishap == "a file twice":
            self._take(visit)
        elif "second laptop" in self._mishap:
            with closing(Workspace(Path("second.db"))) as second:
                import_readings(second, self._job, self._paperwork.write(visit))
                carry(second, self._job, self._workspace)
        elif self._mishap in ("an old file again", "a file that comes late"):
            self._take(self._made)
        elif self._mishap.endswith(("later", "made again")):
            self._take_again(self._made)
            if self._paperwork.grows:
                self._take(visit)

    def _take(self, visit, mistyped=False):
        lines = len(self._paperwork.visits[visit])
        path = self._paperwork.write(
            visit, self._paperwork.draw.randrange(lines) if mistyped else None
        )
        self._imports[visit] = import_readings(self._workspace, self._job, path)
        self._said += self._imports[visit].words

    def _take_again(self, visit):
        if self._imports[visit].added:
            undo_import(self._workspace, self._job, self._imports[visit].batch)
        self._take(visit)

    def _compare(self, visit):
        found, true_loads = set(), self._paperwork.true_loads(visit)
        statuses = group_status(self._workspace, self._group)
        for status in statuses:
            true_load, estimate = true_loads[status.position], status.result.estimate
            if true_load < BAND[0] and status.state in ("ok", "loosening"):
                found.add(SLACK_BUT_WARNED if "If they are older" in self._said else SLACK_AND_GOOD)
            if estimate is None or abs(estimate.load / 1000 - true_load) > 0.5:
                found.add(OTHER_LOAD)
            elif status.state in ("recheck", "held"):
                found.add(READ_AGAIN)
        written = sum(map(len, self._paperwork.visits[: visit + 1]))
        if sum(len(status.standing) for status in statuses) != written:
            found.add(MISCOUNTED)
        return found

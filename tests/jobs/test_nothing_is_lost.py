"""Whatever is done with a database, in any order, every acknowledged reading is still there."""

import subprocess
import sys
import tempfile
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from boltwright.core.errors import InputError
from boltwright.core.observation import Observation
from boltwright.core.records import JobSettings, Stage
from boltwright.core.units.quantities import Quantity
from boltwright.jobs import planning, recording
from boltwright.jobs.exchange import merging
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.upkeep import backups
from boltwright.jobs.upkeep.verifying import verify
from boltwright.jobs.workspace import Workspace
from support import carry, plan, record

BOLTS = st.integers(1, 3)
_OPEN_AND_CLOSE = """
import sqlite3, sys
database = sqlite3.connect(sys.argv[1])
database.execute("SELECT count(*) FROM reading").fetchall()
if sys.argv[2] == "True":
    database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
database.close()
"""


class Laptop(RuleBasedStateMachine):
    """Each reading has a load of its own, in newtons, by which it is known."""

    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        self.folder, self.numbers = Path(self.scratch.name), count(110_000)
        self.workspace = Workspace(self.folder / "first" / "work.db")
        self.job = planning.create_job(self.workspace, JobSettings("Pump"))
        made = plan(bolts=3, gauge_shows=Quantity.LOAD)
        self.group = planning.add_group(self.workspace, self.job, made)
        self.other = Workspace(self.folder / "other.db")
        carry(self.workspace, self.job, self.other)
        # Whether each acknowledged reading has been voided.
        self.acknowledged = {}
        self.backups = []

    def teardown(self):
        try:
            self.be_killed()
            self.every_reading_is_there()
            assert verify(self.workspace).problems == []
        finally:
            self.workspace.close()
            self.other.close()
            self.scratch.cleanup()

    def stored(self):
        readings = self.workspace.store.readings.of(self.group.id)
        return {round(reading.observation.value): reading for reading in readings}

    def save_on(self, workspace, bolt):
        load = next(self.numbers)
        record(workspace, self.group, bolt, Stage.TIGHTEN, Observation(Quantity.LOAD, load))
        return load

    @invariant()
    def every_reading_is_there(self):
        found = {load: reading.void is not None for load, reading in self.stored().items()}
        assert found == self.acknowledged

    @rule(bolt=BOLTS)
    def save(self, bolt):
        self.acknowledged[self.save_on(self.workspace, bolt)] = False

    @precondition(lambda self: self.acknowledged)
    @rule(which=st.integers(0, 100))
    def void(self, which):
        load = list(self.acknowledged)[which % len(self.acknowledged)]
        recording.void(self.workspace, self.stored()[load], "slip")
        self.acknowledged[load] = True

    @rule(bolt=BOLTS)
    def import_a_row(self, bolt):
        load, path = next(self.numbers), self.folder / "in.csv"
        path.write_text(f"bolt,stage,load (N)\n{bolt},audit,{load}\n")
        import_readings(self.workspace, self.job, path)
        self.acknowledged[load] = False

    @rule(bolt=BOLTS)
    def merge_another_laptops_reading(self, bolt):
        load = self.save_on(self.other, bolt)
        carry(self.other, self.job, self.workspace)
        self.acknowledged[load] = False

    @rule(ending=st.sampled_from(["", "-wal", "-shm"]))
    def try_to_merge_the_database_itself(self, ending):
        with pytest.raises(InputError):
            merging.merge_file(self.workspace, Path(f"{self.workspace.path}{ending}"))

    @rule(checkpoint=st.booleans())
    def open_it_in_a_second_program(self, checkpoint):
        program = [sys.executable, "-SIc", _OPEN_AND_CLOSE]
        subprocess.run([*program, self.workspace.path, str(checkpoint)], check=True)

    @rule()
    def back_up(self):
        self.backups.append(self.folder / f"{next(self.numbers)}.bak")
        backups.back_up(self.workspace, self.backups[-1])

    @precondition(lambda self: self.backups)
    @rule(which=st.integers(0, 100))
    def restore_and_take_back_what_came_later(self, which):
        self.workspace.close()
        kept = backups.restore(self.workspace.path, self.backups[which % len(self.backups)])
        self.workspace = Workspace(self.workspace.path)
        with closing(Workspace(kept)) as replaced:
            carry(replaced, self.job, self.workspace)

    @rule()
    def be_killed(self):
        """A kill leaves the files as they are, so work goes on from a copy of them."""
        folder = self.folder / str(next(self.numbers))
        subprocess.run(["cp", "-r", self.workspace.path.parent, folder], check=True)
        self.workspace.close()
        self.workspace = Workspace(folder / "work.db")


TestLaptop = Laptop.TestCase
TestLaptop.settings = settings(
    max_examples=15, stateful_step_count=30, deadline=None, derandomize=True, database=None
)

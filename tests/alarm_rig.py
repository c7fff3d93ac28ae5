"""The real program on a pty, tightening a bolt with a gauge and a controller that can lock."""

import sqlite3
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from boltwright.core.records import JobSettings, Stage
from boltwright.drivers.sim.controller import Controller
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig
from boltwright.drivers.sim.server import SocketServer
from boltwright.jobs import planning
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.workspace import Workspace
from real_terminal import PROGRAM, RealTerminal
from support import SENDS_ON_KEY, joint, microseconds_at, plan, record, round_trip, wait_for

STREAMS = SENDS_ON_KEY.replace("sends_on_key = true", "interval = 0.1")


class Pushed(SocketServer):
    """A gauge whose lines the caller sends itself."""

    client = None

    def __init__(self):
        super().__init__(None)

    def _talk(self, client):
        client.setsockopt(6, 1, 1)  # TCP_NODELAY
        self.client = client
        self._stopping.wait()

    def send(self, kilonewtons, celsius=20.0):
        sent = time.perf_counter()
        self.client.sendall(f"{microseconds_at(kilonewtons):.4f} {celsius:.1f}\r\n".encode())
        return sent


class TimedTool(Controller):
    def __init__(self):
        super().__init__(Rig(SimulatedJoint(joint(), 1)))
        self.locked_at = []
        self.subscribed = threading.Event()

    def answer(self, message):
        if message.mid == 42:
            self.locked_at.append(time.perf_counter())
        if message.mid == 8:
            self.subscribed.set()
        return super().answer(message)


@dataclass
class Crew:
    screen: RealTerminal
    gauge: Pushed
    tool: TimedTool
    database: Path

    def gauge_shows(self, kilonewtons):
        """Sends a value at a gauge's pace, and returns when it was sent."""
        sent = self.gauge.send(kilonewtons)
        time.sleep(0.05)
        return sent

    @contextmanager
    def another_program_writing(self):
        with closing(sqlite3.connect(self.database, timeout=60)) as other:
            other.execute("BEGIN IMMEDIATE")
            yield


@contextmanager
def tightening_with_a_tool(folder):
    database, profile = folder / "alarm.db", folder / "gauge.toml"
    profile.write_text(STREAMS)
    with Pushed() as gauge, SocketServer(TimedTool()) as tool:
        with closing(Workspace(database)) as workspace:
            job = planning.create_job(workspace, JobSettings("Pump"))
            group = planning.add_group(workspace, job, plan())
            for bolt in group.plan.positions:
                record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
            chosen = {
                "gauge": Assignment(str(profile), gauge.port, logged=True),
                "wrench": Assignment("open-protocol", tool.port, {"lock": "yes"}),
            }
            workspace.store.save_setting("instruments", chosen)
        with RealTerminal(PROGRAM, "--db", database) as screen:
            screen.see("Pump")
            screen.press("\r\r", "gauge ●", "wrench ●")
            wait_for(lambda: gauge.client and tool.device.subscribed.is_set())
            crew = Crew(screen, gauge, tool.device, database)
            wait_for(lambda: crew.gauge_shows(30) and "KEEP GOING" in screen.prose)
            yield crew

"""The work on a simulated joint that every simulated instrument observes."""

import threading
import time
from collections import deque
from dataclasses import dataclass, replace

from boltwright.core.joint import Joint, JointType
from boltwright.core.materials import table_material
from boltwright.core.threads import parse_thread
from boltwright.drivers.sim.joint import SimulatedJoint

# A pull ends once the nut has rested this long.
_RELEASE_SECONDS = 0.4


@dataclass(frozen=True, slots=True)
class WrenchPull:
    number: int
    torque: float
    degrees: float
    loosening: bool
    moved_at: float

    @property
    def finished(self) -> bool:
        return time.monotonic() - self.moved_at > _RELEASE_SECONDS


class Rig:
    def __init__(self, joint: SimulatedJoint) -> None:
        self.joint = joint
        self._pulls: deque[WrenchPull] = deque(maxlen=100)
        self._lock = threading.Lock()

    def turn(self, degrees: float) -> None:
        """Turn the nut with the wrench. Turns in quick succession make one pull."""
        with self._lock:
            turn = self.joint.turn(degrees)
            last = self._pulls[-1] if self._pulls else None
            number = last.number + 1 if last else 1
            pull = WrenchPull(number, turn.torque, abs(degrees), degrees < 0, time.monotonic())
            if last and not last.finished and last.loosening == pull.loosening:
                self._pulls[-1] = replace(
                    pull,
                    number=last.number,
                    torque=max(last.torque, pull.torque),
                    degrees=last.degrees + pull.degrees,
                )
            else:
                self._pulls.append(pull)

    def pulls_after(self, number: int) -> list[WrenchPull]:
        with self._lock:
            return [pull for pull in self._pulls if pull.number > number]

    @property
    def last_finished(self) -> int:
        return max((pull.number for pull in self.pulls_after(0) if pull.finished), default=0)


SAMPLE_TARGET = 120e3


def sample_joint() -> Joint:
    thread = parse_thread("M20")
    return Joint(table_material("8.8", thread.diameter), thread, JointType.STUD, 0.180, 0.240)


def work_unattended(rig: Rig, stop: threading.Event) -> None:
    """Tighten bolt after bolt to the sample target, round and round, until told to stop."""
    joint = rig.joint
    while True:
        for position, bolt in joint.bolts.items():
            bolt.load = 0.0
            joint.move_to(position)
            if stop.wait(1.0):
                return
            for _ in range(10):
                rig.turn(SAMPLE_TARGET / 10 / joint.load_per_degree)
                if stop.wait(0.1):
                    return
            if stop.wait(1.0):
                return

"""A sample job in a scratch database, with simulated instruments on loopback sockets."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import timedelta
from pathlib import Path

from boltwright.core.calibration import Procedure, Subject
from boltwright.core.plan import Plan, Target, TargetKind
from boltwright.core.quantities import Quantity
from boltwright.core.records import (
    Group,
    JobSettings,
    Observation,
    Reading,
    Source,
    Stage,
    Stamp,
)
from boltwright.db.stamps import local_now, microseconds, new_id
from boltwright.drivers.sim.devices import make_device
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import SAMPLE_TARGET, Rig, sample_joint
from boltwright.drivers.sim.server import SocketServer
from boltwright.jobs import planning
from boltwright.jobs.bench import Bench
from boltwright.jobs.instrument import Assignment
from boltwright.jobs.station import Role, Station
from boltwright.jobs.status import group_status, save_states
from boltwright.jobs.workspace import Place, Workspace

_TURN_SHARE = 0.04
_DRIVERS = {Role.GAUGE: "sim-gauge", Role.WRENCH: "nortronic", Role.LOAD_CELL: "sim-load-cell"}
_SPECIMENS = 50


class Demo:
    """Plays the crew's hands: carries the transducer to the chosen bolt, and turns its nut."""

    def __init__(self, workspace: Workspace, servers: ExitStack) -> None:
        self.workspace = workspace
        self.station = Station(workspace)
        self.rig = Rig(SimulatedJoint(sample_joint(), 1))
        self._servers = servers
        self._ports: dict[str, str] = {}
        self._joints: dict[str, SimulatedJoint] = {}
        self._gauges: dict[str, str] = {}
        self._target = SAMPLE_TARGET

    def equip(self, group: Group) -> None:
        """Connect the instruments that this group is there to show."""
        drivers = _DRIVERS | {Role.GAUGE: self._gauges.get(group.id, _DRIVERS[Role.GAUGE])}
        for driver in drivers.values():
            if driver not in self._ports:
                server = SocketServer(make_device(driver, self.rig))
                self._ports[driver] = self._servers.enter_context(server).port
        for role, name in drivers.items():
            chosen = self.station.assignments.get(role)
            if chosen is None or chosen.driver != name:
                self.station.assign(role, Assignment(name, self._ports[name]))

    def follow(self, bench: Bench) -> None:
        self._move(self._joint(bench.group), bench.position)
        self._target = bench.group.plan.band.target

    def start_calibration(self, group: Group) -> Callable[[int], None]:
        """Spare bolts of the lot. Returns what carries the transducer between them."""
        self.equip(group)
        spares = SimulatedJoint(group.plan.joint, _SPECIMENS, seed=99)
        self._target = group.plan.band.target
        return lambda specimen: self._move(spares, (specimen - 1) % _SPECIMENS + 1)

    def calibration_step(self, procedure: Procedure) -> tuple[str, Callable[[], None]]:
        """What the hands do between two points."""

        def warm() -> None:
            self.rig.joint.temperature = (self.rig.joint.temperature + 20) % 95

        if procedure is Procedure.TEMPERATURE_FACTOR:
            return "warm", warm
        if procedure.subject in (Subject.LOAD, Subject.STRESS_FACTOR):
            return "load", lambda: self.turn_nut(0.36 / _TURN_SHARE)
        return "re-seat", lambda: self.rig.joint.move_to(self.rig.joint.position)

    def _move(self, joint: SimulatedJoint, position: int) -> None:
        if joint is not self.rig.joint or joint.position != position:
            joint.move_to(position)
        self.rig.joint = joint

    def turn_nut(self, direction: float) -> None:
        self.rig.turn(direction * _TURN_SHARE * self._target / self.rig.joint.load_per_degree)

    def add_sample_job(self) -> None:
        job = planning.create_job(self.workspace, JobSettings("Pump P-101"))
        target = Target(TargetKind.LOAD, SAMPLE_TARGET, 0.15)
        casing, flange, cover = (
            planning.add_group(self.workspace, job, Plan(name, bolts, sample_joint(), target))
            for name, bolts in (("Casing", 8), ("Suction flange", 12), ("Cover, waveforms", 6))
        )
        self._gauges[cover.id] = "sim-scan"
        self._tighten_long_ago(flange)
        self.workspace.remember_place(Place(casing.id, Stage.REFERENCE, 1))

    def _joint(self, group: Group) -> SimulatedJoint:
        joint = self._joints.get(group.id)
        if joint is None or len(joint.bolts) < group.plan.bolts:
            joint = SimulatedJoint(group.plan.joint, group.plan.bolts, seed=len(self._joints))
            self._joints[group.id] = joint
        return joint

    def _tighten_long_ago(self, group: Group) -> None:
        """Leave a joint to audit: every bolt has relaxed a little, and one a lot."""
        joint, readings = self._joint(group), []
        time = local_now() - timedelta(days=90)
        for stage in (Stage.REFERENCE, Stage.TIGHTEN):
            for position, bolt in joint.bolts.items():
                if stage is Stage.TIGHTEN:
                    bolt.load = SAMPLE_TARGET * (0.98 + 0.01 * (position % 5))
                joint.move_to(position)
                time += timedelta(minutes=1)
                stamp = Stamp(new_id(), microseconds(time), time, self.workspace.operator)
                seen = Observation(
                    Quantity.ROUND_TRIP, joint.measured_round_trip(), joint.measured_temperature()
                )
                readings.append(
                    Reading(
                        stamp, group.id, group.revision.id, position, stage, seen, Source.SIMULATED
                    )
                )
        with self.workspace.store.transaction():
            self.workspace.store.evidence.add_readings(readings)
            save_states(self.workspace, group, group_status(self.workspace, group))
        joint.temperature += 6
        for position, bolt in joint.bolts.items():
            bolt.load *= 0.68 if position == 3 else 0.97


@contextmanager
def open_demo() -> Iterator[Demo]:
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="boltwright-demo-"))
        workspace = stack.enter_context(closing(Workspace(Path(folder) / "demo.db")))
        workspace.is_demo = True
        workspace.set_operator("demo")
        demo = Demo(workspace, stack.enter_context(ExitStack()))
        stack.callback(demo.station.stop)
        demo.add_sample_job()
        yield demo

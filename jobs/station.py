"""The instruments of this laptop, by role."""

from collections.abc import Mapping
from typing import Protocol

from boltwright.core.errors import InputError
from boltwright.core.records import Pull, Source
from boltwright.core.text import clean
from boltwright.drivers.base import Driver
from boltwright.drivers.base import Role as Role
from boltwright.drivers.registry import driver_names, make_driver
from boltwright.drivers.samples import Sample, Torque
from boltwright.jobs.instrument import Assignment, Instrument
from boltwright.jobs.workspace import Workspace

_UNASSIGNED_PULLS = "unassigned"


class Listener(Protocol):
    """Called on instrument threads."""

    @property
    def selected(self) -> tuple[str, int] | None:
        """The group and bolt being worked on."""

    def on_sample(self, instrument: Instrument, sample: Sample) -> None: ...


def drivers_for(role: Role) -> list[str]:
    return [name for name in driver_names() if role in make_driver(name).roles]


class Station:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.listener: Listener | None = None
        self.instruments: dict[Role, Instrument] = {}
        # Why a role's saved driver could not be loaded.
        self.faults: dict[Role, str] = {}
        self.assignments = workspace.store.setting("instruments", dict[Role, Assignment]) or {}
        self.transducer = workspace.store.setting("transducer", str) or ""
        self.delay_path = workspace.store.setting("delay-path", float) or 0.0

    def start(self) -> None:
        for role, assignment in self.assignments.items():
            try:
                self._connect(role, _driver_for(role, assignment), assignment.port)
            except InputError as error:
                self.faults[role] = str(error)

    def stop(self) -> None:
        while self.instruments:
            self.instruments.popitem()[1].stop()

    def assign(
        self, assignments: Mapping[Role, Assignment], transducer: str = "", delay_path: float = 0.0
    ) -> None:
        """Save the choice and connect. A refusal names the role as its field."""
        if not 0 <= delay_path <= 1e-3:
            raise InputError("A delay path takes between 0 and 1000 µs.", "delay")
        drivers = {role: _driver_for(role, chosen) for role, chosen in assignments.items()}
        store = self._workspace.store
        with store.transaction():
            store.save_setting("instruments", dict(assignments))
            store.save_setting("transducer", clean(transducer))
            store.save_setting("delay-path", delay_path)
        self.stop()
        self.delay_path = delay_path
        self.assignments, self.transducer, self.faults = dict(assignments), clean(transducer), {}
        for role, driver in drivers.items():
            self._connect(role, driver, assignments[role].port)

    def problem(self, role: Role) -> str:
        instrument = self.instruments.get(role)
        return instrument.problem if instrument else self.faults.get(role, "")

    def fresh_value(self, role: Role) -> float | None:
        instrument = self.instruments.get(role)
        return instrument.fresh_value if instrument else None

    def source(self, instrument: Instrument) -> Source:
        simulated = instrument.driver.simulated or self._workspace.is_demo
        return Source.SIMULATED if simulated else Source.MEASURED

    def _connect(self, role: Role, driver: Driver, port: str) -> None:
        self.instruments[role] = Instrument(role, driver, port, self._receive)
        self.instruments[role].start()

    def _receive(self, instrument: Instrument, sample: Sample) -> None:
        listener = self.listener
        if isinstance(sample, Torque) and sample.final:
            self._store_pull(instrument, sample, listener.selected if listener else None)
        if listener is not None:
            listener.on_sample(instrument, sample)

    def _store_pull(
        self, instrument: Instrument, result: Torque, selected: tuple[str, int] | None
    ) -> None:
        group_id, bolt = selected or (None, None)
        with self._workspace.store.transaction():
            pull = Pull(
                self._workspace.stamp(group_id or _UNASSIGNED_PULLS),
                group_id,
                bolt,
                result.torque,
                result.angle,
                result.loosening,
                self.source(instrument),
                result.raw,
                instrument.driver.name,
            )
            self._workspace.store.evidence.add_pull(pull)


def _driver_for(role: Role, assignment: Assignment) -> Driver:
    try:
        driver = make_driver(assignment.driver)
    except InputError as error:
        raise InputError(str(error), role) from None
    if role not in driver.roles:
        raise InputError(f"{driver.name} is a {driver.roles[0]}, not a {role}.", role)
    if not assignment.port.strip():
        raise InputError("Give the port it is plugged into.", f"{role}_port")
    return driver

"""The real product as the simulated crew meets it: a setup, a table of readings and a verdict."""

import csv
from contextlib import suppress

import numpy as np

from boltwright.core.assessment.reading import assess_load
from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.methods.calibrating import fit, made_in_rig
from boltwright.core.methods.method import Circumstances
from boltwright.core.methods.torque_angle.angle_to_load import AngleCoefficients
from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.methods.torque_angle.elastic_origin import analyse
from boltwright.core.observation import Observation
from boltwright.core.records import JobSettings, Source, Stage
from boltwright.core.units.quantities import Quantity
from boltwright.jobs import planning, recording
from boltwright.jobs.calibration.calibrations import apply_calibration
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.setup.bolt_fields import read_bolt
from boltwright.jobs.setup.plan_form import read_plan
from boltwright.jobs.status import assess_group

UNITS = {
    "time of flight": "us",
    "shear time": "us",
    "elongation": "mm",
    "load": "kN",
    "clamp angle": "deg",
    "travel past snug": "um",
    "temperature": "C",
    "torque": "Nm",
    "angle": "deg",
}


def observed(cells):
    celsius = cells.get("temperature")
    if "load" in cells:
        return Observation(Quantity.LOAD, cells["load"] * 1e3, celsius)
    if "elongation" in cells:
        return Observation(Quantity.ELONGATION, cells["elongation"] / 1e3, celsius)
    long = cells["time of flight"] / 1e6
    if "shear time" in cells:
        return Observation(Quantity.TWO_WAVES, long, celsius, shear=cells["shear time"] / 1e6)
    return Observation(Quantity.ROUND_TRIP, long, celsius)


class Screen:
    def __init__(self, workspace, name):
        self._workspace, self._rows = workspace, []
        self._job = planning.create_job(workspace, JobSettings(name))

    def set_up(self, setup):
        self._setup = {"name": "Joint"} | {key: str(value) for key, value in setup.items()}
        self._group = planning.add_group(self._workspace, self._job, self._plan(self._setup))

    def revise(self, changes, reason):
        """Changes the setup, unless the product refuses that."""
        self._import()
        plan = self._plan(self._setup | changes, self._group.plan.bolt.calibrations)
        with suppress(InputError):
            self._group = planning.revise_group(self._workspace, self._group, plan, reason)
            self._setup |= changes

    def calibrate(self, procedure, points, added=None, other_clamp=None):
        """Calibrates in this joint, or in a group that has another clamp length."""
        plan = self._plan(self._setup | {"clamp": other_clamp}) if other_clamp else self._group.plan
        taken = [Point(str(name), known, observed(cells)) for name, known, cells in points]
        found = fit(Procedure(procedure), plan, taken).calibration
        if added is not None:
            found = made_in_rig(
                found, plan.bolt, added / 1e3, "" if other_clamp else self._group.id
            )
        self._group = apply_calibration(self._workspace, self._group, found)

    def shows(self, cells, reference, pressure):
        stage = Circumstances(Stage.PRESSURE if pressure else Stage.TIGHTEN)
        unloaded = reference and observed(reference)
        found = assess_load(self._group.plan, observed(cells), unloaded, stage).estimate
        return found and found.load

    def save(self, cells):
        self._rows.append(cells)

    def save_audit_curve(self, bolt, angles, torques):
        self._import()
        prevailing = AngleCoefficients.of(self._group.plan).prevailing_torque or 0.0
        with suppress(UnusableReadingError):
            found = analyse(
                TorqueCurve(np.array(angles), np.array(torques)), True, None, prevailing
            )
            seen = Observation(Quantity.CLAMP_ANGLE, found.clamp_angle, curve=found.facts)
            capture = recording.Capture(seen, Source.SIMULATED, torque=found.facts.peak_torque)
            recording.record(self._workspace, self._group.id, bolt, Stage.AUDIT, capture)

    def joint(self):
        self._import()
        return assess_group(self._workspace, self._group)

    def _import(self):
        rows, self._rows = self._rows, []
        if not rows:
            return
        keys = list(dict.fromkeys(key for row in rows for key in row))
        path = self._workspace.path.with_suffix(".csv")
        with path.open("w", newline="", encoding="utf-8") as file:
            table = csv.writer(file)
            table.writerow(f"{key} ({UNITS[key]})" if key in UNITS else key for key in keys)
            table.writerows([row.get(key, "") for key in keys] for row in rows)
        import_readings(self._workspace, self._job, path)

    @staticmethod
    def _plan(setup, calibrations=()):
        fields = Fields(setup, None)
        plan = read_plan(fields, read_bolt(fields, calibrations))
        fields.raise_first_error()
        return plan

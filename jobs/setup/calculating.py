"""Figures worked out from text alone, with nothing stored."""

from collections.abc import Mapping

from boltwright.core.assessment import findings
from boltwright.core.bolt.geometry import Joint
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.records import Observation
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure
from boltwright.core.units.quantities import Quantity, checked_temperature
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.setup.plan_form import read_joint


def described_joint(fields: Fields) -> Joint:
    joint = read_joint(fields)
    fields.raise_first_error()
    assert joint is not None
    return joint


def ultrasonic_load(options: Mapping[str, str | None]) -> tuple[Joint, Estimate, list[str]]:
    """With its warnings."""
    fields = Fields(options, None)
    joint = described_joint(fields)
    reference = _observation(fields, "ref_tof", "ref_temp")
    seen = _observation(fields, "tof", "temp")
    time_to_load.check_believable(joint, reference)
    estimate = time_to_load.estimate_load(joint, seen, reference)
    found = [*findings.about_load(joint, estimate, seen, reference), *findings.about_joint(joint)]
    return joint, estimate, [note.text for note in found]


def _observation(fields: Fields, time_key: str, temperature_key: str) -> Observation:
    time = fields.quantity(time_key, Measure.TIME, required=True)
    temperature = fields.read(
        temperature_key, lambda text: checked_temperature(fields.parse(text, Measure.TEMPERATURE))
    )
    fields.raise_first_error()
    assert time is not None
    return Observation(Quantity.ROUND_TRIP, time, temperature)

"""Figures worked out from text alone, with nothing stored."""

from collections.abc import Mapping

from boltwright.core.assessment import findings
from boltwright.core.assessment.rounding import with_rounding
from boltwright.core.bolt.geometry import Bolt
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.methods.ultrasonic.findings import about_gauge_reading
from boltwright.core.methods.ultrasonic.method import ULTRASONIC
from boltwright.core.observation import Observation
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure
from boltwright.core.units.quantities import Quantity
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.setup.bolt_fields import read_bolt


def described_bolt(fields: Fields) -> Bolt:
    bolt = read_bolt(fields)
    fields.raise_first_error()
    assert bolt is not None
    return bolt


def ultrasonic_load(options: Mapping[str, str | None]) -> tuple[Bolt, Estimate, list[str]]:
    """Returns the bolt that the options describe, its load, and any warnings."""
    fields = Fields(options, None)
    bolt = described_bolt(fields)
    reference = _observation(fields, "ref_tof", "ref_temp")
    seen = _observation(fields, "tof", "temp")
    time_to_load.check_believable(bolt, reference)
    estimate = time_to_load.estimate_load(bolt, seen, reference)
    written = [(options[key] or "").encode() for key in ("ref_tof", "tof")]
    per_unit = time_to_load.load_per_unit(seen.quantity, bolt)
    estimate = with_rounding(estimate, [seen, reference], written, per_unit)
    found = [
        *findings.about_stress(bolt, estimate),
        *about_gauge_reading(bolt, estimate, seen, reference),
        *findings.about_bolt(bolt, ULTRASONIC),
    ]
    return bolt, estimate, [note.text for note in found]


def _observation(fields: Fields, time_key: str, temperature_key: str) -> Observation:
    time = fields.quantity(time_key, Measure.TIME, required=True)
    temperature = fields.read(temperature_key, fields.parse_temperature)
    fields.raise_first_error()
    assert time is not None
    return Observation(Quantity.ROUND_TRIP, time, temperature)

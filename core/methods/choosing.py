"""Which method suits a bolt."""

from typing import NamedTuple

from boltwright.core.methods.displacement.method import DISPLACEMENT
from boltwright.core.methods.method import Method
from boltwright.core.methods.torque_angle.method import TORQUE_ANGLE
from boltwright.core.methods.two_wave.method import TWO_WAVE
from boltwright.core.methods.ultrasonic.method import ULTRASONIC


class Recommendation(NamedTuple):
    method: Method
    why: str


def recommend(tight: bool, flat_ends: bool, grip_in_diameters: float) -> Recommendation:
    """Returns the method that suits bolts that are `tight` already, or are still loose."""
    if flat_ends and grip_in_diameters >= 2:
        if tight:
            return Recommendation(
                TWO_WAVE,
                "It needs no reference, but its coefficients must be measured on loose bolts "
                "of the lot. If a bolt may be loosened, plain ultrasound is surer.",
            )
        return Recommendation(ULTRASONIC, "It is the surest, and the bolts can be audited later.")
    why = "The grip is too short for ultrasound." if flat_ends else "Ultrasound needs flat ends."
    if tight:
        why += " Turning the nut 5 to 10° gives the load to about ±55 %."
    else:
        why += " Once calibrated, the bolt end's travel gives about ±6 %."
    return Recommendation(TORQUE_ANGLE if tight else DISPLACEMENT, why)

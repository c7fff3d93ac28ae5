"""β, and from it the stress factor, from two specimens that differ only in their shanks."""

import math
from dataclasses import dataclass, replace

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bolt.materials import check_constants
from boltwright.core.bolt.models import StretchedSpecimen, beta_from_specimens
from boltwright.core.calibration.fitting import LOAD_CELL, lot_spread
from boltwright.core.calibration.saved import Calibration, Procedure, Specimen
from boltwright.core.errors import InputError
from boltwright.core.methods.coefficients import Coefficients, within
from boltwright.core.units.quantities import Quantity

# These standard uncertainties are assumed: of a length in metres, and of a relative change in time.
_SHANK_LENGTH = 0.5e-3
_CHANGE = 3e-5

SpecimenPair = tuple[StretchedSpecimen, StretchedSpecimen]


@dataclass(frozen=True)
class Betas(Coefficients):
    """Each β is the relative change of a wave's time for each pascal."""

    beta_long: float | None = within(1e-12, 1e-10, "steel has about 2e-5 /MPa")
    beta_shear: float | None = within(-2e-11, 5e-11, "steel has about 5e-6 /MPa")

    def check(self) -> None:
        super().check()
        long, shear = self.beta_long, self.beta_shear
        if long and shear is not None and shear > 0.8 * long:
            raise InputError("The shear β must be well below the longitudinal one.", "beta_shear")


def two_specimens(
    bolt: Bolt, long: SpecimenPair, shear: SpecimenPair | None, stress: float
) -> Calibration:
    """Returns the stress factor as a calibration, with β of each wave that was timed.

    SF = 1 / (β·E), with the longitudinal `beta_from_specimens` in 1/Pa and the modulus E in Pa.
    Both specimens carry the shank `stress`, below yield, and their shanks differ by a tenth of the
    length or more. The uncertainty is this project's assumption. The source of β and of the example
    is Deputat and Kuśmider, IPPT PAN report 43/1979.

    >>> from boltwright.core.bolt import geometry, materials, threads
    >>> steel, m16 = materials.table_material("8.8"), threads.parse_thread("M16")
    >>> stud = Bolt(steel, m16, geometry.JointType.STUD, clamp=0.149, length=0.180)
    >>> long = StretchedSpecimen(0.180, 0.145, 0.00905), StretchedSpecimen(0.180, 0.077, 0.00520)
    >>> round(two_specimens(stud, long, None, stress=439.1e6).value, 3)  # 1 / (2.321e-11 · 205e9)
    0.21
    """
    first, second = long
    apart = abs(first.shank - second.shank)
    if not all(0 < one.shank < one.length for one in long) or apart < 0.1 * first.length:
        raise InputError("The shanks must differ by a tenth of the length or more.", "shank_2")
    if stress <= 0 or (beta := beta_from_specimens(*long, stress)) <= 0:
        raise InputError("The longer shank must show the greater change.", "long_2")
    extras = {"beta_long": beta}
    if shear is not None:
        extras["beta_shear"] = beta_from_specimens(*shear, stress)
    Betas(**extras).check()
    modulus = bolt.constants.modulus
    factor = 1 / (beta * modulus)
    check_constants({"stress_factor": factor})
    by_time = math.hypot(first.length, second.length) * _CHANGE / (beta * stress * apart)
    # Two bolts say little about their lot.
    share = math.hypot(lot_spread([1.0]), LOAD_CELL, by_time, math.sqrt(2) * _SHANK_LENGTH / apart)
    specimen = Specimen(bolt.material.name, bolt.thread.name, bolt.shape, Quantity.ROUND_TRIP)
    constants = {"stress_factor": factor, "modulus": modulus}
    found = Calibration(
        Procedure.TWO_SPECIMENS, specimen, factor, factor * share, bolts=2, points=2
    )
    return replace(found, constants=constants, extras=extras)

"""Which probe suits a bolt.

The side wall of a slender bolt guides a wave that is too long for it. The back-wall echo then
fades into later ones, which overstate the load. The limits are this project's own, from bolts
that were computed from the wave equation; docs/echoes.md gives them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bounds import are_positive
from boltwright.core.methods.coefficients import Coefficients, within
from boltwright.core.plans.plan import Plan
from boltwright.core.results.result import Finding

# The sizes in which probes are commonly sold.
_FREQUENCIES = 2.25e6, 5e6, 7.5e6, 10e6
_DIAMETERS = 3.2e-3, 6.35e-3, 12.7e-3, 19e-3, 25.4e-3
# A probe's case is wider than its face, and must sit on the flat of the bolt's end.
_WIDEST_FACE = 0.65
# A trailing echo has crossed the bolt once as a shear wave, which adds this many diameters.
_TRAILING_PATH = 0.77


class Slenderness(NamedTuple):
    """Holds a bolt's width in wavelengths, d/λ, and how far its wave spreads, L·λ/d²."""

    width: float
    spread: float


_CLEAN = Slenderness(width=9.0, spread=0.8)
_GUIDED = Slenderness(width=7.0, spread=1.5)


@dataclass(frozen=True)
class ProbeChoice(Coefficients):
    # The probe's frequency in Hz. It changes no load.
    probe: float | None = within(4e5, 2.5e7, "a probe for bolts has 1 to 10 MHz")

    def is_workable(self) -> bool:
        return are_positive(self.probe)


class SuggestedProbe(NamedTuple):
    frequency: float
    diameter: float


def suggested_probe(bolt: Bolt) -> SuggestedProbe:
    """Returns the lowest usual frequency that gives a clean echo, and the widest face that fits.

    A low frequency is absorbed least, and forgives a rough end most.
    """
    clean = (one for one in _FREQUENCIES if _is_within(bolt, one, _CLEAN))
    fitting = [one for one in _DIAMETERS if one <= _WIDEST_FACE * bolt.thread.diameter]
    return SuggestedProbe(next(clean, _FREQUENCIES[-1]), max(fitting, default=_DIAMETERS[0]))


def about_probe(plan: Plan, load: float = 0.0) -> Iterator[Finding]:
    """Yields a finding if the bolt guides the wave of the probe in its setup.

    A gauge that times a trailing echo overstates `load` by that echo's longer path.
    """
    bolt, frequency = plan.bolt, ProbeChoice.of(plan).probe
    if frequency is None or _is_within(bolt, frequency, _GUIDED):
        return
    better = suggested_probe(bolt).frequency
    remedy = "Check the result against a load cell."
    if _is_within(bolt, better, _GUIDED):
        remedy = f"Use a probe of {better / 1e6:g} MHz."
    yield Finding(
        "guided-probe",
        f"This bolt is too slender for a probe of {frequency / 1e6:g} MHz. It guides the wave, so "
        f"a gauge may time the wrong echo. {remedy}",
        shift=abs(load) * _TRAILING_PATH * bolt.thread.diameter / bolt.effective_length,
        cause=f"{frequency:.0f} Hz {bolt.thread.name} {bolt.length:.4f}",
        of_joint=True,
    )


def _is_within(bolt: Bolt, frequency: float, limit: Slenderness) -> bool:
    wavelength, diameter = bolt.constants.velocity / frequency, bolt.thread.diameter
    spread = bolt.length * wavelength / diameter**2
    return diameter / wavelength >= limit.width and spread <= limit.spread

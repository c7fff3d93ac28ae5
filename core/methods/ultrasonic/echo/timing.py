"""A bolt's round trip from one A-scan, and its change between two."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boltwright.core.methods.ultrasonic.echo import gating, pairing
from boltwright.core.methods.ultrasonic.echo.gating import DETECTABLE, Echo, Gate
from boltwright.core.methods.ultrasonic.echo.matching import Match, Response, Template, wrapped
from boltwright.core.methods.ultrasonic.echo.pairing import ABOVE_CLUTTER
from boltwright.core.methods.ultrasonic.echo.signals import noise_power
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, EchoFault, Trace
from boltwright.core.series import Floats

# Log of the odds by which the chosen cycle must beat its neighbour: a million to one.
_CYCLE_ODDS = 14.0
# However small the noise, envelope and phase must agree to within this, in radians.
_WORST_DISAGREEMENT = 0.3 * math.tau
_LEAST_LIKENESS = 0.75
# Above this signal-to-noise ratio, a misfit cannot be put down to noise.
_CLEAR = 1000.0
# 100 °C and a load past any yield stay within these shares of the round trip.
_CHANGE = (-0.015, 0.03)
_COUPLANT_CHANGE = 0.3e-6
# The standard deviation of the couplant's change between two placings.
_COUPLANT_SCATTER = 21e-9
# The time between two echoes may differ from the length's by its tolerance, and a little more.
_LENGTH_MISFIT = 1.5 * gating.LENGTH_TOLERANCE
# Another placing of the echo pattern that fits this nearly as well makes it ambiguous.
_RIVAL = 0.85
# By the clutter's power over the noise's: the least resemblance of two scans of one bolt.
_LEAST_RESEMBLANCE = {16.0: 0.8, 4.0: 0.55}


@dataclass(frozen=True, slots=True)
class Timing:
    """A timing is a time in seconds, with its standard uncertainty from noise and misfit."""

    time: float
    uncertainty: float
    echoes: int
    # Crest power over noise power, of the weakest echo used, after filtering.
    snr: float
    # How like the reference's the clutter and trailing echoes are; None if lost in noise.
    resemblance: float | None = None
    looks_foreign: bool = False
    # How much later the first echo comes than in the reference.
    first_shift: float = 0.0

    @property
    def decibels(self) -> float:
        """Returns the signal-to-noise ratio in dB, which is 10·log₁₀ of the ratio of powers.

        >>> Timing(80e-6, 1e-9, echoes=2, snr=1000).decibels
        30.0
        """
        return 10 * math.log10(self.snr)


class _Pattern(NamedTuple):
    """Holds the reference's response for `reach` points on either side of its echo.

    `marks` are the points whose clutter tells this bolt from others, or None if it is too faint.
    """

    reach: int
    power: Floats
    marks: NDArray[np.intp] | None


class _Placing(NamedTuple):
    peak: int
    ambiguous: bool


class _Resemblance(NamedTuple):
    correlation: float | None = None
    foreign: bool = False


class Scan:
    """A scan is a trace with its back-wall echoes found. Later traces are timed against it.

    The method is this project's own, and docs/echoes.md describes it. It works for probes of 1 to
    10 MHz and rates from 25 MS/s. Where it cannot be sure of a time, it raises EchoError. The
    example has two echoes of a 5 MHz pulse, sampled at 100 MS/s.

    >>> def trace(trip):
    ...     t = np.arange(6000) * 1e-8 - [[trip], [2 * trip]]
    ...     echoes = np.exp(-((t / 0.3e-6) ** 2)) * np.cos(math.tau * 5e6 * t)
    ...     noise = np.random.default_rng(1).normal(0, 1e-3, 6000)
    ...     return Trace(echoes[0] + echoes[1] / 2 + noise, step=1e-8)
    >>> scan = Scan(trace(20e-6), Gate(round_trip=21e-6))
    >>> round(scan.round_trip().time * 1e6, 3), round(scan.change(trace(20.123e-6)).time * 1e9)
    (20.0, 123)
    """

    def __init__(self, trace: Trace, gate: Gate) -> None:
        self.trace = trace
        self.gate = gate
        found = gating.find_first_echo(trace, gate)
        strong, self.band, envelope = found
        trip = strong.crest - gate.delay
        # A delay path warms and cools too.
        self._slack = min(_COUPLANT_CHANGE + self.band.period + 0.01 * gate.delay, 0.3 * trip)
        self._pair = pairing.timing_pair(trace, gate, found, self._slack)
        self.first, self.second = self._pair.first, self._pair.second
        self._clutter = {
            echo: gating.clutter(envelope, echo.crest, gate, self.band)
            for echo in filter(None, (self.first, self.second))
        }
        self._first = self._template(self.first, _CHANGE[1] * trip + self._slack)

    def round_trip(self) -> Timing:
        """Returns the time between the two echoes, or up to the first if there is no second.

        It is good to a fraction of a cycle where two echoes are alike, and otherwise to a cycle or
        two. That does for a reference, whose own echoes are what later traces are compared with.
        """
        if self._pair.guided:
            raise gating.cluttered(self.band)
        timing = self._round_trip()
        share = timing.time / self.gate.round_trip
        if self.second is not None and abs(share - 1) > _LENGTH_MISFIT:
            raise EchoError(
                EchoFault.NO_ECHO,
                f"No echo where the length says: the echoes repeat at {share:.0%} of that length. "
                "Check the length and any delay path.",
            )
        return timing

    def _round_trip(self) -> Timing:
        first, second = self.first, self.second
        if second is None:
            if not self._is_clear:
                raise self._unclear()
            return Timing(first.crest - self.gate.delay, 2 * self.band.period, 1, self._first.snr)
        response = self._first.respond(self.trace, second.crest)
        match = self._first.match(response, response.highest(second.early, second.late), self.trace)
        if match.likeness >= _LEAST_LIKENESS and _is_settled(match.phase, match.envelope_variance):
            time = match.shift - match.phase / match.rate
            variance = match.phase_variance + _unexplained(match.phase, match.envelope_variance)
            return Timing(time, math.sqrt(variance) / match.rate, 2, match.own_snr)
        if self._first.snr * self._first.clutter < _CLEAR / 5:
            raise self._unclear()
        return Timing(second.early - first.early, self.band.period, 2, self._second.snr)

    def change(self, trace: Trace) -> Timing:
        """Returns how much longer the round trip is in `trace` than in this scan."""
        if abs(trace.step / self.trace.step - 1) > 1e-5:
            trace = trace.resampled(self.trace.step)
        response = self._first.respond(trace, self.first.crest)
        index, ambiguous = self._place_pattern(response)
        first = self._first.match(response, index, trace)
        if not self._is_found(trace, self._first, first):
            raise EchoError(
                EchoFault.NO_ECHO,
                "No echo where the reference has one, or one too weak to tell from the noise. "
                "Check that it is the right bolt; add couplant, and raise the gain.",
            )
        self._check(trace, self.first, first)
        if ambiguous:
            raise EchoError(
                EchoFault.AMBIGUOUS,
                "The back-wall echo is ambiguous: a trailing echo fits as well. Move the "
                "transducer to where it was for the reference.",
            )
        resemblance, foreign = self._resemblance(response, index)
        second = self._match_second(trace, first)
        if second is None:
            self._check_alone(trace, first)
            # By the envelope: with one echo, a change of phase cannot be told from one of time.
            time, variance = first.shift, first.shift_variance
        elif self._is_sure(first, second):
            time, variance = _between(first, second)
        else:
            raise self._ambiguous(trace, first, second)
        used = [first] if second is None else [first, second]
        snr = min(match.own_snr for match in used)
        return Timing(time, math.sqrt(variance), len(used), snr, resemblance, foreign, first.shift)

    @property
    def _is_clear(self) -> bool:
        """Returns whether this scan's first echo is far above its noise, whatever the clutter."""
        return self._first.snr * self._first.clutter >= _CLEAR

    def _unclear(self) -> EchoError:
        is_cluttered = gating.is_full_of_echoes(self.trace, self.gate, self.band)
        return gating.cluttered(self.band) if is_cluttered else _weak()

    def _template(self, echo: Echo, leeway: float) -> Template:
        trip = self.gate.round_trip
        return Template(self.trace, echo, self.band, trip, leeway, self._clutter[echo])

    @cached_property
    def _second(self) -> Template:
        assert self.second is not None
        return self._template(self.second, self._slack)

    @cached_property
    def _pattern(self) -> _Pattern:
        own, at = self._first.own, self._first.own_index
        reach = min(round(self._first.surroundings / own.step), at - 1, len(own.power) - at - 2)
        power = own.power[at - reach : at + reach + 1]
        apart = np.abs(np.arange(-reach, reach + 1)) * own.step
        (outer,) = np.nonzero(apart > self.first.late - self.first.early)
        # Clutter must stand well above the noise, or noise would pass for a difference.
        quiet = noise_power(own.power) if len(outer) > 16 else math.inf
        marked = len(outer) > 16 and power[outer].mean() > max(4 * quiet, 1e-4 * power[reach])
        return _Pattern(reach, power, outer if marked else None)

    def _place_pattern(self, response: Response) -> _Placing:
        """Finds the echo together with its trailing echoes, since each alone looks the same."""
        reach, pattern, _ = self._pattern
        crest = self.first.crest
        trip = crest - self.gate.delay
        first = max(response.index(crest + _CHANGE[0] * trip - self._slack), reach)
        last = response.index(crest + _CHANGE[1] * trip + self._slack)
        last = max(min(last, len(response.power) - reach - 1), first)
        fit = np.correlate(response.power[first - reach : last + reach + 1], pattern)
        best = int(fit.argmax())
        peaks = (fit[1:-1] > _RIVAL * fit[best]) & (fit[1:-1] > fit[:-2]) & (fit[1:-1] >= fit[2:])
        near = response.time(first + best)
        index = response.highest(near - self.band.period, near + self.band.period)
        return _Placing(index, ambiguous=np.flatnonzero(peaks).size > 1)

    def _resemblance(self, response: Response, index: int) -> _Resemblance:
        """Returns how alike the surroundings are, and whether that is too little for one bolt."""
        reach, pattern, outer = self._pattern
        around = response.power[max(index - reach, 0) : index + reach + 1]
        if outer is None or len(around) != len(pattern):
            return _Resemblance()
        expected = float(pattern[outer].mean() * around[reach] / pattern[reach])
        clarity = expected / max(noise_power(response.power), 1e-300)
        least = next((r for level, r in _LEAST_RESEMBLANCE.items() if clarity >= level), None)
        if least is None:
            return _Resemblance()
        # The root evens the clutter up with the trailing echoes, which all bolts of a size share.
        own, seen = pattern[outer] ** 0.25, around[outer] ** 0.25
        own -= own.sum() / len(own)
        seen -= seen.sum() / len(seen)
        alike = float(own @ seen) / math.sqrt(float(own @ own) * float(seen @ seen) or math.inf)
        return _Resemblance(alike, foreign=alike < least)

    def _match_second(self, trace: Trace, first: Match) -> Match | None:
        if self.second is None or self.second.late + 2 * first.shift > trace.end:
            return None
        due = self.second.crest + 2 * first.shift
        response = self._second.respond(trace, due)
        index = response.highest(due - self._slack, due + self._slack)
        second = self._second.match(response, index, trace)
        if not self._is_found(trace, self._second, second):
            return None
        is_sure = second.likeness >= _LEAST_LIKENESS and self._is_sure(first, second)
        if self._is_buried and not is_sure:
            # The clutter under a faint echo changes with the load. The first echo is still good.
            return None
        self._check(trace, self.second, second)
        return second

    def _is_found(self, trace: Trace, template: Template, match: Match) -> bool:
        """Returns whether a match is an echo: far above the floor, or above a floor of clutter."""
        if match.own_snr >= DETECTABLE:
            return True
        repeats = template.clutter > 1 and match.snr > ABOVE_CLUTTER
        return repeats and not self._is_weak(trace, template.echo, match, 2 * DETECTABLE)

    @property
    def _is_buried(self) -> bool:
        """Returns whether the second echo stands only a little above the clutter."""
        return self._second.snr < 2 * DETECTABLE and self._second.clutter > 1

    def _is_sure(self, first: Match, second: Match) -> bool:
        """Returns whether the two echoes leave no doubt about the cycle."""
        disagreement = wrapped(second.phase - first.phase)
        odds = _odds(disagreement, first.envelope_variance + second.envelope_variance)
        if self._is_buried:
            # The first echo's own shift speaks too, as it is off only by the couplant.
            time, variance = _between(first, second)
            variance += first.shift_variance + _COUPLANT_SCATTER**2
            odds += _odds((time - first.shift) * first.rate, variance * first.rate**2)
        return odds > _CYCLE_ODDS and abs(disagreement) < _WORST_DISAGREEMENT

    def _check(self, trace: Trace, echo: Echo, match: Match) -> None:
        if trace.is_clipped(echo.early + match.shift, echo.late + match.shift, self.band.period):
            raise gating.clipped()
        if match.likeness < _LEAST_LIKENESS:
            raise _weak() if self._is_weak(trace, echo, match, _CLEAR / 10) else _misshapen()

    def _check_alone(self, trace: Trace, first: Match) -> None:
        """Raises EchoError unless the first echo can be timed with no second one."""
        if not self._is_clear or self._is_weak(trace, self.first, first, _CLEAR):
            raise _weak()
        if self._pair.trails:
            raise EchoError(
                EchoFault.NO_ECHO,
                "The second echo is missing, and this bolt cannot be timed without it. Record for "
                "as long as for the reference, and seat the transducer as it was then.",
            )
        if first.shift_variance > (self.band.period / 16) ** 2:
            raise _misshapen()

    def _ambiguous(self, trace: Trace, first: Match, second: Match) -> EchoError:
        matches = zip(filter(None, (self.first, self.second)), (first, second), strict=True)
        if any(self._is_weak(trace, echo, match, _CLEAR / 10) for echo, match in matches):
            return _weak()
        return EchoError(
            EchoFault.AMBIGUOUS,
            "The cycle is ambiguous: the echo's envelope and phase disagree. Seat the transducer "
            "as it was for the reference, with fresh couplant, and read again.",
        )

    def _is_weak(self, trace: Trace, echo: Echo, match: Match, least: float) -> bool:
        """Returns whether it is noise, and not clutter, that keeps an echo below `least`."""
        if match.own_snr >= least:
            return False
        envelope = gating.envelope_of(trace, self.band, self.gate.delay + 3 * self.gate.round_trip)
        return match.own_snr * gating.clutter(envelope, echo.crest, self.gate, self.band) < least


def _between(first: Match, second: Match) -> tuple[float, float]:
    """Returns the second echo's shift less the first's in seconds, and its variance.

    Couplant and cable delay both echoes alike and turn their phase alike, so both cancel. The
    envelopes choose the cycle, and the phases give the time within it.
    """
    disagreement = wrapped(second.phase - first.phase)
    expected = first.envelope_variance + second.envelope_variance
    # The common phase lies between the two echoes', nearer that of the surer one.
    share = first.envelope_variance / expected
    first_shift = first.shift + share * disagreement / first.rate
    second_shift = second.shift - (1 - share) * disagreement / second.rate
    variance = (
        sum(match.phase_variance / match.rate**2 for match in (first, second))
        + (1 / second.rate - 1 / first.rate) ** 2 * share * second.envelope_variance
        + _unexplained(disagreement, expected) / second.rate**2
    )
    return second_shift - first_shift, variance


def _is_settled(disagreement: float, variance: float) -> bool:
    """Returns whether envelope and phase agree well enough, in radians, to be sure of the cycle."""
    return _odds(disagreement, variance) > _CYCLE_ODDS and abs(disagreement) < _WORST_DISAGREEMENT


def _odds(off: float, variance: float) -> float:
    """Returns the log of the odds for a cycle that is `off` radians from a clue, over the next."""
    return ((math.tau - abs(off)) ** 2 - off**2) / (2 * variance)


def _unexplained(disagreement: float, variance: float) -> float:
    """Returns the variance to add for a change of phase that noise cannot account for."""
    return max(disagreement**2 - 9 * variance, 0.0)


def _weak() -> EchoError:
    return EchoError(
        EchoFault.WEAK,
        "The echo is too weak to be sure of its cycle. Clean the bolt's end, add couplant, "
        "and raise the gain.",
    )


def _misshapen() -> EchoError:
    return EchoError(
        EchoFault.MISSHAPEN,
        "The echo's shape differs from the reference's. Check that it is the right bolt and "
        "transducer, and seat it flat where it was for the reference.",
    )

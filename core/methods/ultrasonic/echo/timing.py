"""A bolt's round trip from one A-scan, and its change between two."""

import math
from dataclasses import dataclass
from functools import cached_property

from boltwright.core.methods.ultrasonic.echo import cycles, gating, pairing, refusals
from boltwright.core.methods.ultrasonic.echo.gating import DETECTABLE, Echo, Gate
from boltwright.core.methods.ultrasonic.echo.matching import Match, Template
from boltwright.core.methods.ultrasonic.echo.pairing import ABOVE_CLUTTER
from boltwright.core.methods.ultrasonic.echo.pattern import EchoPattern
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, EchoFault, Trace

_LEAST_LIKENESS = 0.75
# Above this signal-to-noise ratio, a misfit cannot be put down to noise.
_CLEAR = 1000.0
# 100 °C and a load past any yield stay within these shares of the round trip.
_CHANGE = (-0.015, 0.03)
_COUPLANT_CHANGE = 0.3e-6
# The time between two echoes may differ from the length's by its tolerance, and a little more.
_LENGTH_MISFIT = 1.5 * gating.LENGTH_TOLERANCE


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


class Scan:
    """A scan is a trace with its back-wall echoes found. Later traces are timed against it.

    The method is this project's own, and docs/echoes.md describes it. It works for probes of 1 to
    10 MHz and rates from 25 MS/s. Where it cannot be sure of a time, it raises EchoError. The
    example has two echoes of a 5 MHz pulse, sampled at 100 MS/s.

    >>> import numpy as np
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
        self._found = found = gating.find_first_echo(trace, gate)
        strong, self.band, _ = found
        self._trip = trip = strong.crest - gate.delay
        # A delay path warms and cools too.
        self._slack = min(_COUPLANT_CHANGE + self.band.period + 0.01 * gate.delay, 0.3 * trip)
        self._pair = pairing.timing_pair(trace, gate, found, self._slack)
        self.first, self.second = self._pair.first, self._pair.second
        self._first = self._template(self.first, _CHANGE[1] * trip + self._slack)

    def round_trip(self) -> Timing:
        """Returns the time between the two echoes, or up to the first if there is no second.

        It is good to a fraction of a cycle where two echoes are alike, and otherwise to a cycle or
        two. That does for a reference, whose own echoes are what later traces are compared with.
        """
        if self._pair.guided:
            raise refusals.cluttered(self.band.centre)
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
            if self._first.clarity < _CLEAR:
                raise self._unclear()
            return Timing(
                first.crest - self.gate.delay, 2 * self.band.period, 1, self._first.clarity
            )
        response = self._first.respond(self.trace, second.crest)
        match = self._first.match(response, response.highest(second.early, second.late), self.trace)
        # The side wall and thick clutter turn the phase of each echo in a way of its own.
        is_plain = not self._pair.trails and not self._is_buried
        if (
            is_plain
            and match.likeness >= _LEAST_LIKENESS
            and cycles.is_settled(match.phase, match.envelope_variance)
        ):
            time = match.shift - match.phase / match.rate
            variance = match.phase_variance + cycles.unexplained(
                match.phase, match.envelope_variance
            )
            return Timing(time, math.sqrt(variance) / match.rate, 2, match.clarity)
        if self._first.clarity < _CLEAR / 5:
            raise self._unclear()
        return Timing(second.early - first.early, self.band.period, 2, self._second.clarity)

    def change(self, trace: Trace) -> Timing:
        """Returns how much longer the round trip is in `trace` than in this scan."""
        if abs(trace.step / self.trace.step - 1) > 1e-5:
            trace = trace.resampled(self.trace.step)
        response = self._first.respond(trace, self.first.crest)
        early, late = (self.first.crest + share * self._trip for share in _CHANGE)
        index, ambiguous = self._pattern.place(response, early - self._slack, late + self._slack)
        first = self._first.match(response, index, trace)
        if not _is_found(first):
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
        resemblance, foreign = self._pattern.resemblance(response, index)
        second = self._match_second(trace, first)
        if second is None:
            self._check_alone(first)
            # By the envelope: with one echo, a change of phase cannot be told from one of time.
            time, variance = first.shift, first.shift_variance
        elif self._is_sure(first, second):
            time, variance = cycles.between(first, second)
        elif min(first.clarity, second.clarity) < _CLEAR / 10:
            raise refusals.weak()
        else:
            raise EchoError(
                EchoFault.AMBIGUOUS,
                "The cycle is ambiguous: the echo's envelope and phase disagree. Seat the "
                "transducer as it was for the reference, with fresh couplant, and read again.",
            )
        used = [first] if second is None else [first, second]
        snr = min(match.clarity for match in used)
        return Timing(time, math.sqrt(variance), len(used), snr, resemblance, foreign, first.shift)

    def _unclear(self) -> EchoError:
        if not gating.is_full_of_echoes(self.trace, self.gate, self.band):
            return refusals.weak()
        is_late = self.trace.start > self.gate.delay + 0.3 * self._trip
        return refusals.starts_late() if is_late else refusals.cluttered(self.band.centre)

    def _template(self, echo: Echo, leeway: float) -> Template:
        return Template(self.trace, echo, self._found, self.gate, leeway)

    @cached_property
    def _second(self) -> Template:
        assert self.second is not None
        return self._template(self.second, self._slack)

    @cached_property
    def _pattern(self) -> EchoPattern:
        return EchoPattern(self._first)

    def _match_second(self, trace: Trace, first: Match) -> Match | None:
        if self.second is None or self.second.late + 2 * first.shift > trace.end:
            return None
        due = self.second.crest + 2 * first.shift
        response = self._second.respond(trace, due)
        index = response.highest(due - self._slack, due + self._slack)
        second = self._second.match(response, index, trace)
        if not _is_found(second):
            return None
        if self._is_buried and not (
            second.likeness >= _LEAST_LIKENESS and self._is_sure(first, second)
        ):
            # The clutter under a faint echo changes with the load. The first echo is still good.
            return None
        self._check(trace, self.second, second)
        return second

    @property
    def _is_buried(self) -> bool:
        """Returns whether the second echo stands only a little above the clutter."""
        return self._second.snr < 2 * DETECTABLE and self._second.clutter > 1

    def _is_sure(self, first: Match, second: Match) -> bool:
        return cycles.is_sure(first, second, by_couplant=self._is_buried)

    def _check(self, trace: Trace, echo: Echo, match: Match) -> None:
        if trace.is_clipped(echo.early + match.shift, echo.late + match.shift, self.band.period):
            raise refusals.clipped(trace)
        if match.likeness < _LEAST_LIKENESS:
            raise refusals.weak() if match.clarity < _CLEAR / 10 else refusals.misshapen()

    def _check_alone(self, first: Match) -> None:
        """Raises EchoError unless the first echo can be timed with no second one."""
        if min(self._first.clarity, first.clarity) < _CLEAR:
            raise refusals.weak()
        if self._pair.trails:
            raise EchoError(
                EchoFault.NO_ECHO,
                "The second echo is missing, and this bolt cannot be timed without it. Record for "
                "as long as for the reference, and seat the transducer as it was then.",
            )
        if first.shift_variance > (self.band.period / 16) ** 2:
            raise refusals.misshapen()


def _is_found(match: Match) -> bool:
    """Returns whether a match is an echo: far above the floor, or above a floor of clutter."""
    above_clutter = match.snr > ABOVE_CLUTTER and match.clarity > 2 * DETECTABLE
    return match.own_snr >= DETECTABLE or above_clutter

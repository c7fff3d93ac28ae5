"""Telling a hand that moves the indicator from a wrench that turns the nut."""

from boltwright.jobs.methods.displacement.travel_trace import STEADY_TRAVEL, Scale

# In shares of the target. No nut gains this much in one step, or this much in a second.
_SURELY_MOVED, _FASTEST_TURN = 2.0, 3.0
_SHORTEST_STEP_SECONDS = 0.1
# After this much travel at a nut's pace, the indicator has been put down for good.
_TURNED = 0.1
# A resistance that falls to this share of its value, this soon after a step, followed the nut.
_FALLEN, _SOON_SECONDS = 0.8, 1.0


class Handling:
    """Tells whether a step of travel came from a hand that moved the indicator.

    A hand is expected when the indicator leaves a loaded bolt, and until the next nut turns.
    Any other step is taken for a turn unless it is huge, because that is the safe mistake.
    """

    def __init__(self, scale: Scale) -> None:
        self._scale = scale
        self._ohms: float | None = None
        # Whether the last step was the end of a move, as the indicator comes to rest.
        self.is_slowing = False
        self.settle()

    def settle(self) -> None:
        """Takes the indicator to be in its place."""
        self._in_hand = False
        self._slow_travel = self._last_move = 0.0
        # When the last move began, and the resistance before it.
        self._moved: tuple[float, float] | None = None

    def is_move(self, now: float, seconds: float, step: float, expected: bool) -> bool:
        """Returns whether the indicator was moved by `step`, which took `seconds`."""
        share = abs(self._scale.share(step))
        too_fast = share > _FASTEST_TURN * max(seconds, _SHORTEST_STEP_SECONDS)
        self.is_slowing = STEADY_TRAVEL < abs(step) < 0.7 * self._last_move
        if self.is_slowing:
            self._last_move = abs(step)
            return True
        if share > _SURELY_MOVED or (too_fast and (expected or self._in_hand)):
            self._in_hand, self._slow_travel, self._last_move = True, 0.0, abs(step)
            self._moved = None if self._ohms is None else (now, self._ohms)
            return True
        self._last_move = 0.0
        self._slow_travel += step
        self._in_hand = self._in_hand and abs(self._scale.share(self._slow_travel)) < _TURNED
        return False

    def shows_a_turn(self, now: float, ohms: float) -> bool:
        """Takes a resistance. Returns whether it shows that the last move was a turn after all."""
        self._ohms = ohms
        if self._moved is None or now - self._moved[0] > _SOON_SECONDS:
            return False
        if ohms >= _FALLEN * self._moved[1]:
            return False
        self.settle()
        return True

"""Fetching the results that were missed."""

from boltwright.core.text import counted

MOST_STEPS = 50


class Backfill:
    """Walks back from the newest result to the last one known.

    It goes by the ID in each reply, because some controllers skip IDs and answer with an earlier
    one. ID 0 means the newest, so the walk never returns to it.
    """

    def __init__(self, known: int | None, since: str = "", first: int = 0) -> None:
        self.known, self.since, self.wanted = known, since, first
        self.done = False
        self._steps = self._not_found = 0

    def found(self, number: int, time: str) -> bool:
        """Takes one step back, and returns whether this result was missed.

        If no result is known, this one only marks where they begin. `number` is 0 for no ID.
        """
        if self.wanted == 0 and self.known and 0 < number <= self.known and time > self.since > "":
            self.known = 0  # the controller has been reset, and has started its IDs again
        if number and self.known is not None:
            missed = number > self.known
        else:
            missed = self._has_start and time > self.since
        if not number and (missed or not time):
            self.done = True  # with no ID, those before it cannot be asked for
        else:
            self._step(min(number, self.wanted or number) - 1 if missed else 0)
        return missed

    def not_found(self) -> None:
        if self.wanted > 0:
            self._not_found += 1
        self._step(self.wanted - 1)

    @property
    def gap(self) -> str:
        """Returns words on what could not be recovered, or "" if nothing is missing."""
        if self._has_start and self.wanted == 0:
            return "Missed results could not be asked for. Check the controller's own list."
        lost = self._not_found + (max(self.wanted - self.known, 0) if self.known is not None else 0)
        if not lost:
            return ""
        return f"Up to {counted(lost, 'result')} could not be fetched. Check the controller's list."

    @property
    def _has_start(self) -> bool:
        return self.known is not None or bool(self.since)

    def _step(self, to: int) -> None:
        self._steps += 1
        self.wanted = to if to > 0 else -1
        self.done = to <= (self.known or 0) or self._steps >= MOST_STEPS

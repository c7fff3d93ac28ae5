"""Keeping what is sent to the terminal within what a slow link carries."""

import time

# Bytes a second, a little under what is promised.
USUAL, WITH_A_SCAN, LOW = 3200, 16_000, 750
# A burst, such as a new screen, holds live drawing back for this long at most.
_LONGEST_SECONDS = 4.0


class Traffic:
    def __init__(self) -> None:
        self._owed = 0.0
        self._settled_at = time.monotonic()

    def sent(self, size: int) -> None:
        self._owed += size

    def backlog(self, rate: float) -> float:
        """The seconds that a link of this rate would still need for what has been sent."""
        now = time.monotonic()
        left = self._owed - (now - self._settled_at) * rate
        self._owed, self._settled_at = min(max(left, 0), _LONGEST_SECONDS * rate), now
        return self._owed / rate

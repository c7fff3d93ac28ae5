"""The one clock of the live logic. The instruments hold it, and tests replace it."""

import sys
import time
from collections.abc import Callable

# It returns seconds from any starting point.
Clock = Callable[[], float]


def running_seconds() -> float:
    """Returns seconds that go on while a laptop sleeps, and never jump when its date is set."""
    if sys.platform == "linux":
        seconds = time.clock_gettime(time.CLOCK_BOOTTIME)
    else:
        seconds = time.monotonic()
    return seconds

"""Progress of long work, on stderr where that is a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from boltwright.cli.streams import rewrite_line
from boltwright.core.progress import Meter, no_progress

_QUIET_SECONDS = 0.5


@contextmanager
def shown_progress() -> Iterator[Meter]:
    """Yields a meter that shows a percentage once the work has taken half a second."""
    began = time.monotonic()
    shown = ""

    def meter(share: float) -> None:
        nonlocal shown
        text = f"Working: {share * 100:3.0f} %"
        if text != shown and time.monotonic() - began > _QUIET_SECONDS:
            shown = text
            rewrite_line(text)

    try:
        yield meter if sys.stderr.isatty() else no_progress
    finally:
        if shown:
            rewrite_line(" " * len(shown) + "\r")

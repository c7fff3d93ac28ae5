"""The alarm that instrument threads raise, whichever screen is open."""

from collections.abc import Callable


class Alarm:
    """Rings the bell by callbacks on instrument threads. They may wait for no disk or terminal."""

    def __init__(self) -> None:
        # What every screen says while the load is over its limit. Otherwise it is empty.
        self.words = ""
        self.on_ring: Callable[[], None] = lambda: None
        self.on_clear: Callable[[], None] = lambda: None

    def ring(self, words: str = "") -> None:
        """Rings the bell. With `words`, they stay on show until the alarm is cleared."""
        self.words = words
        self.on_ring()

    def clear(self) -> None:
        if self.words:
            self.words = ""
            self.on_clear()

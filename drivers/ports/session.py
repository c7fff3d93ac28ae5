"""A driver at work on a port, through disconnections."""

import math
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import suppress

from boltwright.core.errors import BoltwrightError
from boltwright.drivers.base import Driver
from boltwright.drivers.link import FinalLinkError, Link, LinkError
from boltwright.drivers.ports.address import Address
from boltwright.drivers.samples import Notice, Sample

SILENCE_SECONDS = 3.0


class Session:
    """Keeps a driver at work on a port, and opens the port again when it is lost."""

    def __init__(self, driver: Driver, address: Address) -> None:
        self._driver, self._address = driver, address
        self._open = False
        self.stopping = threading.Event()

    @property
    def connected(self) -> bool:
        return self._open and self._driver.ready

    def samples(self, patience: float | None = None) -> Generator[Sample, None, None]:
        """Yields samples until `stopping` is set. A lost port comes as a Notice.

        With `patience`, a port that does not open at first, or is not back within that many
        seconds, raises LinkError. A failure that no retry can mend always does.
        """
        # Minus infinity until the port has opened, and infinity while it gives samples.
        lost_at = -math.inf
        while not self.stopping.is_set():
            try:
                link = self._address.open(self._driver.port_settings)
                try:
                    for sample in self._follow(link):
                        if not isinstance(sample, Notice):
                            lost_at = math.inf
                        yield sample
                finally:
                    self._open = False
                    with suppress(BoltwrightError):
                        self._driver.stop(link)
                    link.close()
                    # After the first, only a link that gave a sample earns new patience.
                    if math.isinf(lost_at):
                        lost_at = time.monotonic()
            except FinalLinkError:
                raise
            except LinkError as error:
                lost_for = time.monotonic() + error.retry_after - lost_at
                if patience is not None and lost_for > patience:
                    raise
                yield Notice(str(error))
                self.stopping.wait(error.retry_after)

    def _follow(self, link: Link) -> Iterator[Sample]:
        """Yields the samples of one link, and a Notice for each new cause of a silence."""
        driver = self._driver
        driver.start(link)
        self._open = True
        heard_at, told = time.monotonic(), ""
        unexplained = (
            f"{link.port} is open, but nothing whole arrives. Check that the instrument is on, its "
            "cable, and its baud rate."
        )
        while not self.stopping.is_set() or driver.must_finish:
            for sample in driver.poll(link):
                heard_at, told = time.monotonic(), ""
                yield sample
            silent = time.monotonic() - heard_at > SILENCE_SECONDS + driver.interval
            if driver.continuous and silent and (why := driver.why_silent or unexplained) != told:
                told = why
                yield Notice(why)

"""A driver at work on an open port."""

import time
from collections.abc import Iterator
from contextlib import suppress
from types import TracebackType
from typing import Self

from boltwright.core.errors import BoltwrightError
from boltwright.drivers.base import Driver
from boltwright.drivers.link import open_link
from boltwright.drivers.samples import Notice, Sample

SILENCE_SECONDS = 3.0


class Session:
    def __init__(self, driver: Driver, port: str) -> None:
        self._driver = driver
        self._link = open_link(port, driver.port_settings)
        try:
            driver.start(self._link)
        except BaseException:
            self._link.close()
            raise
        self._heard_at: float | None = time.monotonic()

    def poll(self) -> Iterator[Sample]:
        """What arrives in the next moment. Each stretch of silence is reported once."""
        for sample in self._driver.poll(self._link):
            self._heard_at = time.monotonic()
            yield sample
        if (
            self._driver.continuous
            and self._heard_at is not None
            and time.monotonic() - self._heard_at > SILENCE_SECONDS + self._driver.interval
        ):
            self._heard_at = None
            yield Notice(
                f"{self._link.port} is open but silent. Check that the instrument is on, "
                "its cable, and its baud rate."
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        with suppress(BoltwrightError):
            self._driver.stop(self._link)
        self._link.close()

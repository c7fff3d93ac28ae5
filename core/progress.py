"""Reporting how far a long piece of work has got."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
# A meter is called with the share done, from 0 to 1. It may raise, to call the work off.
Meter = Callable[[float], None]


def no_progress(share: float) -> None:
    """Does nothing. It is the meter for work that nobody watches."""


def part(meter: Meter, start: float, end: float) -> Meter:
    """Returns a meter for one step of the work, which fills `meter` from `start` to `end`."""
    return lambda share: meter(start + (end - start) * share)


def metered(items: Collection[T], meter: Meter) -> Iterator[T]:
    """Yields the items, and tells `meter` before each one what share is done."""
    for done, item in enumerate(items):
        meter(done / len(items))
        yield item

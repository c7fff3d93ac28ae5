"""How long work says how far it has got."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
# Given the share done, from 0 to 1. It may raise, to call the work off.
Meter = Callable[[float], None]


def no_progress(share: float) -> None:
    """The meter of work that nobody watches."""


def part(meter: Meter, start: float, end: float) -> Meter:
    return lambda share: meter(start + (end - start) * share)


def metered(items: Collection[T], meter: Meter) -> Iterator[T]:
    for done, item in enumerate(items):
        meter(done / len(items))
        yield item

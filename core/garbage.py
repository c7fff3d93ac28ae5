"""When Python's garbage collector may run.

A full collection walks every object. That is wasted time where nearly all of them stay.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEVER = 10**9


def pause_collecting() -> None:
    """Stops collecting while the app loads. Loading makes no garbage, and looking takes 50 ms."""
    gc.disable()


def resume_collecting() -> None:
    """Collects again, but only among the objects that are made from here on."""
    keep_what_is_loaded()
    gc.enable()


def keep_what_is_loaded() -> None:
    """Leaves all present objects out of later collections. Walking them would cost a key 50 ms."""
    gc.freeze()


@contextmanager
def no_full_collections() -> Iterator[None]:
    """Collects only young objects in the block, for work that builds millions that all stay."""
    young, middle, old = gc.get_threshold()
    gc.set_threshold(young, middle, _NEVER)
    try:
        yield
    finally:
        gc.set_threshold(young, middle, old)

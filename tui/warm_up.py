"""Loading the slow libraries once the first screen is up, so that no key has to wait for them."""

import threading
from importlib import import_module

from boltwright.core import garbage

_MODULES = ("numpy", "plotext", "scipy.special", "scipy.linalg")


def warm_up() -> None:
    garbage.resume_collecting()
    threading.Thread(target=_load, name="warm-up").start()


def _load() -> None:
    for name in _MODULES:
        import_module(name)
    garbage.keep_what_is_loaded()

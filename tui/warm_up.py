"""Loading the slow libraries once the first screen is up, so that no key has to wait for them."""

import gc
import threading
from importlib import import_module

_MODULES = ("numpy", "plotext", "scipy.special")


def warm_up() -> None:
    gc.freeze()
    gc.enable()
    threading.Thread(target=_load, name="warm-up").start()


def _load() -> None:
    for name in _MODULES:
        import_module(name)
    # What is loaded by now stays, and walking it at every full collection would cost a key 50 ms.
    gc.freeze()

"""Which ports `simulate` is serving.

A simulator's bytes are a real instrument's, so only this keeps its readings marked as simulated.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs


def _marker(port: str) -> Path:
    address = port.lower().replace("localhost", "127.0.0.1")
    name = hashlib.sha256(address.encode(errors="replace")).hexdigest()
    return platformdirs.user_cache_path("boltwright", appauthor=False) / "simulators" / name[:16]


@contextmanager
def announced(port: str) -> Iterator[None]:
    """Marks the port as a simulator's while the block runs."""
    marker = _marker(port)
    with suppress(OSError):
        marker.parent.mkdir(parents=True, exist_ok=True)
        marker.touch()
    try:
        yield
    finally:
        with suppress(OSError):
            marker.unlink()


def is_simulated(port: str) -> bool:
    return _marker(port).exists()

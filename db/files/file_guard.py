"""Keeping this process from opening a file that SQLite has locked.

On POSIX, closing any descriptor of a file drops every lock that the process holds on that file.
Another program then takes the database to be unused, and deletes its log with the newest readings.
The guard is an audit hook, so it also covers what a library opens, such as a port or a picture.
"""

import errno
import os
import sys
import weakref
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

# How many of an audit event's first arguments are paths.
_PATHS_IN_EVENT = {"open": 1, "os.rename": 2}
_guards: set[weakref.ref["FileGuard"]] = set()


def identity(path: Any) -> tuple[int, int] | None:
    """Returns the device and inode that a path leads to, or None if it leads to no file."""
    try:
        found = os.stat(path)  # noqa: PTH116 - the path may be text or bytes
    except (OSError, ValueError):
        return None
    return found.st_dev, found.st_ino


class FileGuard:
    """Makes opening or replacing one of its files raise OSError, until it is released."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._names = {os.path.realpath(path) for path in paths}
        self._identities = {identity(path) for path in paths}
        self._reference = weakref.ref(self, _guards.discard)
        _install_hook()
        _guards.add(self._reference)

    def release(self) -> None:
        _guards.discard(self._reference)

    def covers(self, path: Any) -> bool:
        if (found := identity(path)) is not None:
            return found in self._identities
        return os.path.realpath(os.fsdecode(path)) in self._names


@cache
def _install_hook() -> None:
    sys.addaudithook(_refuse_guarded_files)


def _refuse_guarded_files(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _PATHS_IN_EVENT:
        return
    for path in arguments[: _PATHS_IN_EVENT[event]]:
        if isinstance(path, int):
            continue  # a descriptor that is open already
        for reference in _guards.copy():
            if (guard := reference()) is not None and guard.covers(path):
                raise OSError(errno.EINVAL, "it is a file of the open database", os.fspath(path))

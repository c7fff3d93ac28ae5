"""Saving files for the user."""

import os
import stat
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from boltwright.core.errors import InputError
from boltwright.db.files.backups import LOG_ENDINGS
from boltwright.db.files.instrument_lock import LOCK_ENDING
from boltwright.jobs.output.own_outputs import is_report_or_export, is_traffic_log
from boltwright.jobs.workspace import Workspace

_SQLITE_ENDINGS = (*LOG_ENDINGS, "-journal")
_Recogniser = Callable[[BinaryIO], bool]


def write_output(workspace: Workspace, path: Path, content: bytes, force: bool = False) -> None:
    """Writes a report or an export. A link stays, and the file that it leads to is written."""
    check_output(workspace, path, force)
    write_whole(_target(path) if path.is_symlink() else path, content)


def check_output(workspace: Workspace, path: Path, force: bool = False) -> None:
    """Raises InputError for a place where a report or an export may not be written."""
    reason = reason_to_keep(workspace, path)
    if reason and not force:
        raise InputError(f"{path} {reason}. Choose another name, or replace it by force.", "force")
    if not os.path.isdir(_target(path).parent):  # noqa: PTH112 (Path.is_dir can raise)
        raise InputError(f"There is no folder {_target(path).parent}.")


def reason_to_keep(workspace: Workspace, path: Path) -> str | None:
    """Returns why the file is replaced only if the user insists, as words that follow its name.

    Raises InputError for what is never replaced.
    """
    return _objection(workspace.path, path, is_report_or_export, "a Boltwright report or export")


def check_log(database: Path, path: Path, force: bool = False) -> None:
    """Raises InputError for a file that an instrument's raw traffic may not be added to."""
    if path == Path(os.devnull):
        return
    reason = _objection(database, path, is_traffic_log, "a Boltwright log")
    if reason and not force:
        raise InputError(f"{path} {reason}. Choose another name, or add to it by force.", "force")


def _objection(database: Path, path: Path, is_own: _Recogniser, kind: str) -> str | None:
    _refuse_database_files(database, path)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is a device or a pipe. Give the name of a file.")
        with path.open("rb") as file:
            if file.read(15) == b"SQLite format 3":
                raise InputError(f"{path} is a database. Choose another name.")
            file.seek(0)
            if status.st_size and not is_own(file):
                return f"is not {kind}"
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        # It could be anything, even a database.
        why = f"{path} cannot be read, so it is not changed: {error.strerror}."
        raise InputError(why) from None
    # The mode is asked too, because root has access to every file.
    if not status.st_mode & stat.S_IWUSR or not os.access(path, os.W_OK):
        return "is read-only"
    return None


def _refuse_database_files(database: Path, path: Path) -> None:
    """Refuses a database's files unopened, as closing one would drop SQLite's locks on it."""
    target = _target(path)
    for ending in ("", *_SQLITE_ENDINGS, LOCK_ENDING):
        own = Path(f"{_target(database)}{ending}")
        with suppress(OSError):
            if target == own or target.samefile(own):
                raise InputError(f"{path} is the database itself.")
    for ending in _SQLITE_ENDINGS:
        with suppress(OSError):
            if target.name.endswith(ending) and Path(str(target).removesuffix(ending)).is_file():
                raise InputError(f"{path} is part of a database. Choose another name.")


def _target(path: Path) -> Path:
    """Returns where the path leads. Path.resolve would raise on a loop of links."""
    return Path(os.path.realpath(path))


def write_whole(path: Path, content: bytes, make_folder: bool = False) -> None:
    """Writes all of the file or none, so that a failure leaves an earlier one intact."""
    draft = path.parent / f".{uuid.uuid4().hex}.part"
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except FileNotFoundError:
        raise InputError(f"There is no folder {path.parent}.") from None
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None

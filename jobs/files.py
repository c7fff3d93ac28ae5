"""Saving files for the user."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.jobs.workspace import Workspace


def write_output(workspace: Workspace, path: Path, content: bytes) -> None:
    """A report or an export, which may replace an earlier one but never a database."""
    database = workspace.path.resolve()
    if path.resolve() in (Path(f"{database}{ending}") for ending in ("", "-wal", "-shm")):
        raise InputError(f"{path} is the database itself.")
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                if file.read(15) == b"SQLite format 3":
                    raise InputError(f"{path} is a database. Choose another name.")
    write_whole(path, content)


def write_whole(path: Path, content: bytes, make_folder: bool = False) -> None:
    """Write all of the file or none, so that a failure leaves an earlier one intact."""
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

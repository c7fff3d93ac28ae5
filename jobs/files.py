"""Saving files for the user."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

from boltwright.core.errors import InputError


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

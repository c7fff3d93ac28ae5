"""Putting a backup in the database's place."""

from contextlib import suppress
from itertools import count
from pathlib import Path

from boltwright.core.progress import no_progress
from boltwright.db.connection import BUSY_SECONDS, Connection
from boltwright.db.errors import StoreError
from boltwright.db.files.backups import LOG_ENDINGS, copy_database, is_open_elsewhere


def restore(database: Path, backup: Path) -> Path | None:
    """Puts the backup in the database's place, and returns where the old database is kept.

    The old one is moved whole, however damaged. If there was none, it returns None.
    """
    if not backup.is_file() or not backup.stat().st_size:
        raise StoreError(f"There is no backup {backup}.")
    if backup.resolve() == database.resolve():
        raise StoreError(f"{backup} is the database itself.")
    # Another program would go on saving readings to the file that was moved aside.
    if database.exists() and is_open_elsewhere(database):
        raise StoreError(f"{database} is open. Quit Boltwright everywhere first.")
    # The log lies beside the file itself, not beside a link to it.
    database = database.resolve() if database.is_symlink() else database
    draft = database.with_name(f"{database.name}.restoring")
    names = (database.with_name(f"{database.name}.replaced-{n}") for n in count(1))
    kept = next(name for name in names if not name.exists()) if database.exists() else None
    try:
        database.parent.mkdir(parents=True, exist_ok=True)
        copy_database(backup, draft, BUSY_SECONDS, no_progress)
        # Opening it refuses a file that is not ours, or is newer.
        Connection(draft, keep_older=False).close()
        # Its log goes with it, or that would be applied to the backup.
        for ending in ("", *LOG_ENDINGS):
            if (part := Path(f"{database}{ending}")).exists():
                part.replace(f"{kept or next(n for n in names if not n.exists())}{ending}")
        draft.replace(database)
    except StoreError as error:
        said = str(error).replace(str(draft), str(backup))
        raise StoreError(f"Nothing was restored. {said}") from error
    except OSError as error:
        raise StoreError(f"{database} cannot be replaced: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
    return kept

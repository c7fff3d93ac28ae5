"""Where errors that nobody foresaw are written down."""

import logging
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

_LARGEST = 1_000_000
_log = logging.getLogger("boltwright")


class _ErrorFile(logging.Handler):
    """Opens its file only when there is an error, and never writes to the terminal."""

    path: Path | None = None

    def emit(self, record: logging.LogRecord) -> None:
        import platformdirs

        folders = platformdirs.user_log_path("boltwright", appauthor=False), tempfile.gettempdir()
        for path in (Path(folder, "boltwright-errors.log") for folder in folders):
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                if path.exists() and path.stat().st_size > _LARGEST:
                    path.replace(path.with_suffix(".old"))
                with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
                    file.write(f"{self.format(record)}\n")
                self.path = path
                return


_FILE = _ErrorFile(logging.WARNING)
_FILE.setFormatter(logging.Formatter("%(asctime)s %(name)s: %(message)s"))


def log_errors_to_file() -> None:
    logging.getLogger().addHandler(_FILE)
    logging.captureWarnings(True)
    threading.excepthook = lambda failed: _log.error("A thread failed", exc_info=failed.exc_value)


def unforeseen(error: BaseException) -> str:
    """Logs the error, and returns what to tell the user."""
    from importlib.metadata import version

    _log.error("Boltwright %s, Python %s", version("boltwright"), sys.version, exc_info=error)
    what = "ran out of memory" if isinstance(error, MemoryError) else "met an unexpected error"
    details = f"The details are in {_FILE.path}." if _FILE.path else f"It was {error!r}."
    return f"Boltwright {what}, and stopped. Everything shown as saved is saved. {details}"

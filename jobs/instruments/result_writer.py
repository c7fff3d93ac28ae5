"""Storing a wrench's results on a thread of their own, so that a busy disk never stops its link."""

import logging
import threading
from collections.abc import Callable, Hashable

from boltwright.core.errors import BoltwrightError
from boltwright.core.text import counted
from boltwright.db.errors import StoreError

_WAIT_SECONDS = 1.0
_RETRY_SECONDS = 0.5
_log = logging.getLogger(__name__)


class ResultWriter:
    """Results are stored in the order they came. One that is refused is tried until it is taken."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting: dict[Hashable, Callable[[], None]] = {}
        self._thread: threading.Thread | None = None
        self._finishing = threading.Event()
        self._late = False
        self._reason = ""

    @property
    def problem(self) -> str:
        """Returns a sentence on the results that are not stored yet, or nothing."""
        if not self._late:
            return ""
        results = counted(len(self._waiting), "wrench result")
        return f"{results} could not be saved yet. {self._reason or 'The database is busy.'}"

    def store(self, key: Hashable, write: Callable[[], None]) -> bool:
        """Returns whether it is on disk after a short wait. If not, it is still stored later."""
        with self._changed:
            self._waiting.setdefault(key, write)
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="results", daemon=True)
                self._thread.start()
            stored = self._changed.wait_for(lambda: key not in self._waiting, _WAIT_SECONDS)
            self._late = self._late or not stored
            return stored

    def finish(self) -> None:
        """Waits for one last try of what is not stored yet."""
        self._finishing.set()
        if (thread := self._thread) is not None:
            thread.join()
        self._finishing.clear()

    def _run(self) -> None:
        last_try = False
        while True:
            with self._changed:
                if not self._waiting:
                    self._thread, self._late, self._reason = None, False, ""
                    return
                waiting = list(self._waiting.items())
            if self._stored_all(waiting):
                continue
            if last_try:
                self._thread, self._late = None, True
                return
            last_try = self._finishing.wait(_RETRY_SECONDS)

    def _stored_all(self, waiting: list[tuple[Hashable, Callable[[], None]]]) -> bool:
        """Tries each in turn. A fault of one result's own does not hold up those after it."""
        stored_all = True
        for key, write in waiting:
            try:
                write()
            except StoreError as refusal:
                self._reason = str(refusal)
                return False
            except BoltwrightError as refusal:
                self._reason, stored_all = str(refusal), False
            except Exception as error:  # noqa: BLE001 - the crew must learn that it is not stored
                _log.exception("A wrench result could not be stored")
                self._reason, stored_all = f"Boltwright failed: {error!r}.", False
            else:
                with self._changed:
                    del self._waiting[key]
                    self._changed.notify_all()
        return stored_all

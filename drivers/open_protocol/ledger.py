"""Which results have been seen, and which are still to be fetched."""

import secrets
from collections import deque
from collections.abc import Mapping
from dataclasses import replace

from boltwright.drivers.open_protocol.backfill import Backfill
from boltwright.drivers.open_protocol.keys import ResultKey

_MOST_WALKS = 20


class Ledger:
    def __init__(self) -> None:
        self._seen: deque[ResultKey] = deque(maxlen=1000)
        # Results that were handed over, and may be stored later although they were held back.
        self._offered: deque[ResultKey] = deque(maxlen=100)
        self._stored: dict[ResultKey, bool] = {}
        # The last live result, and whether the controller may still send it again.
        self._last: ResultKey | None = None
        self._may_repeat = True
        # The latest result's ID and time. None until the controller has been asked.
        self._newest: int | None = None
        self._newest_time = ""
        self.walks: deque[Backfill] = deque()

    def remember(self, results: Mapping[str, bool]) -> None:
        self._stored = {ResultKey.parse(key): recovered for key, recovered in results.items()}
        self._seen.extend(self._stored)
        self._last = next((key for key in reversed(self._stored) if key.tool), None)

    def connected(self, controller: str) -> None:
        """Starts a walk back from the newest result, to fetch those that were missed.

        Walks that a lost link cut short are taken up again where they were.
        """
        # The last acknowledgement may have been lost with the link.
        self._may_repeat = True
        if self._newest is None and not self._newest_time:
            own = [key for key in self._stored if key.source.startswith(f"{controller}|")]
            # Recovery runs backwards, so there may be a gap behind a recovered result.
            live = [key for key in own if not self._stored[key]]
            if start := live[-1:] or own[:1]:
                self._newest, self._newest_time = start[0].number, start[0].time
        if not any(walk.wanted == 0 for walk in self.walks):
            self.walks.append(Backfill(self._newest, self._newest_time))

    def identify_live(self, key: ResultKey) -> ResultKey:
        """Returns the key under which a live result is stored.

        With no ID and no time, only a result that was not acknowledged can be told as a repeat.
        """
        if key.is_nameless:
            last = self._last
            if last and self._may_repeat and str(last).startswith(str(key)):
                return last
            key = replace(key, tool=key.tool + secrets.token_hex(6))
        self._last, self._may_repeat = key, True
        return key if key.is_nameless else self.identify(key)

    def identify(self, key: ResultKey) -> ResultKey:
        """Returns the key that this result had when it first came, live or fetched."""
        if (first := next(filter(key.matches, self._offered), None)) is None:
            self._offered.append(key)
        return first or key

    def is_new(self, key: ResultKey) -> bool:
        return key not in self._seen if key.is_nameless else not any(map(key.matches, self._seen))

    def note_live(self, key: ResultKey) -> None:
        self._seen.append(key)
        number, newest = key.number, self._newest
        if number and newest and number > newest + 1 and len(self.walks) < _MOST_WALKS:
            self.walks.append(Backfill(newest, first=number - 1))
        self._newest, self._newest_time = number or newest, key.time

    def note_acknowledged(self) -> None:
        self._may_repeat = False

    def was_missed(self, key: ResultKey) -> bool:
        """Takes the reply to the current walk's request, and returns whether it was missed."""
        walk = self.walks[0]
        if walk.wanted == 0 and key.time >= self._newest_time:
            self._newest, self._newest_time = key.number or self._newest, key.time
        return walk.found(key.number or 0, key.time) and self.is_new(key)

    def note_recovered(self, key: ResultKey) -> None:
        self._seen.append(key)

    def note_not_found(self) -> None:
        # With no result at all yet, every later one counts as new.
        self._newest = self._newest or 0
        self.walks[0].not_found()

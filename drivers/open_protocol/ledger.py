"""Which results have been seen, and which are still to be fetched."""

from collections import deque
from collections.abc import Mapping

from boltwright.drivers.open_protocol.backfill import Backfill
from boltwright.drivers.open_protocol.results import DecodedResult

_MOST_WALKS = 20


class Ledger:
    def __init__(self) -> None:
        self._seen: deque[str] = deque(maxlen=1000)
        self._stored: Mapping[str, bool] = {}
        # The latest result's ID and time. None until the controller has been asked.
        self._newest: int | None = None
        self._newest_time = ""
        self.walks: deque[Backfill] = deque()

    def remember(self, results: Mapping[str, bool]) -> None:
        self._stored = results
        self._seen.extend(results)

    def connected(self, controller: str) -> None:
        """Starts a walk back from the newest result, to fetch those that were missed.

        Walks that a lost link cut short are taken up again where they were.
        """
        if self._newest is None:
            own = [key for key in self._stored if key.startswith(f"{controller}|")]
            # Recovery runs backwards, so there may be a gap behind a recovered result.
            live = [key for key in own if not self._stored[key]]
            if start := live[-1:] or own[:1]:
                *_, number, self._newest_time = start[0].split("|")
                self._newest = int(number)
        if not any(walk.wanted == 0 for walk in self.walks):
            self.walks.append(Backfill(self._newest, self._newest_time))

    def is_new(self, result: DecodedResult) -> bool:
        return result.key not in self._seen

    def note_live(self, result: DecodedResult) -> None:
        self._seen.append(result.key)
        number, newest = result.tightening_id, self._newest
        if newest and number > newest + 1 and len(self.walks) < _MOST_WALKS:
            self.walks.append(Backfill(newest, first=number - 1))
        self._newest, self._newest_time = number, result.time

    def was_missed(self, result: DecodedResult) -> bool:
        """Takes the reply to the current walk's request, and returns whether it was missed."""
        walk = self.walks[0]
        if walk.wanted == 0 and result.time >= self._newest_time:
            self._newest, self._newest_time = result.tightening_id, result.time
        return walk.found(result.tightening_id, result.time) and self.is_new(result)

    def note_recovered(self, result: DecodedResult) -> None:
        self._seen.append(result.key)

    def note_not_found(self) -> None:
        # With no result at all yet, every later one counts as new.
        self._newest = self._newest or 0
        self.walks[0].not_found()

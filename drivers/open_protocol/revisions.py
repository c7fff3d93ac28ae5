"""Finding a revision of a request that the controller takes. It never says which it has."""

from boltwright.drivers.open_protocol.requests import BUSY, PASSING, TIMED_OUT


class RevisionSearch:
    """Goes through revisions in turn. It outlives a link, as a controller may hang up."""

    def __init__(self, *revisions: int) -> None:
        self._revisions = revisions
        self._at = 0
        self._timed_out = False

    @property
    def current(self) -> int:
        return self._revisions[self._at]

    def accepted(self) -> None:
        self._timed_out = False

    def refused(self, code: int) -> bool:
        """Takes a refusal, and returns whether there is another revision to try at once.

        Controllers refuse a revision with all kinds of codes, even with that of a timeout. But a
        real timeout must not cost the better revision, so only a second one counts.
        """
        again = code == TIMED_OUT and self._timed_out
        self._timed_out |= code == TIMED_OUT
        if code in (*BUSY, *PASSING) and not again:
            return False
        self._at = (self._at + 1) % len(self._revisions)
        self._timed_out &= self._at > 0
        return self._at > 0

"""A named person's acceptance of holds, as the subject of an event stores it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import msgspec

from boltwright.core.errors import InputError
from boltwright.core.records import BoltEvent, EventKind
from boltwright.core.results.result import Finding
from boltwright.core.text import clean


@dataclass(frozen=True, slots=True)
class AcceptedHold:
    """Holds one cause of a hold, with the words that the person saw and the bolts that had it."""

    code: str
    cause: str
    text: str
    bolts: tuple[int, ...]
    # It also covers any other bolt of the joint that has this very cause, now or later.
    whole_joint: bool


@dataclass(frozen=True, slots=True)
class Acceptance:
    name: str
    reason: str
    holds: tuple[AcceptedHold, ...]

    @property
    def subject(self) -> str:
        return msgspec.json.encode(self).decode()

    @classmethod
    def from_subject(cls, subject: str) -> "Acceptance":
        try:
            found = msgspec.json.decode(subject, type=cls)
        except msgspec.MsgspecError as error:
            raise InputError("A stored acceptance is damaged. Restore a backup.") from error
        holds = tuple(replace(hold, text=clean(hold.text)) for hold in found.holds)
        return cls(clean(found.name), clean(found.reason), holds)


class Acceptances:
    """Holds the acceptances of one joint that stand, and tells which holds they cover."""

    def __init__(self, events: Iterable[BoltEvent] = ()) -> None:
        standing = (e for e in events if e.kind is EventKind.ACCEPTED and e.void is None)
        self.given = [(event, Acceptance.from_subject(event.subject)) for event in standing]
        self._covered: set[tuple[str, str, int | None]] = {
            (hold.code, hold.cause, bolt)
            for _, acceptance in self.given
            for hold in acceptance.holds
            for bolt in ((None,) if hold.whole_joint else hold.bolts)
        }

    def covers(self, finding: Finding, position: int) -> bool:
        return any((finding.code, finding.cause, at) in self._covered for at in (None, position))

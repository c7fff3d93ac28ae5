"""The state of a live value. It is apart from the live source, so that a guide loads no driver."""

from enum import StrEnum


class Signal(StrEnum):
    NO_GAUGE = "no gauge"
    ON_KEY = "sends on its key"
    TYPING = "not saved yet"
    NO_VALUE = "no value"
    STALE = "stale"
    REFUSED = "refused"
    UNKNOWN = "load not known"
    NOT_MOVED = "still on the last bolt"
    SETTLING = "settling"
    STEADY = "steady"
    RECORDED = "recorded"

    @property
    def streaming(self) -> bool:
        return self not in (Signal.NO_GAUGE, Signal.ON_KEY)

"""Requests to a controller, which takes only one at a time, and its reasons for refusing them."""

import re
import threading
import time
from collections import deque
from dataclasses import dataclass

from boltwright.drivers.link import Link
from boltwright.drivers.open_protocol.frames import Mid, ProtocolMessage, encode, wrap_for_serial

ALREADY_SUBSCRIBED, NOT_FOUND, TIMED_OUT = 9, 15, 98
REVISION_REFUSED = (97, 79, 74, 76, TIMED_OUT)
BUSY = (16, 35, 96)
PASSING = (27, 92, 95, TIMED_OUT)
_REASONS = {
    1: "bad data",
    2: "no such program",
    3: "the program cannot be selected",
    15: "no such result",
    16: "too many connections",
    27: "the tool cannot be reached",
    29: "no such tool",
    35: "another master is connected",
    36: "that kind of lock is not supported",
    59: "the tool is in use",
    74: "that revision is not supported",
    76: "that revision is not supported",
    79: "the command failed",
    92: "commands are disabled",
    95: "it is in manual mode",
    96: "another client is connected",
    97: "that revision is not supported",
    98: "it timed out",
    99: "it does not know that message",
}
_SERIAL_RESENDS = 3
_CAN_WAIT = (Mid.SUBSCRIBE, Mid.ASK_OLD_RESULT)
_RUSH_SECONDS = 0.3


def read_reply(reply: ProtocolMessage) -> tuple[int, int | None] | None:
    """Returns the MID that a reply answers and the code of a refusal, or None if it is garbled.

    The code has two digits in revision 1, and three in revision 2.
    """
    refused = reply.mid == Mid.REFUSED
    found = re.match(rb"(\d{4})(\d{2,3})" if refused else rb"(\d{4})", reply.body)
    return (int(found[1]), int(found[2]) if refused else None) if found else None


def silence_words(mid: int, is_serial: bool) -> str:
    if mid == Mid.START:
        line = "the cable and the baud rate" if is_serial else "the port's number"
        advice = f"Check that Open Protocol is switched on in it, and check {line}."
    else:
        advice = "It answered before, so check that it is still on and connected."
    return f"The controller does not answer MID {mid:04d}. {advice}"


def refusal_words(mid: int, code: int) -> str:
    reason = _REASONS.get(code, "no known reason")
    return f"The controller refused MID {mid:04d}: {reason} (code {code})."


@dataclass(frozen=True, slots=True)
class Request:
    mid: int
    body: bytes = b""
    revision: int = 1

    def is_named_by(self, mid: int) -> bool:
        # A reply to a subscription may name the message subscribed to.
        return mid == self.mid or (self.mid == Mid.SUBSCRIBE and mid == Mid.TRACE)


class Outbox:
    """Sends one request at a time, and waits for the reply to each."""

    def __init__(self, link: Link, wrapped: bool, reply_seconds: float) -> None:
        self._link, self._wrapped = link, wrapped
        self._lock = threading.RLock()
        # A serial line does not retransmit by itself, so the wait is shared among resends.
        self._resends = _SERIAL_RESENDS if wrapped else 0
        self._wait = reply_seconds / (1 + self._resends)
        self.queue: deque[Request] = deque()
        self.pending: Request | None = None
        self._tries = 0
        self._asked_at = self.sent_at = time.monotonic()

    def send(self, request: Request) -> None:
        """Sends a message at once, without waiting its turn, as an acknowledgement needs."""
        message = encode(request.mid, request.body, request.revision)
        with self._lock:
            self._link.write(wrap_for_serial(message) if self._wrapped else message)
            self.sent_at = time.monotonic()

    def urge(self, request: Request) -> None:
        """Sends a lock or an unlock next, in place of any other that waits. Any thread may call it.

        A lock does not wait for the reply to an earlier request. It then goes out twice: at once,
        and again in its turn, in case the controller ignored it.
        """
        with self._lock:
            for outdated in [one for one in list(self.queue) if one.mid in (Mid.LOCK, Mid.UNLOCK)]:
                self.queue.remove(outdated)
            self.queue.appendleft(request)
            if self.pending is None:
                self.advance()
                return
            if request.mid == Mid.LOCK:
                self.send(request)
            if self.pending.mid in _CAN_WAIT:
                self._asked_at = min(self._asked_at, time.monotonic() - self._wait + _RUSH_SECONDS)
                self._tries = self._resends + 1

    def settle(self, mid: int) -> Request | None:
        """Ends the wait for the request that a reply naming `mid` answers, and returns it.

        It returns None if no such request is waiting.
        """
        with self._lock:
            request = self.pending
            if request is None or not request.is_named_by(mid):
                return None
            self.pending = None
            return request

    def advance(self) -> Request | None:
        """Sends what is due, and returns any request that has gone unanswered for good."""
        with self._lock:
            if self.pending is None:
                if not self.queue:
                    return None
                self.pending, self._tries = self.queue.popleft(), 0
            elif time.monotonic() - self._asked_at < self._wait:
                return None
            elif self._tries > self._resends:
                unanswered, self.pending = self.pending, None
                return unanswered
            self._tries += 1
            self._asked_at = time.monotonic()
            self.send(self.pending)
            return None

"""The conversation with a controller."""

import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace

from boltwright.drivers.base import PORT_OPTIONS, Driver, Option, Role, whole_number
from boltwright.drivers.link import FinalLinkError, Link, LinkError, PortSettings
from boltwright.drivers.open_protocol import requests, traces
from boltwright.drivers.open_protocol.curves import CurveMaker
from boltwright.drivers.open_protocol.frames import Framer, Mid, ProtocolMessage, begins_message
from boltwright.drivers.open_protocol.layouts import MessageFields
from boltwright.drivers.open_protocol.ledger import Ledger
from boltwright.drivers.open_protocol.requests import Outbox, Request, refusal_words
from boltwright.drivers.open_protocol.results import DecodedResult
from boltwright.drivers.open_protocol.revisions import RevisionSearch
from boltwright.drivers.samples import Notice, Sample

# Low first: some controllers drop the link after refusing a high one. MT Focus takes only 6.
_START_REVISIONS = (1, 6, 3)
# 3 is the lowest that names the torque's unit.
_RESULT_REVISIONS = (3, 2, 1)
_MT_FOCUS = 4
_BYTE_ORDERS = {"big": ">", "little": "<"}
_ONLY_1201 = (
    "This controller reports its results through MID 1201, as the MT Focus 6000 does. "
    "That is not supported."
)
_PERHAPS_1201 = "A controller that only speaks MID 1201 is not supported."
_AFTER_REFUSAL: Mapping[int, str] = {
    Mid.LOCK: "The tool is NOT locked.",
    Mid.UNLOCK: "The tool is still locked; x tries again.",
    Mid.SELECT_PROGRAM: "Select the program on the controller.",
}


class OpenProtocol(Driver):
    name = "Open Protocol controller"
    note = "On a network the port is socket://ADDRESS:4545."
    roles = (Role.WRENCH,)
    continuous = False
    port_settings = PortSettings(baud=115200)
    options = (
        Option("program", "Program", "The parameter set to select on connecting, if any."),
        Option("lock", "Lock at OVER", "Lock the tool when the load is over.", ("no", "yes")),
        Option("revision", "Start revision", "Only if the controller must be started with one."),
        Option("byte-order", "Trace bytes", "Only if its traces are noise.", tuple(_BYTE_ORDERS)),
        Option("wrapper", "Serial wrapper", "Yes behind a serial-to-network box.", ("no", "yes")),
        *PORT_OPTIONS,
    )
    keep_alive_seconds = 7.0
    reply_seconds = 10.0
    busy_seconds = 5.0

    def __init__(self) -> None:
        self._ledger = Ledger()
        self._result_revisions, self._old_revision = RevisionSearch(*_RESULT_REVISIONS), 1
        self._controller = ""
        self._unit = 1
        self._system_type: int | None = None
        self._started = self._subscribed = False
        # Another thread may ask for the lock, and writes the request itself.
        self._locking = threading.Lock()
        # What was asked for last, and whether the controller has yet to agree to free the tool.
        self._lock_wanted = self._unlock_owed = False
        self._held_back = False
        self.configure({})

    def configure(self, settings: Mapping[str, str]) -> None:
        super().configure(settings)
        self._program = whole_number(settings, "program", 1, 999, 0) or None
        pinned = whole_number(settings, "revision", 1, 6, 0)
        self._start_revisions = RevisionSearch(*([pinned] if pinned else _START_REVISIONS))
        self._may_lock = settings.get("lock", "").lower() == "yes"
        self._byte_order = _BYTE_ORDERS.get(settings.get("byte-order", "").lower())
        self._wrapper = settings.get("wrapper", "").lower()

    @property
    def ready(self) -> bool:
        return self._subscribed

    def remember(self, results: Mapping[str, bool]) -> None:
        self._ledger.remember(results)

    def hold_back(self) -> None:
        self._held_back = True

    @property
    def holds_lock(self) -> bool:
        return self._lock_wanted

    def set_locked(self, locked: bool) -> bool:
        if self._may_lock:
            with self._locking:
                self._lock_wanted, self._unlock_owed = locked, not locked
                self._send_lock()
        return self._may_lock

    def _send_lock(self) -> None:
        """Sends the lock or the unlock that is due.

        It is sent on every new link too, as a controller may free its tool when a link drops.
        """
        if self._subscribed and (self._lock_wanted or self._unlock_owed):
            with suppress(LinkError):
                self._outbox.urge(Request(Mid.LOCK if self._lock_wanted else Mid.UNLOCK))

    def start(self, link: Link) -> None:
        self._wrapped = self._wrapper == "yes" if self._wrapper else link.is_serial
        self._outbox = Outbox(link, self._wrapped, self.reply_seconds)
        self._framer = Framer()
        self._started = self._subscribed = False
        self._curve_maker = CurveMaker()
        # A garbled result that was left unacknowledged, so that it comes again.
        self._garbled = b""
        self._ask_to_start()
        self._outbox.advance()

    def poll(self, link: Link) -> Iterator[Sample]:
        for message in self._framer.cut(link.read()):
            if isinstance(message, bytes):
                yield Notice(self._stray_words(message), message[:200], garbled=True)
            else:
                yield from self._take(message)
        yield from self._keep_up()

    def _stray_words(self, stray: bytes) -> str:
        """Returns the likely cause of bytes that belong to no message."""
        if self._started or begins_message(stray):
            advice = " Check the cable." if self._wrapped else ""
            return f"A message from the controller arrived damaged or cut short.{advice}"
        advice = "the baud rate and the line format" if self._wrapped else "the address and port"
        return f"Bytes arrive that are not Open Protocol. Check {advice}."

    def stop(self, link: Link) -> None:
        """Tells the controller that the client is leaving, or it would still count as connected."""
        if not self._started:
            return
        with self._locking:
            self._started = self._subscribed = False
        if self._unlock_owed:
            self._outbox.send(Request(Mid.UNLOCK))
        self._outbox.send(Request(Mid.STOP))
        deadline = time.monotonic() + 0.3
        while time.monotonic() < deadline:
            for message in self._framer.cut(link.read()):
                if isinstance(message, ProtocolMessage) and message.body.startswith(b"0003"):
                    return

    def _take(self, message: ProtocolMessage) -> Iterator[Sample]:
        match message.mid:
            case Mid.STARTED:
                self._on_started(MessageFields(message))
            case Mid.ACCEPTED | Mid.REFUSED:
                if (reply := requests.read_reply(message)) is None:
                    text = f"The controller's reply (MID {message.mid:04d}) cannot be read."
                    yield Notice(text, message.raw, garbled=True)
                elif request := self._outbox.settle(reply[0]):
                    yield from self._on_reply(request, reply[1], message)
            case Mid.KEEP_ALIVE:
                self._outbox.settle(Mid.KEEP_ALIVE)
            case Mid.RESULT:
                yield from self._on_result(message)
            case Mid.OLD_RESULT:
                yield from self._on_old_result(message)
            case Mid.TRACE | Mid.TRACE_LIMITS:
                self._outbox.send(Request(Mid.ACCEPTED, b"%04d" % message.mid))
                if message.mid == Mid.TRACE:
                    yield from self._on_trace(message)
            case Mid.OPERATION_RESULT | Mid.OPERATION_RESULT_DATA if not self._subscribed:
                raise FinalLinkError(_ONLY_1201)

    def _ask_to_start(self) -> None:
        self._outbox.queue.append(Request(Mid.START, revision=self._start_revisions.current))

    def _ask_for_results(self) -> None:
        revision = self._result_revisions.current
        self._outbox.queue.append(Request(Mid.SUBSCRIBE_RESULTS, revision=revision))

    def _on_started(self, fields: MessageFields) -> None:
        if self._outbox.settle(Mid.START) is None:
            return
        self._controller = "/".join(fields.text(name) for name in ("controller", "cell", "channel"))
        self._system_type = fields.number("system_type")
        self._started = True
        self._start_revisions.accepted()
        self._ask_for_results()

    def _on_reply(
        self, request: Request, code: int | None, reply: ProtocolMessage
    ) -> Iterator[Sample]:
        """Acts on a refusal with this `code`, or on an acceptance if `code` is None."""
        match request.mid:
            case Mid.START if code is not None:
                self._go_on_or_fail(self._start_revisions, request, code)
                self._ask_to_start()
            case Mid.SUBSCRIBE_RESULTS if code is not None and code != requests.ALREADY_SUBSCRIBED:
                advice = _ONLY_1201 if self._system_type == _MT_FOCUS else _PERHAPS_1201
                self._go_on_or_fail(self._result_revisions, request, code, advice)
                self._ask_for_results()
            case Mid.SUBSCRIBE_RESULTS:
                self._on_subscribed(request, reply)
            case Mid.ASK_OLD_RESULT if code == requests.NOT_FOUND:
                self._ledger.note_not_found()
            case Mid.ASK_OLD_RESULT if code in requests.REVISION_REFUSED and self._old_revision > 1:
                self._old_revision -= 1
            case Mid.ASK_OLD_RESULT:
                self._ledger.walks[0].done = True
            case Mid.UNLOCK if code is None:
                self._unlock_owed = False
            case Mid.LOCK | Mid.UNLOCK | Mid.SELECT_PROGRAM if code is not None:
                yield Notice(f"{refusal_words(request.mid, code)} {_AFTER_REFUSAL[request.mid]}")

    def _go_on_or_fail(
        self, search: RevisionSearch, request: Request, code: int, advice: str = ""
    ) -> None:
        """Moves on to the next revision after a refusal, and raises LinkError if none can help."""
        if search.refused(code):
            return
        words = refusal_words(request.mid, code)
        if code in requests.BUSY:
            words += " Close the other client, or wait for the controller to drop it."
        if code in (*requests.BUSY, *requests.PASSING):
            raise LinkError(words, self.busy_seconds)
        raise FinalLinkError(f"{words} {advice}".strip())

    def _on_subscribed(self, request: Request, reply: ProtocolMessage) -> None:
        self._result_revisions.accepted()
        if reply.is_numbered:
            raise FinalLinkError(
                "This controller numbers its messages, which is not supported. Pin the start "
                "revision at 5 or below."
            )
        with self._locking:
            self._subscribed = True
            self._old_revision = request.revision
            self._send_lock()
        if self._program is not None:
            self._outbox.queue.append(Request(Mid.SELECT_PROGRAM, b"%03d" % self._program))
        # A refusal of this only means that there will be no traces.
        self._outbox.queue.append(Request(Mid.SUBSCRIBE, traces.SUBSCRIPTION))
        self._ledger.connected(self._controller)

    def _hand_over(self, decoded: DecodedResult) -> Iterator[Sample]:
        """Yields the result's samples, if it has any. Meanwhile the caller may hold it back."""
        self._held_back = False
        yield from decoded.samples(self._program, self._unit)

    def _decoded(self, message: ProtocolMessage) -> DecodedResult:
        decoded = DecodedResult(message, self._controller)
        self._unit = decoded.unit or self._unit
        return decoded

    def _on_result(self, message: ProtocolMessage) -> Iterator[Sample]:
        decoded = self._decoded(message)
        if decoded.is_garbled and self._wrapped and message.raw != self._garbled:
            # A serial line has no check of its own. Only the same bytes twice are not its noise.
            self._garbled = message.raw
            text = "A result's torque cannot be read. The controller should send it again."
            yield Notice(text, message.raw, garbled=True)
            return
        decoded.key = key = self._ledger.identify_live(decoded.key)
        if self._ledger.is_new(key):
            yield from self._hand_over(decoded)
            if self._held_back:
                return  # not acknowledged, so the controller sends it again
            self._ledger.note_live(key)
            if decoded.turned_a_bolt:
                self._curve_maker.expect(key, message.spindle_id, decoded.torque(self._unit))
        self._outbox.send(Request(Mid.RESULT_ACK))
        self._ledger.note_acknowledged()
        yield from self._curves()

    def _on_old_result(self, message: ProtocolMessage) -> Iterator[Sample]:
        if self._outbox.settle(Mid.ASK_OLD_RESULT) is None:
            return
        decoded = self._decoded(message)
        before = copy(self._ledger.walks[0])
        # A reply with no ID is to the ID that was asked for.
        decoded.key = replace(decoded.key, number=decoded.key.number or before.wanted or None)
        if self._ledger.was_missed(decoded.key):
            decoded.key = self._ledger.identify(decoded.key)
            # The walk moves on only once the sample is stored.
            after, self._ledger.walks[0] = self._ledger.walks[0], before
            yield from self._hand_over(decoded)
            if self._held_back:
                return
            self._ledger.walks[0] = after
            self._ledger.note_recovered(decoded.key)

    def _on_trace(self, message: ProtocolMessage) -> Iterator[Sample]:
        try:
            trace = traces.decode_trace(message)
        except traces.MalformedError as flaw:
            text = f"A trace was dropped, because {flaw}. Results are still stored."
            yield Notice(text, message.raw[:200], garbled=True)
            return
        if trace is not None:
            self._curve_maker.traces.append(trace)
            yield from self._curves()

    def _curves(self) -> Iterator[Sample]:
        orders = self._byte_order or ("<>" if self._system_type == _MT_FOCUS else "><")
        return self._curve_maker.curves(orders)

    def _keep_up(self) -> Iterator[Sample]:
        """Sends the next request that is due, and deals with one that was never answered."""
        outbox, walks = self._outbox, self._ledger.walks
        while walks and walks[0].done:
            if gap := walks.popleft().gap:
                yield Notice(gap)
        if self._subscribed and outbox.pending is None and not outbox.queue:
            if walks:
                wanted = b"%010d" % walks[0].wanted
                outbox.queue.append(Request(Mid.ASK_OLD_RESULT, wanted, self._old_revision))
            elif time.monotonic() - outbox.sent_at > self.keep_alive_seconds:
                outbox.queue.append(Request(Mid.KEEP_ALIVE))
        if (unanswered := outbox.advance()) is None or unanswered.mid == Mid.SUBSCRIBE:
            return
        if unanswered.mid == Mid.ASK_OLD_RESULT:
            walks[0].done = True
        elif unanswered.mid == Mid.SELECT_PROGRAM:
            # Results must go on. If the link is dead, the keep-alive finds that out.
            advice = _AFTER_REFUSAL[unanswered.mid]
            yield Notice(f"The controller does not answer the choice of program. {advice}")
        else:
            raise LinkError(requests.silence_words(unanswered.mid, self._wrapped))

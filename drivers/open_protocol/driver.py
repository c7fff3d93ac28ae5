"""The conversation with a controller."""

import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import copy

from boltwright.drivers.base import PORT_OPTIONS, Driver, Option, Role, whole_number
from boltwright.drivers.link import FinalLinkError, Link, LinkError, PortSettings
from boltwright.drivers.open_protocol import requests, traces
from boltwright.drivers.open_protocol.frames import Framer, Mid, ProtocolMessage
from boltwright.drivers.open_protocol.layouts import MalformedError, MessageFields
from boltwright.drivers.open_protocol.ledger import Ledger
from boltwright.drivers.open_protocol.requests import Outbox, Request, refusal_words
from boltwright.drivers.open_protocol.results import DecodedResult, decode_result
from boltwright.drivers.samples import Notice, Sample, Torque

# Low first: some controllers drop the link after refusing a high one. MT Focus takes only 6.
_START_REVISIONS = (1, 6, 3)
# 3 is the lowest that names the torque's unit.
_RESULT_REVISION = 3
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
        Option("byte-order", "Trace bytes", "Only if its traces are refused.", tuple(_BYTE_ORDERS)),
        Option("wrapper", "Serial wrapper", "Yes behind a serial-to-network box.", ("no", "yes")),
        *PORT_OPTIONS,
    )
    keep_alive_seconds = 7.0
    reply_seconds = 10.0
    busy_seconds = 5.0

    def __init__(self) -> None:
        self._ledger = Ledger()
        self._start_attempt = 0
        self._result_revision, self._old_revision = _RESULT_REVISION, 1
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
        self._start_revisions = (pinned,) if pinned else _START_REVISIONS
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
        wrapped = self._wrapper == "yes" if self._wrapper else link.is_serial
        self._outbox = Outbox(link, wrapped, self.reply_seconds)
        self._framer = Framer()
        self._started = self._subscribed = False
        self._traces: deque[traces.RawTrace] = deque(maxlen=8)
        self._results: deque[Torque] = deque(maxlen=4)
        self._ask_to_start()
        self._outbox.advance()

    def poll(self, link: Link) -> Iterator[Sample]:
        for message in self._framer.cut(link.read()):
            if isinstance(message, bytes):
                text = "Bytes arrive that are not Open Protocol. Check the port and the baud rate."
                yield Notice(text, message[:200], garbled=True)
                continue
            try:
                yield from self._take(message)
            except MalformedError as flaw:
                # Not acknowledged, so the controller sends it again.
                yield Notice(f"MID {message.mid:04d} came with {flaw}.", message.raw, garbled=True)
        yield from self._keep_up()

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
                if not message.body[: 6 if message.mid == Mid.REFUSED else 4].isdigit():
                    raise MalformedError("a body that is no number")
                if request := self._outbox.settle(int(message.body[:4])):
                    code = int(message.body[4:6] or 0) if message.mid == Mid.REFUSED else None
                    yield from self._on_reply(request, code, message)
            case Mid.KEEP_ALIVE:
                self._outbox.settle(Mid.KEEP_ALIVE)
            case Mid.RESULT:
                yield from self._on_result(message)
            case Mid.OLD_RESULT:
                yield from self._on_old_result(message)
            case Mid.TRACE | Mid.TRACE_LIMITS:
                self._outbox.send(Request(Mid.ACCEPTED, b"%04d" % message.mid))
                if message.mid == Mid.TRACE and (trace := traces.decode_trace(message)):
                    self._traces.append(trace)
                    yield from self._curves()
            case Mid.OPERATION_RESULT | Mid.OPERATION_RESULT_DATA if not self._subscribed:
                raise FinalLinkError(_ONLY_1201)

    def _ask_to_start(self) -> None:
        revision = self._start_revisions[self._start_attempt % len(self._start_revisions)]
        self._outbox.queue.append(Request(Mid.START, revision=revision))

    def _on_started(self, fields: MessageFields) -> None:
        if self._outbox.settle(Mid.START) is None:
            return
        self._controller = "/".join(fields.text(name) for name in ("controller", "cell", "channel"))
        self._system_type = fields.number("system_type")
        self._started = True
        self._start_attempt %= len(self._start_revisions)
        self._outbox.queue.append(Request(Mid.SUBSCRIBE_RESULTS, revision=self._result_revision))

    def _on_reply(
        self, request: Request, code: int | None, reply: ProtocolMessage
    ) -> Iterator[Sample]:
        """Acts on a refusal with this `code`, or on an acceptance if `code` is None."""
        if code is not None and code in requests.BUSY and not self._subscribed:
            advice = "Close the other client, or wait for the controller to drop it."
            raise LinkError(f"{refusal_words(request.mid, code)} {advice}", self.busy_seconds)
        if code is not None and code in requests.PASSING and not self._subscribed:
            raise LinkError(refusal_words(request.mid, code), self.busy_seconds)
        match request.mid:
            case Mid.START if code is not None:
                self._start_attempt += 1
                exhausted = self._start_attempt >= len(self._start_revisions)
                if exhausted or code not in requests.REVISION_REFUSED:
                    raise FinalLinkError(refusal_words(request.mid, code))
                # If the controller hangs up instead, the next link starts with this revision.
                self._ask_to_start()
            case Mid.SUBSCRIBE_RESULTS:
                self._on_subscribed(request, code, reply)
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

    def _on_subscribed(self, request: Request, code: int | None, reply: ProtocolMessage) -> None:
        if code in requests.REVISION_REFUSED and request.revision > 1:
            # Kept, in case the controller hangs up after refusing.
            self._result_revision = request.revision - 1
            self._outbox.queue.append(Request(request.mid, revision=self._result_revision))
            return
        if code is not None and code != requests.ALREADY_SUBSCRIBED:
            advice = _ONLY_1201 if self._system_type == _MT_FOCUS else _PERHAPS_1201
            raise FinalLinkError(f"{refusal_words(request.mid, code)} {advice}")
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

    def _decoded(self, message: ProtocolMessage) -> DecodedResult:
        decoded = decode_result(message, self._controller, self._program, self._unit)
        self._unit = decoded.unit or self._unit
        return decoded

    def _hand_over(self, decoded: DecodedResult) -> Iterator[Sample]:
        """Yields the result's sample, if it has one. Meanwhile the caller may hold it back."""
        self._held_back = False
        if decoded.sample is not None:
            yield decoded.sample

    def _on_result(self, message: ProtocolMessage) -> Iterator[Sample]:
        decoded = self._decoded(message)
        if self._ledger.is_new(decoded):
            yield from self._hand_over(decoded)
            if self._held_back:
                return  # not acknowledged, so the controller sends it again
            self._ledger.note_live(decoded)
            if isinstance(decoded.sample, Torque):
                self._results.append(decoded.sample)
        self._outbox.send(Request(Mid.RESULT_ACK))
        yield from self._curves()

    def _on_old_result(self, message: ProtocolMessage) -> Iterator[Sample]:
        if self._outbox.settle(Mid.ASK_OLD_RESULT) is None:
            return
        try:
            decoded = self._decoded(message)
        except MalformedError:
            self._ledger.note_not_found()
            raise
        before = copy(self._ledger.walks[0])
        if self._ledger.was_missed(decoded):
            # The walk moves on only once the sample is stored.
            after, self._ledger.walks[0] = self._ledger.walks[0], before
            yield from self._hand_over(decoded)
            if self._held_back:
                return
            self._ledger.walks[0] = after
            self._ledger.note_recovered(decoded)

    def _curves(self) -> Iterator[Sample]:
        """Yields a curve for each result that has both its traces. They may come in any order."""
        for result in list(self._results):
            assert result.result is not None
            own = {
                trace.kind: trace
                for trace in self._traces
                # Nothing promises that a trace's ID is its result's, so the time serves as well.
                if trace.result_id == result.result.tightening_id
                or (trace.time == result.result.time and result is self._results[-1])
            }
            if len(own) == 2:
                self._results.remove(result)
                for trace in own.values():
                    self._traces.remove(trace)
                orders = self._byte_order or ("<>" if self._system_type == _MT_FOCUS else "><")
                curve = traces.curve_of(own[traces.ANGLE], own[traces.TORQUE], result, orders)
                yield curve or Notice("A trace was dropped: its peak is not its result's torque.")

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
            return
        raise LinkError(
            f"The controller does not answer MID {unanswered.mid:04d}. Check the cable, and that "
            "Open Protocol is switched on in it."
        )

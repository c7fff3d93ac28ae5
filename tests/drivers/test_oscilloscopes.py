"""The oscilloscope drivers, against replies written out from the programming guides."""

from contextlib import ExitStack
from itertools import pairwise

import pytest

from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Waveform
from boltwright.drivers.sim.server import Device, SocketServer
from support import Listening, wait_for

PREAMBLES = {
    "rigol": "0,2,1200,1,1.0e-09,-3.0e-03,0,4.132813e-01,5,122",
    "keysight": "+0,+0,+2400,+1,+2.0E-09,+1.6E-08,+0,+2.0E-02,+5.0E-01,+128",
}
each_model = pytest.mark.parametrize("model", PREAMBLES)


class Scope(Device):
    """Takes a shot each time it is stopped, if it has a trigger or its sweep is Auto.

    It takes a moment over each *OPC?, and notes any command that does not wait for the reply.
    """

    def __init__(self, model, replies=(), triggered=True):
        self.triggered, self.shots, self.points = triggered, 0, 2400
        self.replies = {":WAV:PRE?": PREAMBLES[model], ":TRIG:SWE?": "NORM", ":ACQ:MDEP?": "2400"}
        self.replies.update(replies)
        self.heard, self.rushed, self._line, self._busy = [], [], b"", False

    def exchange(self, received):
        if self._busy and not received:
            self._busy = False
            return b"1\n"
        *commands, self._line = (self._line + received).split(b"\n")
        return b"".join(self._answer(command.decode()) for command in commands)

    def _answer(self, command):
        self.heard.append(command)
        if self._busy:
            self.rushed.append(command)
        self._busy |= command == "*OPC?"
        name, _, value = command.partition(" ")
        if name == ":TRIG:SWE":
            self.replies[":TRIG:SWE?"] = value
        elif name == ":WAV:STOP":
            self.points = int(value)
        elif name == ":STOP":
            self.shots += self.triggered or self.replies[":TRIG:SWE?"] == "AUTO"
        if name in self.replies:
            return self.replies[name].encode() + b"\n"
        if name == ":WAV:DATA?":
            # Every code from 1 to 200, line feeds and all. The last byte differs in each shot.
            codes = (bytes(range(1, 201)) * 12)[: self.points - 1] + bytes([1 + self.shots % 200])
            return b"#9%09d%b\n" % (len(codes), codes)
        return b""


@pytest.fixture
def watch():
    with ExitStack() as stack:

        def watch(model, scope, **settings):
            driver = make_driver(model, settings)
            driver.interval = 0.05
            server = stack.enter_context(SocketServer(scope))
            return stack.enter_context(Listening(driver, server.port))

        yield watch


@pytest.mark.parametrize(
    ("model", "volts_at_10", "start"),
    [("rigol", -117 * 0.4132813, -3e-3), ("keysight", -1.86, 16e-9)],
)
def test_each_oscilloscope_has_its_own_formula(watch, model, volts_at_10, start):
    scope = Scope(model)
    trace = watch(model, scope, channel="2").wait(Waveform)[0].trace
    assert (trace.samples[9], trace.start) == pytest.approx((volts_at_10, start))
    assert ":WAV:SOUR CHAN2" in scope.heard


# The guide gives the automatic depth as the rate × the time base × 12 divisions.
@pytest.mark.parametrize(
    "replies",
    [{}, {":ACQ:MDEP?": "AUTO", ":ACQ:SRAT?": "1.000000e+09", ":TIM:SCAL?": "2.000000e-07"}],
)
def test_a_rigol_is_read_to_its_memory_depth_though_its_preamble_says_1200(watch, replies):
    assert len(watch("rigol", Scope("rigol", replies)).wait(Waveform)[0].trace.samples) == 2400


@each_model
def test_each_command_is_waited_for(watch, model):
    scope = Scope(model)
    watch(model, scope).wait(Waveform)
    heard = list(scope.heard)
    unconfirmed = {a for a, b in pairwise(heard) if not a.endswith("?") and b != "*OPC?"}
    assert (unconfirmed, scope.rushed) == ({":RUN"} if model == "keysight" else set(), [])


@each_model
@pytest.mark.parametrize("sweep", ["AUTO", "NORM"])
def test_with_no_trigger_there_is_no_waveform_not_even_an_old_one(watch, model, sweep):
    scope = Scope(model, {":TRIG:SWE?": sweep}, triggered=False)
    listening = watch(model, scope)
    listening.notice("not triggering")
    assert listening.of(Waveform) == []
    scope.triggered = True
    listening.wait(Waveform)


@each_model
def test_a_sweep_that_is_changed_to_auto_later_is_put_back(watch, model):
    scope = Scope(model)
    listening = watch(model, scope)
    listening.wait(Waveform)
    scope.replies[":TRIG:SWE?"] = "AUTO"
    listening.notice("sweep was not Normal")
    wait_for(lambda: isinstance(listening.samples[-1], Waveform))
    assert scope.replies[":TRIG:SWE?"] == "NORM"


@pytest.mark.parametrize(
    ("model", "query", "reply", "words"),
    [
        ("rigol", ":WAV:PRE?", "0,2,200,1,0.000000,0,0,1,0,122", "no time step"),
        ("rigol", ":WAV:PRE?", "0,2,200,1,1e-7,0,0,1,0,122", "samples too slowly"),
        ("rigol", ":WAV:PRE?", "0,0,1200,1,1e-8,0,0,1,0,122", "raw mode"),
        ("rigol", ":ACQ:MDEP?", "6000000", "memory depth to 250,000"),
        ("rigol", ":ACQ:MDEP?", "1M", "answers '1M' to :ACQ:MDEP?"),
        ("rigol", ":WAV:DATA?", "#9000000000", "channel is switched on"),
        ("rigol", ":WAV:DATA?", "#9999999999", "999,999,999 points in place of 2,400"),
        ("keysight", ":WAV:PRE?", "0,1,200,1,1e-8,0,0,1,0,128", "Peak detection"),
        ("keysight", ":WAV:PRE?", "0,0,0,1,1e-8,0,0,1,0,128", "not triggering"),
        ("keysight", ":WAV:DATA?", "#800002400abc", "broke off after 4 of 2,400"),
        ("keysight", ":TRIG:SWE?", "", "does not answer :TRIG:SWE?"),
    ],
)
def test_faults_name_their_cause(watch, model, query, reply, words):
    listening = watch(model, Scope(model, {query: reply}))
    listening.notice(words)
    assert listening.of(Waveform) == []

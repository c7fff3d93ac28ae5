"""An Open Protocol controller that a test can make misbehave, and messages for it to send."""

from boltwright.drivers.sim.controller import Controller, fixed_message
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig
from support import joint, wait_for

TIME = "2026-03-14:09:26:53"


def result(number, mid=61, revision=3, **values):
    usual = {
        "id": number,
        "time": TIME,
        "status": 1,
        "torque": 8537,
        "angle": 64,
        "unit": 1,
        "type": 1,
    }
    return fixed_message(mid, revision, usual | values)


class Quirky(Controller):
    """Replaces chosen replies of the simulated controller, and records what it heard."""

    def __init__(self, **replies):
        self.connections = -1
        super().__init__(Rig(SimulatedJoint(joint(), 1)))
        self.replies = {int(name[3:]): reply for name, reply in replies.items()}
        self.heard, self.outgoing, self.hang_up = [], [], False

    def connected(self):
        self.connections += 1
        super().connected()

    def answer(self, message):
        self.heard.append(message)
        reply = self.replies.get(message.mid, lambda message: None)(message)
        return super().answer(message) if reply is None else reply

    def exchange(self, received):
        if self.hang_up:
            self.hang_up = False
            raise ConnectionResetError
        return super().exchange(received) + (self.outgoing.pop(0) if self.outgoing else b"")

    def asked(self, mid):
        return [message for message in self.heard if message.mid == mid]

    def ready(self, times=1):
        wait_for(lambda: len([m for m in self.asked(64) if not int(m.body)]) >= times)


def refusing(code, unless=lambda message: False):
    return lambda message: None if unless(message) else Controller.refuse(message.mid, code)


def stored_ids(held, newest):
    """Answers MID 0064 from a controller that holds these IDs."""

    def reply(message):
        number = int(message.body) or newest()
        return [result(number, 65)] if number in held else Controller.refuse(64, 15)

    return reply


def ids(samples):
    return [(sample.result.tightening_id, sample.result.recovered) for sample in samples]

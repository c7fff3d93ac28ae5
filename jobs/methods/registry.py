"""The guide of each method."""

from boltwright.core.plans.plan import Plan
from boltwright.jobs.methods.displacement.guide import DisplacementGuide
from boltwright.jobs.methods.guide import Guide
from boltwright.jobs.methods.torque_angle.guide import TorqueAngleGuide
from boltwright.jobs.methods.two_wave.guide import TwoWaveGuide
from boltwright.jobs.methods.ultrasonic.guide import UltrasonicGuide

_ALL: list[Guide] = [UltrasonicGuide(), TwoWaveGuide(), TorqueAngleGuide(), DisplacementGuide()]
GUIDES = {guide.method.name: guide for guide in _ALL}
ADVICE = {procedure: advice for guide in _ALL for procedure, advice in guide.advice.items()}


def guide_of(plan: Plan) -> Guide:
    return GUIDES[plan.method]

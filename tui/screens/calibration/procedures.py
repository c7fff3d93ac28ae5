"""What to tell an operator about each way of calibrating."""

from boltwright.core.calibration.saved import Procedure

_THREE_LOADS = (
    "Read each bolt unloaded first (known load 0), then at about a third, two thirds and all of "
    "the highest load you will use. Use three bolts of the lot, with the joint's clamp length."
)
# What it is for, and how it is done.
GUIDANCE = {
    Procedure.LOAD_REGRESSION: (
        "Choose regression for the best accuracy around one target load: it fits slope and offset.",
        _THREE_LOADS,
    ),
    Procedure.LOAD_VECTOR: (
        "Choose vector for a wide range of loads, low ones included: it fits a slope through zero.",
        _THREE_LOADS,
    ),
    Procedure.STRESS_FACTOR_MEASURED: (
        "Finds the stress factor against a micrometer. It holds for any bolt of this material.",
        "Give the micrometer's length unloaded first, then at three loads. Use three bolts.",
    ),
    Procedure.STRESS_FACTOR_FROM_LOAD: (
        "Finds the stress factor and k against a load cell, by the bolt model in Setup.",
        _THREE_LOADS,
    ),
    Procedure.TEMPERATURE_FACTOR: (
        "Worth doing where the bolts' temperature differs much from when they were referenced.",
        "Read three loose bolts from 0 to 100 °C, coldest first, after 20 minutes' soak at each "
        "temperature. Keep the transducer out of the bath.",
    ),
    Procedure.VELOCITY: (
        "Makes the ultrasonic length agree with the true one. Alone, it does not narrow the ±10 %.",
        "Give the measured length of three loose bolts, and read each.",
    ),
    Procedure.ZERO: (
        "Needed where a bolt is read with another gauge, cable or transducer than its reference. "
        "Zero each one under its transducer's name (i).",
        "Give the lengths of two bars of one steel, one about twice the other, and read each.",
    ),
    Procedure.TWO_SPECIMENS: (
        "Finds β, and from it the stress factor, with no model of the bolt's ends.",
        "Load two bolts, alike but for their shanks, to one stress. Note each change of time.",
    ),
    Procedure.UNLOADED_RATIO: (
        "Two waves with no reference rest on this: 0.1 % wrong in it is about 60 MPa.",
        "Read five or more loose bolts of the same lot, each with its temperature.",
    ),
    Procedure.ANGLE_COEFFICIENT: (
        "Turns clamp angles into loads, and narrows the ±25 % of an uncalibrated joint.",
        "Tighten three or more bolts in this joint, each with a load cell. Or use an ultrasonic "
        "gauge: z reads the loose bolt first.",
    ),
    Procedure.TRAVEL: (
        "Finds the load at snug, and the load for each unit of travel past it.",
        "Tighten three bolts on a load cell, and add three or more points past snug on each.",
    ),
    Procedure.PLACEMENT: (
        "Measures how well you can put the transducer back, in place of the assumed figure.",
        "Read one bolt, lift the transducer, put it back, and read again: eight times or more.",
    ),
}

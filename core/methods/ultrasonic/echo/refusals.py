"""The refusals of a scan that several steps can give. Each names the remedy that would work."""

import numpy as np

from boltwright.core.methods.ultrasonic.echo.trace import EchoError, EchoFault, Trace


def weak() -> EchoError:
    return EchoError(
        EchoFault.WEAK,
        "The echo is too weak to be sure of its cycle. Clean the bolt's end, add couplant, "
        "and raise the gain.",
    )


def misshapen() -> EchoError:
    return EchoError(
        EchoFault.MISSHAPEN,
        "The echo's shape differs from the reference's. Check that it is the right bolt and "
        "transducer, and seat it flat where it was for the reference.",
    )


def clipped(trace: Trace) -> EchoError:
    past_bang = trace.samples[len(trace.samples) // 5 :]
    low, high = float(past_bang.min()), float(past_bang.max())
    # A rectified signal rests at one of its extremes, as a clipped one does at its crests.
    if not 0.08 < (float(np.median(past_bang)) - low) / (high - low or 1) < 0.92:
        return EchoError(
            EchoFault.CLIPPED, "The signal is rectified. Set the instrument to show it as RF."
        )
    return EchoError(EchoFault.CLIPPED, "The echo is clipped. Lower the gain until its crests fit.")


def starts_late() -> EchoError:
    return EchoError(
        EchoFault.CLUTTERED,
        "The record starts too late to tell noise from the bolt's other echoes. Record from the "
        "pulse on.",
    )


def cluttered(frequency: float) -> EchoError:
    return EchoError(
        EchoFault.CLUTTERED,
        "Other echoes hide the one from the bolt's far end. Check the length and the couplant. "
        f"Then use a probe of a higher frequency than about {frequency / 1e6:.2g} MHz, or grind "
        "both ends flat.",
    )

"""The refusals of a scan that several steps can give. Each names the remedy that would work."""

from boltwright.core.methods.ultrasonic.echo.trace import EchoError, EchoFault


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


def clipped() -> EchoError:
    return EchoError(EchoFault.CLIPPED, "The echo is clipped. Lower the gain until its crests fit.")


def cluttered(frequency: float) -> EchoError:
    return EchoError(
        EchoFault.CLUTTERED,
        "Other echoes hide the one from the bolt's far end. Check the length and the couplant. "
        f"Then use a probe of a higher frequency than about {frequency / 1e6:.2g} MHz, or grind "
        "both ends flat.",
    )

from boltwright.core.methods.ultrasonic.method import ULTRASONIC
from support import terminal


async def test_a_method_with_no_calibration_says_so(workspace, group, monkeypatch):
    monkeypatch.setattr(ULTRASONIC, "calibrators", ())
    async with terminal(workspace) as screen:
        await screen.type("\nkn")
        await screen.see("nothing to calibrate")

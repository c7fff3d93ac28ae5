"""The panel of each method."""

from boltwright.tui.screens.methods.displacement.panel import DisplacementPanel
from boltwright.tui.screens.methods.panel import Panel
from boltwright.tui.screens.methods.torque_angle.panel import TorqueAnglePanel
from boltwright.tui.screens.methods.two_wave.panel import TwoWavePanel
from boltwright.tui.screens.methods.ultrasonic.panel import UltrasonicPanel

_ALL: list[Panel] = [UltrasonicPanel(), TwoWavePanel(), TorqueAnglePanel(), DisplacementPanel()]
PANELS = {panel.method.name: panel for panel in _ALL}

"""The work screen's part for two waves."""

from boltwright.core.methods.two_wave.method import TWO_WAVE
from boltwright.tui.screens.methods.ultrasonic.panel import SoundPanel


class TwoWavePanel(SoundPanel):
    method = TWO_WAVE
    repeats_value = True

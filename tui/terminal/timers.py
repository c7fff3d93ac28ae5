"""Timers that go off even on a busy computer."""

from textual.message_pump import MessagePump
from textual.timer import Timer, TimerCallback


class SureTimers(MessagePump):
    """Gives the app and its pages single timers that may be late, but are never dropped.

    Textual skips a tick that is already overdue when its timer starts, even if it is the only one.
    A held key would then never act, and the screen would stop following the window or the gauge.
    """

    def set_timer(
        self,
        delay: float,
        callback: TimerCallback | None = None,
        *,
        name: str | None = None,
        pause: bool = False,
    ) -> Timer:
        timer = super().set_timer(delay, callback, name=name, pause=pause)
        timer._skip = False
        return timer

"""Ending in good order when the terminal is lost, even while the screen's loop is frozen.

On Windows, closing the console ends the process at once, and the system frees its ports.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

_GRACE_SECONDS = 4.0
# Undoes what Textual set: pasting, focus reports, the keyboard protocol, wrapping, cursor, screen.
_RESET = b"\x1b[?2004l\x1b[?2048l\x1b[?1004l\x1b[<u\x1b[?7h\x1b[0m\x1b[?25h\x1b[?1049l"


def end_with_the_terminal(tidy_up: Callable[[], object]) -> None:
    """Starts a thread that tidies up and exits when the terminal is lost, or on SIGTERM."""
    if sys.platform == "win32":
        return
    import select
    import termios

    endings = {signal.SIGHUP, signal.SIGTERM}
    modes = termios.tcgetattr(0)
    # A handler would wait for the main thread, which a stalled terminal blocks. This pipe does not.
    signalled, wake = os.pipe()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake, warn_on_full_buffer=False)
    for ending in endings:
        signal.signal(ending, lambda number, frame: None)

    def wait_for_ending() -> int:
        watch = select.poll()
        watch.register(signalled, select.POLLIN)
        # Under nohup or setsid the terminal goes with no signal.
        watch.register(0, select.POLLHUP)
        while True:
            for source, happened in watch.poll():
                if source == signalled and (found := endings & set(os.read(signalled, 64))):
                    return min(found)
                if source == 0 and happened & select.POLLHUP:
                    return signal.SIGHUP
                if source == 0:
                    watch.unregister(0)

    def end() -> NoReturn:
        status = 128 + wait_for_ending()
        threading.Timer(_GRACE_SECONDS, os._exit, [status]).start()
        try:
            tidy_up()
            with suppress(OSError, termios.error):
                termios.tcsetattr(0, termios.TCSANOW, modes)
                if select.select([], [1], [], 0.2)[1]:
                    os.write(1, _RESET)
        finally:
            os._exit(status)

    threading.Thread(target=end, name="hang-up", daemon=True).start()

"""Textual's driver, made to count its bytes, put alarms first, and survive a field terminal."""

import codecs
import sys
from collections.abc import Callable
from typing import Any

from textual.driver import Driver

from boltwright.tui.terminal.output import Output
from boltwright.tui.terminal.traffic import condensed

_STRAY = "boltwright-stray"


def _as_latin_1(error: UnicodeError) -> tuple[str, int]:
    """Reads bytes that are no UTF-8 as Latin-1: most are a µ or ° from an old terminal or gauge."""
    assert isinstance(error, UnicodeDecodeError)
    stray = error.object[error.start : error.end]
    return "".join(chr(byte) if byte >= 0xA0 else "\ufffd" for byte in stray), error.end


codecs.register_error(_STRAY, _as_latin_1)


def field_driver(output: Output, on_write: Callable[[int], None]) -> type[Driver]:
    """Returns a driver that writes through `output`, and tells `on_write` each size in bytes."""
    if sys.platform == "win32":
        from textual.drivers.windows_driver import WindowsDriver as Usual
    else:
        from textual.drivers import linux_driver
        from textual.drivers.linux_driver import LinuxDriver as Usual

        # Its input thread makes a strict decoder, and offers no way to give it another.
        decoder = codecs.getincrementaldecoder("utf-8")
        vars(linux_driver)["getincrementaldecoder"] = lambda name: lambda: decoder(_STRAY)

    class Counting(Usual):
        def __init__(self, *arguments: Any, **options: Any) -> None:
            super().__init__(*arguments, **options)
            # Its writer thread is given this file, and offers no other way to jump its queue.
            vars(self)["_file"] = output.wrapping(vars(self)["_file"])

        def write(self, data: str) -> None:
            data = condensed(data)
            on_write(len(data.encode(errors="replace")))
            super().write(data)

    return Counting

"""Standard output and error, made so that no text printed on them can steer the terminal."""

import io
import os
import sys
from typing import TextIO

from boltwright.core.text import escape_controls


class _PlainStream(io.TextIOBase):
    """Escapes control characters. It has no `buffer`, as click would write to that directly."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self.stream.encoding

    def write(self, text: str) -> int:
        self.stream.write(escape_controls(text))
        return len(text)

    def flush(self) -> None:
        self.stream.flush()

    def close(self) -> None:
        """Does nothing, as Python closes the real stream when the program ends."""

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self.stream.isatty()

    def fileno(self) -> int:
        return self.stream.fileno()


def guard_streams() -> None:
    """Makes standard output and error escape control characters.

    The app is not affected, because Textual draws on sys.__stderr__.
    """
    if "_BOLTWRIGHT_COMPLETE" in os.environ:
        # click is answering a shell's Tab key, in bytes that the shell reads.
        return
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):
            # A console with a narrow code page must not crash on µ or a Korean name.
            stream.reconfigure(errors="backslashreplace")
            setattr(sys, name, _PlainStream(stream))


def rewrite_line(text: str) -> None:
    """Writes over the last line of standard error. The text must be the program's own."""
    stream = sys.stderr.stream if isinstance(sys.stderr, _PlainStream) else sys.stderr
    stream.write(f"\r{text}")
    stream.flush()

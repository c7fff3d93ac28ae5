"""Big digits and bars."""

import math

from rich.console import Console
from rich.text import Text
from textual.renderables.digits import Digits

from boltwright.core.observation import EchoFacts
from boltwright.core.plans.band import Band
from boltwright.tui import palette

_STRENGTHS = ((32, "good", "green"), (24, "fair", "yellow"), (-math.inf, "poor", "red"))
_SEGMENT_ROWS = (
    " _     _  _     _  _  _  _  _    ",
    "| |  | _| _||_||_ |_   ||_||_| _ ",
    "|_|  ||_  _|  | _||_|  ||_| _|   ",
)
_SEVEN_SEGMENTS = {
    char: tuple(row[3 * at : 3 * at + 3] for row in _SEGMENT_ROWS)
    for at, char in enumerate("0123456789-")
}
_CONSOLE = Console(width=200)


def big_digits(number: str, style: str, ascii_only: bool) -> list[Text]:
    """Returns the number in digits that are three lines high."""
    if ascii_only:
        glyphs = [_SEVEN_SEGMENTS.get(char, ("", "", char)) for char in number]
        return [Text("".join(g[row].ljust(len(g[2])) for g in glyphs), style) for row in range(3)]
    rows = _CONSOLE.render_lines(Digits(number, "bold"), pad=False)
    return [Text("".join(segment.text for segment in row), style) for row in rows[:3]]


def band_bar(load: float, band: Band, uncertainty: float, style: str, width: int) -> Text:
    """Returns the load as a bar, with the band between two uprights."""
    full_scale = band.high * 1.15
    least, most = band.acceptance(uncertainty)
    limits = (least, most) if least <= most else (band.target, band.target)
    low, high = (round(limit / full_scale * (width - 1)) for limit in limits)
    low = min(low, high - 1)
    reach = -1 if load <= 0 else round(load / full_scale * (width - 1))
    bar = Text()
    for cell in range(width):
        if cell in (low, high):
            bar.append("┃", "bold")
        elif cell <= reach:
            bar.append("█", style)
        elif low < cell < high:
            bar.append("═", palette.GOOD)
        else:
            bar.append("─", palette.QUIET)
    return bar


def share_bar(share: float, width: int, style: str = palette.GOOD) -> Text:
    """Returns a bar that is full only at 1, and empty only at 0."""
    filled = width if share >= 1 else max(int(share * width), 1 if share > 0 else 0)
    return Text.assemble(("█" * filled, style), ("░" * (width - filled), palette.QUIET))


def signal_meter(echo: EchoFacts | None) -> Text:
    """Returns the echo's strength after filtering. Below about 20 dB a reading is refused."""
    if echo is None:
        return Text.assemble("signal ", share_bar(0, 8), " none")
    word, style = next((w, s) for least, w, s in _STRENGTHS if echo.decibels >= least)
    bar = share_bar(min(max((echo.decibels - 10) / 35, 0), 1), 8, style)
    return Text.assemble("signal ", bar, f" {echo.decibels:.0f} dB {word}")

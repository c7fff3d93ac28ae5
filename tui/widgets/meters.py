"""Big digits and bars."""

from rich.console import Console
from rich.text import Text
from textual.renderables.digits import Digits

from boltwright.core.verdict import Band
from boltwright.tui import palette

_CONSOLE = Console(width=200)


def big_digits(number: str, style: str) -> list[Text]:
    """Three lines."""
    rows = _CONSOLE.render_lines(Digits(number, "bold"), pad=False)
    return [Text("".join(segment.text for segment in row), style) for row in rows[:3]]


def band_bar(load: float | None, band: Band, style: str, width: int) -> Text:
    """The load as a bar, with the band between two uprights."""
    full_scale = band.high * 1.15
    low, high = (round(limit / full_scale * (width - 1)) for limit in (band.low, band.high))
    low = min(low, high - 1)
    reach = -1 if load is None or load <= 0 else round(load / full_scale * (width - 1))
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
    """Full only at 1, and empty only at 0."""
    filled = width if share >= 1 else max(int(share * width), share > 0)
    return Text.assemble(("█" * filled, style), ("░" * (width - filled), palette.QUIET))

"""Colours by meaning. They only ever repeat what words and shapes already say."""

from rich.terminal_theme import TerminalTheme
from textual.theme import Theme

GOOD = "bold green"
BAD = "bold red"
WARN = "bold yellow"
ACCENT = "cyan"
KEY = "bold cyan"
QUIET = "bright_black"
FIELD = "on #262626"
FOCUSED_FIELD = "on #004f70"
CHOSEN_ROW = "bold on #3a3a3a"

THEME = Theme(
    name="boltwright",
    primary="#5fafd7",
    accent="#5fd7ff",
    foreground="#eeeeee",
    background="#121212",
    surface="#262626",
    panel="#303030",
    success="#5fd75f",
    warning="#ffd75f",
    error="#ff5f5f",
    dark=True,
    variables={"block-cursor-foreground": "#121212", "block-cursor-text-style": "bold"},
)
_COLOURS = [
    (18, 18, 18),
    (255, 95, 95),
    (95, 215, 95),
    (255, 215, 95),
    (95, 175, 255),
    (215, 135, 255),
    (95, 215, 255),
    (238, 238, 238),
]
NAMED_COLOURS = TerminalTheme(_COLOURS[0], _COLOURS[7], _COLOURS, [(168, 168, 168), *_COLOURS[1:]])

"""Colours by meaning. They only ever repeat what words and shapes already say.

Each name here is a slot, which `looks` fills for the look in use.
"""

from boltwright.core.assessment.judgement import Judgement

GOOD = "bold green"
BAD = "bold red"
WARN = "bold yellow"
ACCENT = "cyan"
KEY = "bold cyan"
QUIET = "bright_black"
FIELD = "on bright_blue"
FOCUSED_FIELD = "on bright_cyan"
CHOSEN_ROW = "bold on bright_magenta"


def for_judgement(judgement: Judgement) -> str:
    return GOOD if judgement.good else WARN if judgement.faults else ""

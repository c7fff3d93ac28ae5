"""How one person wants the screen to look."""

from dataclasses import dataclass
from enum import StrEnum

from boltwright.jobs.workspace import Workspace


class Colours(StrEnum):
    DARK = "dark"
    SUNLIGHT = "sunlight"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class Look:
    colours: Colours = Colours.DARK
    ascii: bool = False
    low_bandwidth: bool = False


def saved_look(workspace: Workspace) -> Look:
    return workspace.store.setting(workspace.personal("look"), Look) or Look()


def save_look(workspace: Workspace, look: Look) -> None:
    workspace.store.save_setting(workspace.personal("look"), look)

"""What a method adds to the work screen."""

from abc import abstractmethod
from typing import NamedTuple, Protocol

from rich.text import Text

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.methods.method import Method
from boltwright.core.observation import Observation
from boltwright.core.units.display import Units
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.tui.screens.base.live_page import LivePage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.widgets.canvas import Painter

WorkPage = LivePage[GroupSession, None]
_ABOUT_CURVES = (
    "A table with the columns angle (deg) and torque (Nm), or displacement (um) and resistance "
    "(ohm). Bosch Rexroth results in JSON, and bolt analysers' text exports, are read too."
)


class Plot(NamedTuple):
    """Holds a panel's title, and what draws its lines."""

    title: str
    painter: Painter


class Panel(Protocol):
    """A panel gives a method its keys and its plot. A part with a body here is optional."""

    method: Method
    # The instrument's own value stands below the load, in place of the wrench's figures.
    repeats_value: bool

    @abstractmethod
    def plot(self, view: ScreenState, units: Units, low_bandwidth: bool) -> Plot:
        """Returns what to draw while an instrument is connected."""

    def keys(self, page: WorkPage) -> list[Key]:
        """Returns its own keys. One of them takes the place of a usual key of the same name."""
        return []

    def reference_lines(self, bolt: Bolt, seen: Observation, units: Units) -> list[Text]:
        """Returns what to show below the value of a reference, which has no load."""
        return []


def file_key(page: WorkPage, what: str = "curve", about: str = _ABOUT_CURVES) -> Key:
    """Returns the key for a method whose live source can read a trace from a file."""

    def read() -> None:
        from boltwright.tui.screens.files.imports import trace_form

        page.main.open_page(trace_form(page.session, what, about), page.tell)

    return Key("f", "file", read, f"Read this bolt's {what} from a file.")

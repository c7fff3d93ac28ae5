"""The application, and the way between its screens.

Screens other than Home are imported when first opened, to keep the first paint quick.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar, cast

from textual import events
from textual.app import App
from textual.filter import LineFilter
from textual.widget import Widget
from textual.worker import WorkerFailed

from boltwright.core.calibration import Procedure
from boltwright.core.records import Job
from boltwright.jobs.preferences import Look
from boltwright.jobs.station import Station
from boltwright.jobs.workspace import Place, Workspace
from boltwright.tui.looks import LookFilter
from boltwright.tui.screens.home import HomeScreen
from boltwright.tui.screens.page import Page
from boltwright.tui.terminal import field_driver
from boltwright.tui.traffic import Traffic

if TYPE_CHECKING:
    from boltwright.jobs.demo import Demo
    from boltwright.tui.screens.job import JobScreen

T = TypeVar("T")


class BoltwrightApp(App[None]):
    TITLE = "Boltwright"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self,
        workspace: Workspace,
        station: Station,
        demo: "Demo | None" = None,
        look: Look | None = None,
    ) -> None:
        self.traffic = Traffic()
        super().__init__(driver_class=field_driver(self.traffic.sent))
        self.workspace, self.station, self.demo = workspace, station, demo
        self.animation_level = "none"
        self.look = look or Look()
        self._look_filter = LookFilter(self.look)
        self.after_first_paint: Callable[[], None] = lambda: None
        # What ended the app, if nobody foresaw it.
        self.failure: BaseException | None = None

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [self._look_filter]

    def wear(self, look: Look) -> None:
        if look != self.look:
            self.look, self._look_filter = look, LookFilter(look)
            for screen in self.screen_stack:
                for widget in screen.walk_children(Widget, with_self=True):
                    widget.refresh()

    def _handle_exception(self, error: Exception) -> None:
        self.failure = self.failure or (error.error if isinstance(error, WorkerFailed) else error)
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        """Textual would print a traceback with every local variable. The caller logs it instead."""

    def on_mount(self) -> None:
        self.open_page(HomeScreen())
        self.set_timer(0.3, self.after_first_paint)

    async def on_event(self, event: events.Event) -> None:
        typed = isinstance(event, events.Key | events.Paste)
        if not typed or not isinstance(page := self.screen, Page):
            await super().on_event(event)
            return
        with page.showing_refusals():
            if isinstance(event, events.Paste):
                page.take_paste(event.text)
            elif isinstance(event, events.Key) and event.key == "ctrl+q":
                self.exit()
            elif isinstance(event, events.Key) and event.key == "ctrl+c":
                page.say("Ctrl+Q quits. Everything shown as saved is saved.")
            elif isinstance(event, events.Key) and event.key == "ctrl+d":
                self.choose_look()
            elif isinstance(event, events.Key) and event.key == "ctrl+l":
                page.refresh()
            elif isinstance(event, events.Key):
                page.take_key(event)

    def open_page(self, page: Page[T], then: Callable[[T], object] | None = None) -> None:
        page.then = then or page.then
        self.push_screen(page)
        with page.showing_refusals():
            page.shown()

    def close_page(self, page: Page[T]) -> None:
        if self.screen is page:
            self.pop_screen()
            if isinstance(below := self.screen, Page):
                with below.showing_refusals():
                    below.shown()

    def open_job(self, job: Job, set_up_if_empty: bool = False) -> "JobScreen":
        from boltwright.tui.screens.job import JobScreen

        screen = JobScreen(job)
        self.open_page(screen)
        if set_up_if_empty and not self.workspace.groups(job):
            screen.add_group()
        return screen

    def open_group(self, group_id: str, place: Place | None = None) -> None:
        from boltwright.jobs.bench import Bench
        from boltwright.tui.screens.work import WorkScreen

        if self.demo:
            self.demo.equip(self.workspace.group(group_id))
        follow = self.demo.follow if self.demo else lambda bench: None
        self.open_page(WorkScreen(Bench(self.workspace, self.station, group_id, place, follow)))

    def resume(self, place: Place) -> None:
        self.open_job(self.workspace.job(self.workspace.group(place.group_id).job_id))
        self.open_group(place.group_id, place)

    def open_calibrations(self, group_id: str) -> None:
        from boltwright.tui.screens.calibrations import CalibrationsScreen

        self.open_page(CalibrationsScreen(group_id))

    def start_calibration(self, group_id: str, procedure: Procedure) -> None:
        from boltwright.jobs.calibrating import Calibrating
        from boltwright.tui.screens.calibrate import CalibrateScreen

        group = self.workspace.group(group_id)
        follow = self.demo.start_calibration(group) if self.demo else lambda specimen: None
        session = Calibrating(self.workspace, self.station, group, procedure, follow)
        self.open_page(CalibrateScreen(session))

    def open_instruments(self) -> None:
        from boltwright.tui.screens.instruments import InstrumentsScreen

        self.open_page(InstrumentsScreen(self.station))

    def ask_operator(self) -> None:
        from boltwright.tui.screens.dialogs import OperatorForm

        self.open_page(OperatorForm(self.workspace.operator))

    def choose_look(self) -> None:
        from boltwright.tui.screens.display import DisplayForm

        if not isinstance(self.screen, DisplayForm) and not cast(Page[None], self.screen).busy:
            self.open_page(DisplayForm(self.look))

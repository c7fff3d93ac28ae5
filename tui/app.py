"""The application, and the way between its screens.

Screens other than Home are imported when first opened, to keep the first paint quick.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar, cast

from textual import events
from textual.app import App
from textual.filter import LineFilter
from textual.message import Message
from textual.widget import Widget
from textual.worker import WorkerFailed

from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import BoltwrightError
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.preferences import Look
from boltwright.jobs.upkeep.rechecking import Recheck
from boltwright.jobs.upkeep.wrong_dates import recover_from_wrong_dates
from boltwright.jobs.workspace import LostFileError, Place, Workspace
from boltwright.tui.key_router import KeyRouter
from boltwright.tui.screens.base.page import Host, Page, TextPage
from boltwright.tui.screens.home.jobs import HomeScreen
from boltwright.tui.terminal.driver import field_driver
from boltwright.tui.terminal.looks import LookFilter, to_ascii
from boltwright.tui.terminal.output import Output
from boltwright.tui.terminal.timers import SureTimers
from boltwright.tui.terminal.traffic import Traffic

if TYPE_CHECKING:
    from boltwright.jobs.demo.simulation import Demo
    from boltwright.jobs.live.group_session import GroupSession

T = TypeVar("T")
_UPKEEP_SECONDS = 0.5
_RECHECK_SECONDS = 0.25
# Saves the cursor, writes the first line in bold reverse, and puts the cursor and style back.
_BANNER = "\x1b7\x1b[1;1H\x1b[0;1;7m{}\x1b8"


class BoltwrightApp(App[None], SureTimers):
    TITLE = "Boltwright"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False

    class AlarmChanged(Message):
        """The alarm has begun or ended, so the heading must be drawn again."""

    def __init__(
        self,
        workspace: Workspace,
        instruments: ConnectedInstruments,
        demo: "Demo | None" = None,
        look: Look | None = None,
    ) -> None:
        self.traffic = Traffic()
        self.output = Output()
        super().__init__(driver_class=field_driver(self.output, self.traffic.sent))
        self.key_router = KeyRouter(self, self._press)
        # The group that was worked on last. Its bolt in hand is watched from other screens too.
        self._session: GroupSession | None = None
        self.loss = ""
        self.workspace, self.instruments, self.demo = workspace, instruments, demo
        self.animation_level = "none"
        self.look = look or Look()
        self._look_filter = LookFilter(self.look)
        self.after_first_paint: Callable[[], None] = lambda: None
        # What ended the app, if nobody foresaw it.
        self.failure: BaseException | None = None

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [self._look_filter]

    def apply_look(self, look: Look) -> None:
        if look != self.look:
            self.look, self._look_filter = look, LookFilter(look)
            for screen in self.screen_stack:
                for widget in screen.walk_children(Widget, with_self=True):
                    widget.refresh()

    def _handle_exception(self, error: Exception) -> None:
        self.failure = self.failure or (error.error if isinstance(error, WorkerFailed) else error)
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        """Prints nothing. Textual would show every local variable; the caller logs the error."""

    def on_mount(self) -> None:
        self.instruments.alarm.on_ring = self._ring
        self.instruments.alarm.on_clear = self._request_heading
        recover_from_wrong_dates(self.workspace)
        self._recheck = Recheck(self.workspace)
        self._recheck.go_on(_RECHECK_SECONDS)
        # The annotation makes mypy check that the app has all that its pages ask of it.
        host: Host = self
        host.open_page(HomeScreen())
        self.set_interval(_UPKEEP_SECONDS, self._keep_up)
        self.set_timer(0.3, self.after_first_paint)

    def on_unmount(self) -> None:
        self.instruments.alarm.on_ring = self.instruments.alarm.on_clear = lambda: None

    def bell(self) -> None:
        """Rings the terminal's bell. Any thread may call it."""
        self.output.interrupt("\a")

    def _ring(self) -> None:
        """Sounds and shows the alarm from an instrument's thread, even if the screen is frozen."""
        self.bell()
        if words := self.instruments.alarm.words:
            width = self.size.width
            self.output.interrupt(_BANNER.format(to_ascii(f" ▲ {words}")[:width].ljust(width)))
        self._request_heading()

    def _request_heading(self) -> None:
        self.post_message(self.AlarmChanged())

    def on_boltwright_app_alarm_changed(self) -> None:
        if self.screen_stack and isinstance(page := self.screen, Page):
            page.redraw_heading()

    def _keep_up(self) -> None:
        """Saves the notes that wait, and tells the user once if a file of the database is lost."""
        self.workspace.save_notes()
        if self.loss or not self.screen_stack or cast(Page[None], self.screen).busy:
            return
        try:
            self.workspace.store.check_files()
            page = cast(Page[None], self.screen)
            if page.LISTS_STATES and self._recheck.go_on(_RECHECK_SECONDS):
                page.take_up_new_states()
        except LostFileError as loss:
            self.loss = str(loss)
            self.bell()
            self.open_page(TextPage("Nothing more is saved", ["", self.loss]))
        except BoltwrightError:
            pass  # any other fault of the disk is told when something is read or saved

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key):
            self.key_router.take_key(event)
        elif isinstance(event, events.Paste):
            self.key_router.take_paste(event.text)
        else:
            await super().on_event(event)

    def _press(self, event: events.Key) -> None:
        if not isinstance(page := self.screen, Page):
            return
        with page.showing_refusals():
            if event.key == "ctrl+q":
                self.exit()
            elif event.key == "ctrl+c":
                page.say("Ctrl+Q quits. Everything shown as saved is saved.")
            elif event.key == "ctrl+d":
                self.choose_look()
            elif event.key == "ctrl+l":
                page.refresh()
            else:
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
                below.redraw_heading()

    def open_group(self, group_id: str, place: Place | None = None) -> None:
        from boltwright.jobs.live.group_session import GroupSession
        from boltwright.tui.screens.work.work import WorkScreen

        if self.demo:
            self.demo.equip(self.workspace.group(group_id))
        follow = self.demo.follow if self.demo else lambda group, position: None
        if self._session is not None and self._session.group.id == group_id:
            self._session.come_back(place)
        else:
            self._session = GroupSession(self.workspace, self.instruments, group_id, place, follow)
        self.open_page(WorkScreen(self._session))

    def open_calibrations(self, group_id: str) -> None:
        from boltwright.tui.screens.calibration.calibrations import CalibrationsScreen

        self.open_page(CalibrationsScreen(group_id))

    def start_calibration(self, group_id: str, procedure: Procedure) -> None:
        from boltwright.jobs.calibration.session import CalibrationSession
        from boltwright.tui.screens.calibration.calibrate import CalibrateScreen

        group = self.workspace.group(group_id)
        follow = self.demo.start_calibration(group) if self.demo else lambda specimen: None
        session = CalibrationSession(self.workspace, self.instruments, group, procedure, follow)
        self.open_page(CalibrateScreen(session))

    def open_instruments(self) -> None:
        from boltwright.tui.screens.instruments.roles import InstrumentsScreen

        self.open_page(InstrumentsScreen(self.instruments))

    def choose_look(self) -> None:
        from boltwright.tui.screens.home.display import DisplayForm

        if not isinstance(self.screen, DisplayForm) and not cast(Page[None], self.screen).busy:
            self.open_page(DisplayForm(self.look))

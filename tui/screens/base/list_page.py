"""A screen that is a list to choose from."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar, Generic, TypeVar

from textual import events

from boltwright.tui.screens.base.page import Page
from boltwright.tui.widgets.canvas import Canvas, Lines
from boltwright.tui.widgets.listing import Column, Listing

R = TypeVar("R")
T = TypeVar("T")


class ListPage(Page[T], Generic[R, T]):
    """Lists rows of type R, and lets the cursor keys choose one."""

    COLUMNS: ClassVar[Sequence[Column]]
    # Whether the panel `details` stands below the list.
    HAS_DETAILS: ClassVar[bool] = False

    def __init__(self) -> None:
        super().__init__()
        self.listing = Listing[R](self.COLUMNS, self.cells)
        self.details = Canvas(id="details", classes="panel")
        self.body = [self.listing, self.details] if self.HAS_DETAILS else [self.listing]

    @abstractmethod
    def cells(self, row: R, /) -> Lines:
        """Returns the row's text for each column."""

    def describe(self) -> None:
        """Shows more about the chosen row, whenever another is chosen."""

    def with_chosen(self, action: Callable[[R], object]) -> Callable[[], object]:
        """Returns a key's action for the chosen row. It does nothing while the list is empty."""
        return lambda: None if self.listing.selected is None else action(self.listing.selected)

    def take_key(self, event: events.Key) -> None:
        if self.listing.move(event.key):
            self.describe()
        else:
            super().take_key(event)

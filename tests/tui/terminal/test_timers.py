"""A computer that is busy at the very moment when a screen starts a timer."""

import asyncio
import time
from types import SimpleNamespace

import pytest

from support import terminal


@pytest.fixture(autouse=True)
def busy_computer(monkeypatch):
    """Each single timer is held up for longer than its delay, just after it reads the clock."""

    def get_time():
        now = time.monotonic()
        if asyncio.current_task().get_name().startswith("set_timer"):
            time.sleep(0.1)
        return now

    monkeypatch.setattr("textual.timer._time", SimpleNamespace(get_time=get_time))


async def test_the_screen_still_follows_the_window(workspace, group):
    async with terminal(workspace) as screen:
        for size in ((100, 30), (80, 24)):
            await screen.pilot.resize_terminal(*size)
            await screen.until(lambda size=size: screen.app.screen.outer_size == size, size)


async def test_a_key_that_was_held_back_still_acts(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        await screen.pilot.press("g")
        await screen.see("Go to bolt:")


async def test_a_page_is_still_called_back(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("\n\n")
        called = []
        screen.app.screen.set_timer(0.001, lambda: called.append(True))
        await screen.until(lambda: called, "the call")

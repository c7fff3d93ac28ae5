import pytest

from boltwright.drivers.registry import make_driver
from boltwright.drivers.sim.server import SocketServer
from support import Listening


@pytest.fixture
def connect():
    opened = []

    def connect(controller, server=SocketServer, on_sample=lambda sample: None, **settings):
        driver = make_driver("open-protocol", settings)
        driver.keep_alive_seconds, driver.reply_seconds, driver.busy_seconds = 0.3, 3, 0.5
        opened.append(server(controller))
        opened.append(Listening(driver, opened[-1].port, on_sample).__enter__())
        return opened[-1]

    yield connect
    for thing in reversed(opened):
        thing.__exit__(None, None, None)

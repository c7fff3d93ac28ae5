"""The private parts of Textual that the app relies on.

Replacing a name that Textual no longer uses would raise no error, so each use is looked for here.
"""

import inspect
from pathlib import Path

import pytest
import textual
from textual.app import App

TEXTUAL = Path(textual.__file__).parent


@pytest.mark.parametrize(
    ("file", "use"),
    [
        ("message_pump.py", "self.app._handle_exception("),
        ("worker.py", "app._handle_exception("),
        ("app.py", "self._print_error_renderables()"),
        ("timer.py", "if self._skip and"),
        ("drivers/linux_driver.py", "from codecs import getincrementaldecoder"),
        ("drivers/linux_driver.py", 'getincrementaldecoder("utf-8")()'),
        ("drivers/linux_driver.py", "WriterThread(self._file)"),
        ("drivers/windows_driver.py", "WriterThread(self._file)"),
    ],
)
def test_textual_still_uses_what_the_app_replaces(file, use):
    assert use in (TEXTUAL / file).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("method", "parameters"),
    [("_handle_exception", ["self", "error"]), ("_print_error_renderables", ["self"])],
)
def test_the_methods_that_the_app_overrides_are_as_they_were(method, parameters):
    assert list(inspect.signature(getattr(App, method)).parameters) == parameters

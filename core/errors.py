"""Errors whose text is a sentence meant for the user."""


class BoltwrightError(Exception):
    """Something was refused or failed; the message names the cause."""


class InputError(BoltwrightError):
    """A value was refused. `field` names the form field or option it came from, if known."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class UnusableReadingError(BoltwrightError):
    """No load is given for this reading; the message says why and what to do."""


class NoLoadError(UnusableReadingError):
    """The reading is sound evidence and is kept, but it gives no load."""

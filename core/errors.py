"""Errors whose text is a sentence meant for the user."""

from collections.abc import Sequence
from typing import NamedTuple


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


class OpenQuestion(NamedTuple):
    text: str
    # The kind of choice that settles it, and values for that choice that would.
    field: str
    answers: Sequence[str] = ()
    # The title of the column, or the word, that it is about.
    about: str = ""


class OpenQuestionsError(InputError):
    """A file cannot be read until the user has answered these questions."""

    def __init__(self, questions: Sequence[OpenQuestion]) -> None:
        super().__init__("\n".join(one.text for one in questions), questions[0].field)
        self.questions = questions


def questions_in(error: BoltwrightError) -> Sequence[OpenQuestion]:
    """Returns the questions of a refusal. A plain one counts as one question."""
    if isinstance(error, OpenQuestionsError):
        return error.questions
    return [OpenQuestion(str(error), error.field or "" if isinstance(error, InputError) else "")]

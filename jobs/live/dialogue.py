"""What live work says to the crew, and the question that waits for their y."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.observation import Observation
from boltwright.jobs.instruments.clock import Clock

_QUESTION_SECONDS = 60.0
_MOST_QUESTIONS = 2


class Tone(Enum):
    DONE = auto()
    WARNING = auto()
    REFUSED = auto()
    QUESTION = auto()


@dataclass(frozen=True, slots=True)
class Feedback:
    """Feedback is the outcome of the crew's last action, in words."""

    text: str
    tone: Tone


@dataclass(slots=True)
class Question:
    """A question holds an action back until the crew answers y."""

    action: Callable[[], None]
    asked_at: float
    # It says whether the screen still shows what the question was about.
    stands: Callable[[], bool]
    # The value, where that is not the live one.
    value: Observation | None
    lapsed: bool = False


_LAPSED = Feedback("Not saved. The question is out of date, so y does nothing now.", Tone.REFUSED)


class Dialogue:
    """Lets one action run at a time, from the screen or an instrument, and keeps its outcome."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        # It is held during an action, and so may cover the disk. Limits are checked without it.
        self.lock = threading.RLock()
        self._question: Question | None = None
        self._feedback: Feedback | None = None

    @property
    def feedback(self) -> Feedback | None:
        lapsed = self._question is not None and self.open_question() is None
        return _LAPSED if lapsed else self._feedback

    @contextmanager
    def acting(self) -> Iterator[None]:
        """Runs one action. It ends any open question, and a refusal becomes the feedback."""
        with self.lock:
            self._feedback = self._question = None
            try:
                yield
            except BoltwrightError as refusal:
                self._feedback = Feedback(str(refusal), Tone.REFUSED)

    def say(self, text: str, tone: Tone = Tone.DONE) -> Feedback:
        """Sets the feedback and ends any open question. It waits for no lock."""
        feedback = Feedback(text, tone)
        self._feedback, self._question = feedback, None
        return feedback

    def tell(self, feedback: Feedback | None) -> None:
        """Sets the feedback as an action of its own."""
        with self.acting():
            self._feedback = feedback

    def dismiss(self) -> None:
        self.tell(None)

    def ask(
        self,
        text: str,
        action: Callable[[], None],
        stands: Callable[[], bool] = lambda: True,
        value: Observation | None = None,
    ) -> None:
        self._feedback = Feedback(text, Tone.QUESTION)
        self._question = Question(action, self._clock(), stands, value)

    def save_or_ask(
        self,
        questions: Sequence[str],
        save: Callable[[], None],
        stands: Callable[[], bool] = lambda: True,
        value: Observation | None = None,
    ) -> None:
        """Saves at once if there is nothing to ask, and otherwise when the crew answers y."""
        if questions:
            said = " ".join(questions[:_MOST_QUESTIONS])
            self.ask(f"Not saved. {said} y saves it anyway.", save, stands, value)
        else:
            save()

    def confirm(self) -> None:
        """Goes ahead with what was asked about."""
        with self.lock:
            asked, question = self._question is not None, self.open_question()
            with self.acting():
                if question is None:
                    raise InputError(_LAPSED.text if asked else "There is no question to answer.")
                question.action()

    def open_question(self) -> Question | None:
        """Returns the question, unless it is too old or its value has left the screen."""
        if (question := self._question) is None or question.lapsed:
            return None
        if self._clock() - question.asked_at > _QUESTION_SECONDS or not question.stands():
            question.lapsed = True
            return None
        return question

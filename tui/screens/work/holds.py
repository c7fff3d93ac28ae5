"""Whether a joint is good, with its holds, acceptances and notes."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from rich.text import Text

from boltwright.core.assessment.whole_joint import AssessedJoint, Remark
from boltwright.core.errors import InputError
from boltwright.core.records import BoltEvent, Job
from boltwright.core.text import counted
from boltwright.jobs.review import accepting
from boltwright.jobs.status import assess_group
from boltwright.reports import holds
from boltwright.tui import palette
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.screens.base.list_page import ListPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.widgets.canvas import Canvas, Lines
from boltwright.tui.widgets.form import FormField, Values
from boltwright.tui.widgets.listing import Column

_STYLES = {"HOLD": palette.BAD, "accepted": "yellow", "changed": "yellow", "note": palette.QUIET}


class _Said(NamedTuple):
    kind: str
    bolts: str
    text: str
    # What a key on this row acts on.
    subject: Remark | BoltEvent | None = None


class HoldsScreen(ListPage[_Said, None]):
    COLUMNS = (Column("", 8), Column("On", 14), Column("What"))
    HAS_DETAILS = True
    HELP_TEXT = (
        "A hold is a doubt that is large enough to matter. While it is open, the bolt and its "
        "joint are not good. Each hold says what clears it, and that is the best way.\n\n"
        "If you know that the doubt is unfounded, accept the hold with your name and the reason. "
        "Reports print both. An acceptance covers only this cause, and never makes a LOW or HIGH "
        "bolt good.\n\nA note is a smaller doubt, and needs no answer."
    )

    def __init__(self, job: Job, group_id: str, bolt: int = 0) -> None:
        super().__init__()
        self._job, self._group_id, self._bolt = job, group_id, bolt

    def keys(self) -> Sequence[Key]:
        accept, withdraw = self.with_chosen(self._accept), self.with_chosen(self._withdraw)
        return [
            Key("↑↓", "choose"),
            Key("a", "accept", accept, "Accept the chosen hold, with a reason.", risky=True),
            Key("v", "void", withdraw, "Take the chosen acceptance back.", risky=True),
            *super().keys(),
        ]

    def shown(self) -> None:
        self._joint = joint = assess_group(self.workspace, self.workspace.group(self._group_id))
        rows = list(self._rows(joint))
        subjects = enumerate(row.subject for row in rows)
        own = (i for i, one in subjects if isinstance(one, Remark) and self._bolt in one.bolts)
        self.listing.fill(rows, "This joint has no hold and no note.", next(own, 0))
        self.show_frame(self._job.name, joint.plan.name, "Holds")
        self.say(joint.judgement.sentence, palette.for_judgement(joint.judgement))
        self.describe()

    def _rows(self, joint: AssessedJoint) -> Iterator[_Said]:
        plan = joint.plan
        for one in joint.remarks:
            if one.finding.is_hold:
                yield _Said("HOLD", plan.named(one.bolts), one.finding.text, one)
        for event, given in joint.record.acceptances.given:
            bolts = plan.named(sorted({at for hold in given.holds for at in hold.bolts}))
            yield _Said("accepted", bolts, holds.acceptance(joint, event.stamp, given), event)
        for text in holds.setup_changes(joint, self._job.units):
            yield _Said("changed", "the joint", text)
        for finding, bolts_noted in joint.remarks:
            if not finding.is_hold:
                yield _Said(
                    "note", plan.named(bolts_noted) if bolts_noted else "the joint", finding.text
                )

    def cells(self, row: _Said) -> Lines:
        return [Text(row.kind, _STYLES[row.kind]), row.bolts, row.text]

    def describe(self) -> None:
        self.details.display = self.listing.selected is not None
        if (row := self.listing.selected) is not None:
            on = Text("" if row.kind == "accepted" else f"On {row.bolts}.", palette.QUIET)
            self.details.show_wrapped(row.text, on, title=row.kind.capitalize())

    def _accept(self, row: _Said) -> None:
        if not isinstance(remark := row.subject, Remark):
            raise InputError("Only an open hold can be accepted.")
        every = accepting.open_holds(self._joint)
        shown = [hold for hold in every if hold.finding.text == remark.finding.text]
        accept = partial(accepting.accept, self.workspace, self._group_id, shown=shown)
        self.main.open_page(AcceptForm(self._joint, remark, self.workspace.operator, accept))

    def _withdraw(self, row: _Said) -> None:
        if not isinstance(row.subject, BoltEvent):
            raise InputError("Only an acceptance can be taken back here.")
        self.main.open_page(WithdrawForm(row.subject))


class AcceptForm(FormPage[bool]):
    SUBMIT_LABEL = "accept"
    HELP_TEXT = (
        "Your name and reason are stored with the job, and printed on the report's first page."
    )

    def __init__(
        self, joint: AssessedJoint, remark: Remark, name: str, accept: Callable[..., object]
    ) -> None:
        plan = joint.plan
        fields = [
            FormField("reason", "Reason", "Why this doubt is unfounded. Reports print it."),
            FormField("name", "Accepted by", "The person who answers for it."),
        ]
        if len(remark.bolts) > 1 and not remark.finding.of_joint:
            each = [(str(at), plan.named([at])) for at in remark.bolts]
            choices = [("", f"all {counted(len(each), 'bolt')}"), *each]
            fields.append(FormField("bolt", "For", "← and → choose one bolt alone.", choices))
        super().__init__([plan.name, "Accept a hold"], fields, {"name": name})
        self._accept, self._text = accept, holds.remark(plan, remark)
        self._hold = Canvas(id="guide", classes="panel")
        self.body = [self.form, self._hold]

    def shown(self) -> None:
        super().shown()
        self._hold.show_wrapped(self._text, title="Hold")

    def submit(self, values: Values) -> bool:
        position = int(values["bolt"]) if values.get("bolt") else None
        self._accept(values["name"], values["reason"], position)
        return True


class WithdrawForm(FormPage[bool]):
    SUBMIT_LABEL = "void"
    HELP_TEXT = (
        "The holds that this acceptance covered are open again. It stays in the job's records."
    )

    def __init__(self, acceptance: BoltEvent) -> None:
        field = FormField("reason", "Reason", "Why the acceptance is taken back.")
        super().__init__(["Take an acceptance back"], [field], {})
        self._acceptance = acceptance

    def submit(self, values: Values) -> bool:
        accepting.withdraw(self.workspace, self._acceptance, values["reason"])
        return True

"""The summary table that the RSE sends every half year, and at completion (PNAP APP-13)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from cubes.models.approvals import Approval, Condition
from cubes.models.submissions import Submission, SubmittedResult
from cubes.submission import hooks
from cubes.submission.approvals import Approvals
from cubes.submission.contents import NOT_STATED, in_english
from cubes.submission.deadlines import deadlines, unsubmitted
from cubes.submission.section import counted
from qcsite.core import clock
from qcsite.core.documents import Column, Document, Look, Signature, Styled, Value
from qcsite.core.models import Project
from qcsite.core.words import day

COLUMNS = (
    *(Column("Structural submission", 20), Column("Approval date", 12), Column("Letter or appendix", 20)),
    *(Column("Imposed condition", 34), Column("Date of submission", 13), Column("Remarks", 48)),
)
_CUBES, _CORES = "Concrete cube test results", "Concrete core test results"
_OF_KIND: dict[str, str] = {
    Condition.Kind.REBOUND: "Rebound hammer tests (PNAP APP-167)",
    Condition.Kind.COUPLERS: "Tests of mechanical couplers",
}
_OUTSTANDING = "Outstanding"


class Line(NamedTuple):
    approval: Approval | None
    condition: str
    submitted_on: date | None
    remarks: str
    letter: str = ""
    added: Condition | None = None  # The row that a person added.

    @property
    def name(self) -> str:
        return str(self.approval or "No approval recorded")

    @property
    def source(self) -> str:
        return ", ".join(filter(None, [self.approval.reference if self.approval else "", self.letter]))


@in_english()
def lines_of(project: Project) -> list[Line]:
    """From the log for cubes and cores. Other tests go by other means, so a person gives their dates."""
    approvals = Approvals(project)
    log, added = _Log(approvals), defaultdict(list)
    for condition in project.conditions.all():
        added[condition.approval_id].append(condition)
    lines = []
    for approval in (*approvals.by_key.values(), None):
        own = added[approval.pk] if approval else []
        lines += [*log.of_cubes(approval), *log.of_cores(approval)]
        pours = approvals.pours(approval).filter(withdrawn=False).values_list("pk", flat=True)
        if not any(one.kind == Condition.Kind.REBOUND for one in own) and hooks.rebound_cover(project, list(pours)):
            lines.append(Line(approval, _OF_KIND[Condition.Kind.REBOUND], None, _OUTSTANDING))
        for one in own:
            imposed = ": ".join(filter(None, [_OF_KIND.get(one.kind), one.text]))
            remarks = ". ".join(filter(None, ["" if one.submitted_on else _OUTSTANDING, one.remarks]))
            lines.append(Line(approval, imposed, one.submitted_on, remarks, one.letter, one))
    coupled = any(line.added and line.added.kind == Condition.Kind.COUPLERS for line in lines)
    if not coupled and project.coupler_tests.exists():
        lines.append(Line(None, _OF_KIND[Condition.Kind.COUPLERS], None, _OUTSTANDING))
    return lines


@in_english()
def half_yearly_table(project: Project) -> Document:
    today = clock.today()
    title = "Summary of submissions under imposed conditions"
    document = Document(project, title, f"Summary table of {day(today)}", landscape=True, stamp_corner=True)
    heading = [("BD reference", project.bd_reference or NOT_STATED), ("Address", project.address or NOT_STATED)]
    document.facts([*heading, ("Date", today)])
    rows: list[list[Value]] = [
        [
            *(line.name, line.approval.approved_on if line.approval else None, line.source, line.condition),
            *(line.submitted_on, line.remarks if line.submitted_on else Styled(line.remarks, Look.WARN)),
        ]
        for line in lines_of(project)
    ]
    document.table(COLUMNS, rows, "No approval or submission is on record.")
    document.signatures(Signature("Registered structural engineer", project.rse, more=["Registration no."]))
    return document


class _Log:
    """A submission of the whole project counts for each approval that it gave a result of."""

    def __init__(self, approvals: Approvals) -> None:
        project = approvals.project
        self._approvals = approvals
        self._issues = list(project.submissions.order_by("number", "revision"))
        given = SubmittedResult.objects.filter(submission__project=project, submission__approval=None)
        self._gave = set(
            given.annotate(under=approvals.key("sample__pour__")).values_list("submission", "under").distinct()
        )
        self._due = {deadline.approval: deadline.day for deadline in deadlines(approvals)}

    def _for(self, approval: Approval | None) -> list[Submission]:
        key = approval.pk if approval else None
        return [one for one in self._issues if (key and one.approval_id == key) or (one.pk, key) in self._gave]

    def of_cubes(self, approval: Approval | None) -> Iterator[Line]:
        issues, letter = self._for(approval), approval.appendix if approval else ""
        numbers = list(dict.fromkeys(one.number for one in issues))
        for one in issues:
            said = [f"{_ordinal(numbers.index(one.number) + 1)} submission" + (", revised" if one.revision else "")]
            said += [f"{one.english_name}, of concrete cast {day(one.first_day)} to {day(one.last_day)}"]
            yield Line(approval, _CUBES, one.submitted_on, ". ".join([*said, *_dated(one)]), letter)
        waiting = unsubmitted(self._approvals.project).filter(pour__in=self._approvals.pours(approval)).count()
        if waiting:
            due = f", the first due by {day(self._due[approval])}" if approval in self._due else ""
            yield Line(approval, _CUBES, None, f"{_OUTSTANDING}: {counted(waiting, 'result')}{due}", letter)
        elif approval and not issues:
            yield Line(approval, _CUBES, None, "No result yet", letter)

    def of_cores(self, approval: Approval | None) -> Iterator[Line]:
        """A set went with the first issue after it was recorded that covered its pour."""
        pours = self._approvals.pours(approval).filter(withdrawn=False)
        cores = self._approvals.project.core_sets.filter(void=False, pour__in=pours).select_related("pour", "case")
        sets: dict[Submission | None, int] = defaultdict(int)
        for one in cores:
            later = (issue for issue in self._for(approval) if issue.issued_at >= one.recorded_at)
            covering = (issue for issue in later if issue.first_day <= one.pour.cast_on <= issue.last_day)
            sets[next((i for i in covering if not i.chosen or one.case.series_id in i.chosen), None)] += 1
        for issue, count in sets.items():
            if issue:
                said = f"{counted(count, 'set')}, in {issue.english_name.lower()}"
                yield Line(approval, _CORES, issue.submitted_on, ". ".join([said, *_dated(issue)]))
            else:
                yield Line(approval, _CORES, None, f"{_OUTSTANDING}: {counted(count, 'set')}")


def _dated(submission: Submission) -> list[str]:
    return [] if submission.lodged_on else ["The date is that of its issue"]


def _ordinal(number: int) -> str:
    return f"{number}{'th' if number % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"

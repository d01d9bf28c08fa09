"""The facts of a submission that release 0.1.0 issued, whose file holds its sheets' cells.

Figures and verdicts are read from the cells, under that release's headings. What it gave only within a sentence is
taken from the records, wound back through the audit trail to the moment of issue.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.db.models import Q, QuerySet

from cubes.models import Cube, Series
from cubes.models.cases import Closure
from cubes.models.cores import Decision
from cubes.models.stops import Resumption, Stop
from cubes.models.submissions import Submission
from cubes.submission import facts
from cubes.submission.facts import Facts, Items, Values, audited, values
from qcsite.core.models import AuditEntry, Project
from qcsite.core.models.record import Snapshot

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WORDS = {
    **{"Pass": "pass", "FAIL": "fail", "Disregarded": "disregarded", "Pending": "pending", "No sample": "unsampled"},
    **{"Awaited": "awaited", "Voided": "void", "Lost": "lost", "Damaged": "damaged", "–": "", "None": ""},
}
_OF_POUR = {"cast_on": "Date cast", "location": "Location", "mix": "Mix", "volume": "Volume (m³)"}
_HEADINGS = {
    "summary": {
        **{"samples": "Samples", "counted": "Results counted", "mean": "Mean (MPa)", "sd": "SD (MPa)"},
        **{"lowest": "Lowest (MPa)", "pass": "Pass", "fail": "Fail", "disregarded": "Disregarded"},
        "pending": "Pending",
    },
    "series": {
        **{"number": "Sample", "cast_on": "Date cast", "taken_at": "Time", "location": "Location"},
        **{"marks": "Cube marks (A, B)", "report_number": "Report no.", "tested_on": "Date tested"},
        **{"age": "Age (days)", "cube_a": "Cube A (MPa)", "cube_b": "Cube B (MPa)", "result": "Result (MPa)"},
        **{"mean4": "Mean of 4 (MPa)", "criterion": "Criterion", "result_limit": "Result limit (MPa)"},
        **{"mean_limit": "Mean limit (MPa)", "sd40": "SD of 40 (MPa)", "verdict": "Verdict"},
        "pair": "Pair diff. (%)",
    },
    "sampling": _OF_POUR
    | {"batches": "Batches", "needed": "Samples needed", "taken": "Samples taken", "verdict": "Pour's verdict"},
    "affected": _OF_POUR,
    "permits": {"permit": "Permit", "required": "Required (MPa)", "approved_at": "Approved", "struck_at": "Struck"},
}
_CODED = {"cube_a", "cube_b", "criterion", "verdict", "permit"}
_DATED = {"cast_on", "tested_on", "approved_at", "struck_at"}
_SOMETIMES_LEFT_OUT = {"affected": "Pours affected", "cores": "Cores"}


def facts_from_cells(submission: Submission, sheets: Facts) -> Facts:
    past = _Past(submission)
    readers: dict[str, Callable[[str, Values], Values]] = {
        "summary": lambda key, cells: {"fail_if_pooled": cells.get("More fail if pooled", "0")},
        "series": past.sample,
        "criteria": past.criterion,
        "sampling": past.pour,
        "cases": past.case,
        "affected": past.decision,
        "cores": past.cores,
        "corrections": lambda key, cells: {},
        "permits": lambda key, cells: values(in_doubt="Remarks" in cells),
    }
    found: Facts = {facts.FORMAT: ("1", {}), **{kind: (title, {}) for kind, title in _SOMETIMES_LEFT_OUT.items()}}
    for section, (title, rows) in sheets.items():
        kind = section.partition(":")[0]
        items: Items = {}
        for key, (label, cells) in rows.items():
            if key:
                read = {name: _read(name, cells.get(heading, "")) for name, heading in _HEADINGS.get(kind, {}).items()}
                items[key] = label, _as_shown(kind, read | readers[kind](key, cells))
        found[section] = title, items
    found["cover"][1][""] = "Details", past.cover(sheets["cover"][1][""][1])
    found["sampling"][1][""] = "All pours", _sampling_notes(sheets["sampling"][1][""][1]["Notes"])
    return found


def _read(name: str, text: str) -> str:
    if name in _DATED and text:
        day, month, year, *clock = text.split()
        return "T".join([f"{year:0>4}-{_MONTHS.index(month) + 1:02}-{day}", *clock])
    return _WORDS.get(text, text) if name in _CODED else text


def _as_shown(kind: str, read: Values) -> Values:
    """Without what the sheet did not state."""
    if kind == "series" and read["own"] == "no":
        return {name: value for name, value in read.items() if value or name not in ("mean4", "sd40")}
    if kind == "affected":
        read["location"] = read["location"].partition(", Placed during the stop: ")[0]
    return read


def _sampling_notes(notes: str) -> Values:
    def count(pattern: str) -> str:
        return found[1].replace(",", "") if (found := re.search(pattern, notes)) else "0"

    counts = {
        "wrong_size": count(r"does not suit the aggregate in ([\d,]+) sample"),
        "uncertified": count(r"\(clause 11\.7\.1\) is on record for ([\d,]+) pour"),
    }
    gaps = re.split(r"The cube size does not|No supplier's certificate", notes)[0]
    missing, unlisted = re.findall(r"(\d+) between ", gaps), re.search(r" and ([\d,]+) more\.", gaps)
    if unlisted:
        return counts | values(gaps=len(missing) + int(unlisted[1].replace(",", "")))
    return counts | values(gaps=len(missing), missing=sum(map(int, missing)))


class _Past:
    """The project's records as they stood at issue."""

    def __init__(self, submission: Submission) -> None:
        project = submission.project
        self._submission = submission
        self._since = AuditEntry.objects.filter(chain=project.pk, number__gt=submission.audit_number)
        self._project = self._then(Project.objects.filter(pk=project.pk))[project.pk]
        self._series = self._then(Series.objects.filter(project=project))
        self._stops = self._then(Stop.objects.filter(series__project=project))
        self._resumptions = _by(self._then(Resumption.objects.filter(stop__series__project=project)), "stop_id")
        self._cases, self._cores = self._then(project.cases.all()), self._then(project.core_sets.all())
        self._closures = _by(self._then(Closure.objects.filter(case__project=project)), "case_id")
        decisions = self._then(Decision.objects.filter(case__project=project)).values()
        self._decisions = {f"{one['case_id']}:{one['pour_id']}": one for one in decisions}
        near = Q(cast_on__range=(submission.first_day, submission.last_day)) | Q(pk__in=self._written("cubes.pour"))
        self._pours = self._then(project.pours.filter(near | Q(samples__cast_on=submission.first_day)))
        remarked = ~Q(remarks="") | Q(pk__in=self._written("cubes.cube").filter(before__has_key="remarks"))
        cubes = Cube.objects.filter(remarked, project=project, purpose=Cube.Purpose.COMPLIANCE)
        self._cubes = _by(self._then(cubes), "sample_id")

    def _written(self, model: str) -> QuerySet[AuditEntry, Any]:
        return self._since.filter(model=model).values("record_id")

    def _then(self, records: QuerySet[Any]) -> dict[int, Snapshot]:
        states = {record.pk: record.snapshot() for record in records.order_by("pk")}
        entries = self._since.filter(model=records.model._meta.label_lower).order_by("-number")
        wanted = Q(record_id__in=records.values("pk")) | Q(after__isnull=True)
        for key, before, after in entries.filter(wanted).values_list("record_id", "before", "after"):
            if before is None:
                states.pop(key, None)
            elif after is None or key in states:
                states[key] = states.get(key, {}) | before
        return states

    def cover(self, cells: Values) -> Values:
        left_out = cells["Series included"].partition(". Left out: ")[2]
        named = {} if left_out.endswith(" more") else {"left_out": left_out.replace(" and ", ", ")}
        return audited(self._project, facts.OF_PROJECT) | named

    def sample(self, key: str, cells: Values) -> Values:
        first, last = self._submission.first_day.isoformat(), self._submission.last_day.isoformat()
        remarks = (str(cube["remarks"]) for cube in self._cubes[int(key)] if not cube["withdrawn"])
        return values(own=first <= _read("cast_on", cells["Date cast"]) <= last) | facts.of_remarks(remarks)

    def criterion(self, key: str, cells: Values) -> Values:
        event, record, *_ = key.split(":")
        if event == "start":
            return audited(self._series[int(record)], facts.OF_START)
        if event == "stop":
            resumed = facts.of_resumptions(self._resumptions[int(record)])
            return audited(self._stops[int(record)], facts.OF_STOP) | resumed
        ended = _read("cast_on", cells["Last cubes made"])
        return {"criterion": cells["Event"][-2:], "set_ended": ended, "sd40": cells["SD (MPa)"]}

    def pour(self, key: str, cells: Values) -> Values:
        recorded = audited(self._pours[int(key)], facts.OF_POUR) if int(key) in self._pours else {}
        return recorded | values(none_that_day="None that day" in cells["Sampling"])

    def case(self, key: str, cells: Values) -> Values:
        return audited(self._cases[int(key)], facts.OF_CASE) | facts.of_closures(self._closures[int(key)])

    def decision(self, key: str, cells: Values) -> Values:
        return audited(self._decisions.get(key, {}), facts.OF_DECISION)

    def cores(self, key: str, cells: Values) -> Values:
        return audited(self._cores[int(key)], facts.OF_CORES) | values(acceptable=cells["Verdict"] == "Acceptable")


def _by(states: dict[int, Snapshot], owner: str) -> dict[object, list[Snapshot]]:
    grouped: dict[object, list[Snapshot]] = defaultdict(list)
    for key in sorted(states):
        grouped[states[key][owner]].append(states[key])
    return grouped

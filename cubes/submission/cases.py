"""Non-compliances: each case, the pours that it touches with their decisions, and its cores."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Prefetch, Q

from cubes.models.cases import Affected, Case, Finding
from cubes.models.cores import CoreSet, Decision
from cubes.models.stops import Stop
from cubes.submission.sampling import named
from cubes.submission.scope import Scope
from cubes.submission.section import Row, Section, marked
from qcsite.core.clock import day_of
from qcsite.core.figures import plain
from qcsite.core.words import day, say
from qcsite.core.workbooks import Column, Look, Styled, Value, beside

_MOST_FINDINGS = 8  # More would make a row taller than a page.

_CASES = (
    Column("Case", 8),
    Column("Kind", 16),
    Column("Series", 10),
    Column("Opened", 12),
    Column("Cause", 54),
    Column("Pours affected", 9.5, 0),
    Column("Status", 15),
    Column("Conclusion", 42),
)
_POURS = (
    Column("Case", 8),
    Column("Date cast", 12),
    Column("Location", 30),
    Column("Mix", 10),
    Column("Volume (m³)", 9, 1),
    Column("Decision", 22),
    Column("Grounds", 42),
    Column("Decided by", 18),
    Column("Decided on", 12),
)
_CORES = (
    Column("Case", 8),
    Column("Pour", 27),
    Column("Cores taken at", 24),
    Column("Date tested", 12),
    Column("Report no.", 12),
    Column("Estimated in-situ cube strengths (MPa)", 20),
    Column("Lowest (MPa)", 9, 1),
    Column("75% of grade", 8, 1),
    Column("Mean (MPa)", 8, 1),
    Column("85% of grade", 8, 1),
    Column("Segregation or honeycombing", 17),
    Column("Verdict", 15),
)


def cases_in(scope: Scope, stops: Sequence[Stop]) -> list[Case]:
    touched = Q(pk__in=Affected.objects.filter(pour__in=scope.pours).values("case"))
    of_the_days = Q(first_day__lte=scope.last, last_day__gte=scope.first)
    of_the_series = Q(series=None) | Q(series__in=scope.series)
    of_no_pour = of_the_days & of_the_series & ~Q(pk__in=Affected.objects.filter(stands=True).values("case"))
    cases = Case.objects.filter(
        touched | of_no_pour | Q(pk__in=[stop.case_id for stop in stops]), project=scope.project, merged_into=None
    )
    affected = Affected.objects.filter(stands=True).select_related("pour__mix").order_by("pour__cast_on", "pour")
    return list(
        cases.order_by("number")
        .select_related("series__mix")
        .prefetch_related(
            Prefetch("affected", affected),
            Prefetch("findings", Finding.objects.filter(stands=True).select_related("sample").order_by("last_key")),
            Prefetch("decisions", Decision.objects.select_related("decided_by", "core_set")),
            Prefetch("core_sets", CoreSet.objects.select_related("pour__mix")),
            "closures__closed_by",
        )
    )


def cases_by_pour(cases: Sequence[Case]) -> dict[int, list[str]]:
    found = defaultdict(list)
    for case in cases:
        for affected in case.affected.all():
            found[affected.pour_id].append(str(case))
    return found


def decisions_of(cases: Sequence[Case]) -> list[Decision]:
    """Those on pours that are still affected."""
    standing = {(one.case_id, one.pour_id) for case in cases for one in case.affected.all()}
    return [one for case in cases for one in case.decisions.all() if (one.case_id, one.pour_id) in standing]


def case_sections(cases: Sequence[Case]) -> list[Section]:
    rows = [Row(str(case.pk), str(case), _case_cells(case)) for case in cases]
    intro = "Each case that touches the period's concrete. A decision on a pour never alters a cube verdict."
    empty = "No case touches the period's concrete."
    sections = [Section("cases", "Non-compliances", "Non-compliances and investigations", _CASES, rows, intro, empty)]
    if pours := [row for case in cases for row in _pour_rows(case)]:
        intro = "Every pour of each case, unsampled ones included, whether or not it was cast in the period."
        sections.append(Section("affected", "Pours affected", "Pours affected, and decisions", _POURS, pours, intro))
    if cores := [_core_row(case, core_set) for case in cases for core_set in case.core_sets.all()]:
        intro = "Judged by clause 10.3.4.3, on the laboratory's estimated strengths and with no allowance for age."
        sections.append(Section("cores", "Cores", "Cores", _CORES, cores, intro))
    return sections


def _case_cells(case: Case) -> list[Value]:
    causes = [say(finding.line) for finding in case.findings.all()] or [say(case.summary)]
    if len(causes) > _MOST_FINDINGS:
        causes[_MOST_FINDINGS - 1 :] = [f"And {len(causes) - _MOST_FINDINGS + 1} more: see the series' results."]
    if case.description and case.description not in causes[0]:
        causes.append(case.description)
    if case.cause_gone:
        causes.append("A later change to the records or the settings has removed this cause.")
    conclusion = [case.conclusion]
    for closure in case.closures.all():
        if not closure.reopened_at:
            own = ", who entered the result and was the project's only QA manager" if closure.own_result else ""
            conclusion.append(f"Closed on {day(closure.closed_at)} by {closure.closed_by}{own}.")
    return [
        str(case),
        case.get_kind_display(),
        str(case.series or ""),
        day_of(case.opened_at),
        "\n".join(causes),
        len(case.affected.all()),
        marked(case.get_status_display(), not case.closed, Look.WARN),
        "\n".join(filter(None, conclusion)),
    ]


def _pour_rows(case: Case) -> list[Row]:
    decisions = {decision.pour_id: decision for decision in case.decisions.all()}
    rows = []
    for pour in (affected.pour for affected in case.affected.all()):
        where = pour.location or pour.reference
        if pour.stop_reason and case.kind == Case.Kind.STOP:
            where += f"\nPlaced during the stop: {pour.stop_reason}"
        cells: list[Value] = [str(case), pour.cast_on, where, pour.mix.code, pour.volume]
        if decision := decisions.get(pour.pk):
            cores = (
                f"{'One core only,' if decision.core_set.single else 'Cores'} at {decision.core_set}."
                if decision.core_set
                else ""
            )
            cells += [decision.get_outcome_display(), f"{cores} {decision.grounds}".strip()]
            cells += [str(decision.decided_by), day_of(decision.decided_at)]
        else:
            cells += [marked("Not decided", not case.closed, Look.WARN), None, None, None]
        rows.append(Row(f"{case.pk}:{pour.pk}", f"{case}, {named(pour)}", cells))
    return rows


def _core_row(case: Case, cores: CoreSet) -> Row:
    found = cores.assessment
    alone = ". One core only" * cores.single
    verdict = f"Acceptable{alone}" if found.acceptable else Styled(f"NOT acceptable{alone}", Look.BAD)
    cells: list[Value] = [
        str(case),
        named(cores.pour),
        cores.location,
        cores.tested_on,
        cores.report_number,
        ", ".join(plain(strength, 1) for strength in found.strengths),
        found.lowest,
        found.each_limit,
        beside(found.mean, found.mean_limit),
        found.mean_limit,
        "None" if found.sound else "Found",
        "Voided" if cores.void else verdict,
    ]
    return Row(str(cores.pk), f"{case}, cores at {cores}", cells, Look.QUIET if cores.void else Look.PLAIN)

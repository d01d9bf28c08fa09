"""Opens the cases that a judgement calls for. It looks only at the part of the series that was judged again."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import chain

from django.db.models import Q
from django.utils.translation import gettext_noop

from cubes.actions.case_events import announce, as_app, new_case, record_event, set_cause, unsettle, widen
from cubes.actions.case_pours import follow_pours
from cubes.actions.stops import follow_stop
from cubes.cases.causes import GROUP_KINDS, HAS_CAUSE, Kind, causes_of
from cubes.models import Sample, Series
from cubes.models.cases import Case, Finding
from cubes.models.samples import day_key, day_of_key
from cubes.verdicts.explanations import change_phrase
from qcsite.core.acting import Act
from qcsite.core.actions.notices import members, tell
from qcsite.core.clock import day_of
from qcsite.core.models.audit import Source
from qcsite.core.words import Phrase, phrase, same_facts

# More new cases of a kind than this, from one change of setting, are grouped as an import's are.
_FLOOD = 10
_STATE = ("stands", "line", "series_id", "first_key", "last_key")
_PAIR_KINDS = (Kind.LOW, Kind.DISREGARDED, Kind.PAIR)


def after_judging(act: Act, series: Series, since: date) -> None:
    """The stored verdicts of samples cast from `since` may have changed, or the pours among them."""
    importing = act.source in (Source.IMPORT, Source.COMMAND)
    act = as_app(act)
    new, changed, moved = _compare(series, since)
    for finding in changed + moved:
        finding.save(update_fields=_STATE)
    if new or changed:
        _follow_findings(act, series, new, changed, importing)
    follow_stop(act, series)
    _tell_of_changes(act, series, since, importing)


def _compare(series: Series, since: date) -> tuple[list[Finding], list[Finding], list[Finding]]:
    """Unsaved findings: new ones, those that now say something else, and those with only another place or wording."""
    tail = day_key(since)
    flagged = Sample.objects.filter(HAS_CAUSE, series=series, order_key__gte=tail)
    samples = {sample.pk: sample for sample in flagged.prefetch_related("group_first").order_by("order_key")}
    own = Finding.objects.filter(series=series, last_key__gte=tail)
    known = {(finding.sample_id, finding.kind): finding for finding in own}
    if not samples and not known:
        return [], [], []
    # A sample that has come from another series, or gone to one, takes its findings with it.
    known |= {(f.sample_id, f.kind): f for f in Finding.objects.filter(~Q(pk__in=own), sample__in=flagged)}
    if any(finding.stands and finding.sample_id not in samples for finding in known.values()):
        gone = Sample.objects.filter(HAS_CAUSE, pk__in=own.values("sample"), series__isnull=False)
        samples |= gone.exclude(series=series).select_related("group_first", "series__project").in_bulk()

    new: list[Finding] = []
    changed: list[Finding] = []
    moved: list[Finding] = []
    for sample in samples.values():
        its_series = series if sample.series_id == series.pk else sample.series
        assert its_series
        for kind, line in causes_of(sample, its_series.specification).items():
            first = sample.group_first if kind in GROUP_KINDS and sample.group_first else sample
            now = dict(zip(_STATE, (True, line, its_series.pk, first.order_key, sample.order_key), strict=True))
            finding = known.pop((sample.pk, kind), None)
            if finding is None and its_series is series:
                new.append(Finding(sample=sample, kind=kind, **now))
            elif finding and any(getattr(finding, name) != value for name, value in now.items()):
                restated = Finding(pk=finding.pk, case_id=finding.case_id, sample=sample, kind=kind, **now)
                (moved if finding.stands and same_facts(finding.line, line) else changed).append(restated)
    for finding in known.values():
        if finding.stands:
            finding.stands = False
            changed.append(finding)
    return new, changed, moved


def _follow_findings(act: Act, series: Series, new: list[Finding], changed: list[Finding], importing: bool) -> None:
    _follow_lone_cubes(act, new, changed)
    homeless: dict[str, list[list[Finding]]] = defaultdict(list)
    for kind in GROUP_KINDS:
        for run in _overlapping(series, kind, new, changed):
            if case_ids := {finding.case_id for finding in run if finding.case_id}:
                case = _one_case(act, case_ids)
                for finding in run:
                    finding.case = case
            else:
                homeless[kind].append(run)
    for finding in new:
        if finding.kind not in GROUP_KINDS and not finding.case_id:
            homeless[finding.kind].append([finding])

    touched = {finding.case_id for finding in new + changed if finding.case_id}
    for kind in filter(homeless.__contains__, Kind):
        runs = homeless[kind]
        if importing or len(runs) > _FLOOD:
            runs = [list(chain.from_iterable(runs))]
        for run in runs:
            _open(act, series, run)
    Finding.objects.bulk_create(new, batch_size=1000)

    for case in Case.objects.filter(pk__in=touched).order_by("pk"):
        own = [finding for finding in new + changed if finding.case_id == case.pk]
        widen(case, _days(own))
        _note_change(act, case)
        if case.kind in GROUP_KINDS and not all(finding.stands for finding in own):
            # A group can go without changing any other sample's verdict, and its unsampled pours go with it.
            eve = date.fromordinal(min(_days(own)).toordinal() - 1)
            follow_pours(act, set(case.affected.filter(pour__cast_on__gte=eve).values_list("pour_id", flat=True)))


def _follow_lone_cubes(act: Act, new: list[Finding], changed: list[Finding]) -> None:
    """A weak cube's case becomes that of its pair, when the twin is entered: one sample, one case."""
    paired = {f.sample_id: f for f in changed if f.kind == Kind.WEAK_CUBE and not f.stands}
    for finding in new:
        lone = paired.pop(finding.sample_id, None) if finding.kind in _PAIR_KINDS else None
        if lone and lone.case.findings.count() == 1:
            finding.case = lone.case
            action = gettext_noop("Restated a case on its second cube")
            act.update(lone.case, action, kind=finding.kind, summary=finding.line)
            announce(act, lone.case)


def _overlapping(series: Series, kind: Kind, new: list[Finding], changed: list[Finding]) -> Iterator[list[Finding]]:
    """Runs of groups that share results, from the earliest group that is new or has changed."""
    starts = [finding.first_key for finding in new + changed if finding.kind == kind and finding.stands]
    if not starts:
        return
    stored = Finding.objects.filter(series=series, kind=kind, last_key__gte=min(starts))
    groups = [*stored, *(finding for finding in new if finding.kind == kind)]
    run: list[Finding] = []
    reach = ""
    for finding in sorted(groups, key=lambda finding: (finding.first_key, finding.last_key)):
        if run and finding.first_key > reach:
            yield run
            run = []
        run.append(finding)
        reach = max(reach, finding.last_key)
    if run:
        yield run


def _one_case(act: Act, case_ids: set[int]) -> Case:
    """Where a late result bridges cases, the oldest takes the others' groups."""
    cases = Case.objects.filter(pk__in=case_ids).select_related("merged_into")
    oldest, *others = sorted({case.merged_into or case for case in cases}, key=lambda case: case.number)
    for other in others:
        other.findings.update(case=oldest)
        act.update(other, gettext_noop("Joined a case to another"), merged_into=oldest)
        message = gettext_noop("The groups of %(other)s now overlap those of %(case)s, which takes them over.")
        why = phrase(message, other=other, case=oldest)
        record_event(act, other, why)
        unsettle(act, oldest, why)
        follow_pours(act, set(other.affected.values_list("pour_id", flat=True)))
    return oldest


def _open(act: Act, series: Series, findings: list[Finding]) -> None:
    summary = _summary(findings[0], len(findings))
    case = new_case(act, findings[0].kind, summary, _days(findings), series=series)
    for finding in findings:
        finding.case = case


def _note_change(act: Act, case: Case) -> None:
    if case.merged_into_id:
        return
    standing = case.findings.filter(stands=True).order_by("last_key")
    if first := standing.first():
        act.update(case, gettext_noop("Restated a case's cause"), summary=_summary(first, standing.count()))
    stands = first is not None
    if stands == case.cause_gone:
        set_cause(act, case, stands)
    else:
        unsettle(act, case, phrase(gettext_noop("A new or corrected result has changed the findings.")))


def _summary(first: Finding, count: int) -> Phrase:
    message = gettext_noop("%(first)s It is the first of %(count)d such findings.")
    return phrase(message, first=first.line, count=count) if count > 1 else dict(first.line)


def _days(findings: list[Finding]) -> list[date]:
    return [day_of_key(key) for finding in findings for key in (finding.first_key, finding.last_key)]


def _tell_of_changes(act: Act, series: Series, since: date, importing: bool) -> None:
    """A change is news while it is to come. So is the latest one, if a late result has brought it about."""
    changes = series.changes
    for change in changes:
        if change.set_ended >= since and (change.on > day_of(act.at) or (change == changes[-1] and not importing)):
            text = phrase(gettext_noop("%(series)s: %(news)s"), series=series, news=change_phrase(series, change))
            key = f"change:{series.pk}:{change.on}:{change.to}"
            tell(act.project, members(act.project), key, text, series.get_absolute_url())

"""The facts behind a submission: records, figures, verdicts and decisions, with none of its wording.

They are stored at issue, so a kind, key or name used here keeps its meaning for ever. Add a new one instead: an earlier
issue is compared only on the kinds and names that it holds.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from cubes.lab.certified import Backing
from cubes.models import Pour, Sample
from cubes.models.cases import Case
from cubes.rules.limits import COMPLIANCE_AGE, Criterion
from cubes.rules.series import Verdict
from cubes.rules.strength import in_mpa
from cubes.submission.contents import Contents, in_english
from cubes.submission.permits import doubt
from cubes.submission.sampling import named
from cubes.submission.stretch import Stretch
from qcsite.core.clock import HONG_KONG
from qcsite.core.figures import plain, rounded
from qcsite.core.words import day

Values = dict[str, str]
Items = dict[str, tuple[str, Values]]  # By key: a label, which is shown and never compared, and the facts by name.
Facts = dict[str, tuple[str, Items]]  # By kind: a title, likewise never compared, and the items.

FORMAT = "format"  # Release 0.1.0's files lack this entry.
OF_PROJECT = ("name", "code", "bd_reference", "address", "rse", "contractor", "laboratory", "series_by", "sets")
OF_APPROVAL = ("name", "reference", "approved_on", "days_allowed", "wording")
OF_START = ("earlier_sd", "earlier_source")
OF_STOP = ("ended_at", "cause_gone")
OF_POUR = ("element_type", "stop_reason")
OF_CASE = ("kind", "status", "conclusion", "cause_gone")
OF_DECISION = ("outcome", "core_set_id", "grounds", "decided_at")
OF_CORES = ("location", "tested_on", "report_number", "strengths", "defective", "void")

_PLACES = 6


def spelt(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case datetime():
            return value.astimezone(HONG_KONG).strftime("%Y-%m-%dT%H:%M")
        case date():
            return value.isoformat()
        case time():
            return f"{value:%H:%M}"
        case float():
            return str(rounded(value, _PLACES))
        case Decimal():
            return plain(value, 1)
        case _:
            return str(value).replace("\n", ", ")


def values(**facts: object) -> Values:
    return {name: spelt(value) for name, value in facts.items()}


def audited(snapshot: Mapping[str, Any], names: Iterable[str]) -> Values:
    """As the audit trail spells them, so that it can also say what they were."""
    return {name: spelt(snapshot.get(name)) for name in names}


def of_resumptions(snapshots: Iterable[Mapping[str, Any]]) -> Values:
    every = list(snapshots)
    return {name: ", ".join(filter(None, (one[name] for one in every))) for name in ("resumed_at", "lapsed_at")}


def of_closures(snapshots: Iterable[Mapping[str, Any]]) -> Values:
    return {"closed_at": ", ".join(one["closed_at"] for one in snapshots if not one["reopened_at"])}


def of_remarks(remarks: Iterable[str]) -> Values:
    return values(remarks="; ".join(dict.fromkeys(filter(None, remarks))))


@in_english()
def facts_of(contents: Contents) -> Facts:
    scope, stretches = contents.scope, contents.stretches
    cover = audited(scope.project.snapshot(), OF_PROJECT)
    cover["left_out"] = ", ".join(map(str, scope.left_out)).replace(" and ", ", ")
    if scope.approval:
        cover |= {f"approval_{name}": text for name, text in audited(scope.approval.snapshot(), OF_APPROVAL).items()}
    cores = (one for case in contents.cases for one in case.core_sets.all())
    return {
        FORMAT: ("2", {}),
        "cover": ("Cover", {"": ("Details", cover)}),
        "summary": ("Summary", {str(one.series.pk): (str(one.series), _totals(one, contents)) for one in stretches}),
        **{f"series:{one.series.pk}": (str(one.series), _samples(one)) for one in stretches},
        "criteria": ("Changes and stops", _criteria(contents)),
        "sampling": ("Sampling", _sampling(contents)),
        "cases": ("Non-compliances", {str(case.pk): (str(case), _case(case)) for case in contents.cases}),
        "affected": ("Pours affected", _affected(contents.cases)),
        "cores": (
            "Cores",
            {
                str(one.pk): (
                    f"{one.case}, cores at {one}",
                    audited(one.snapshot(), OF_CORES) | values(acceptable=not one.void and one.assessment.acceptable),
                )
                for one in cores
            },
        ),
        "corrections": ("Corrections", _corrections(contents)),
        "permits": ("Striking permits", _permits(contents)),
        "assurances": ("Statement", _assurances(contents)),
    }


def _assurances(contents: Contents) -> Items:
    found = contents.assurances
    counts = values(
        tests_not_accredited=len(found.unaccredited),
        samples_with_no_certificate=len(found.backed[Backing.NONE]),
        samples_unlike_their_certificate=len(found.backed[Backing.DIFFERS]),
        core_sets_with_no_certificate=len(found.bare_cores),
        tickets_outside_a_limit=", ".join(load.ticket for load in found.faulty_loads),
        rebound_tests_short=sum(cover.needed - cover.done for cover in found.rebound_short),
    )
    return {"": ("Laboratories, deliveries and rebound tests", counts)}


def _totals(stretch: Stretch, contents: Contents) -> Values:
    spread, verdicts = stretch.spread, Counter(sample.verdict for sample in stretch.own)
    return values(
        samples=len(stretch.own),
        counted=len(stretch.results),
        mean=float(spread.mean) if spread else None,
        sd=float(spread.sd) if spread and spread.n > 1 else None,
        lowest=float(in_mpa(min(stretch.results))) if spread else None,
        **{verdict.value: verdicts[verdict] for verdict in Verdict},
        fail_if_pooled=sum(sample.pk in contents.pooled_failures for sample in stretch.own),
    )


def _samples(stretch: Stretch) -> Items:
    return {str(one.pk): (f"{one}, cast {day(one.cast_on)}", _sample(stretch, one)) for one in stretch.samples}


def _sample(stretch: Stretch, sample: Sample) -> Values:
    cubes, specification = stretch.cubes[sample.pk], stretch.specification
    singles, crushed = [cube for cube in cubes if not cube.is_pair_mean], [cube for cube in cubes if cube.tested]
    strengths = iter(sample.pair_mpa)
    a, b, *_ = [*(next(strengths) if cube.tested else cube.status for cube in singles), None, None]
    dated = [cube.tested_on for cube in crushed if cube.tested_on]
    return values(
        own=stretch.owns(sample),
        number=sample.number,
        cast_on=sample.cast_on,
        taken_at=sample.taken_at,
        location=sample.pour.location or sample.pour.reference,
        marks=", ".join(" ".join(cube.mark.split()) for cube in singles or cubes),
        report_number=", ".join(dict.fromkeys(cube.report_number or "–" for cube in crushed)),
        tested_on=max(dated, key=lambda on: abs((on - sample.cast_on).days - COMPLIANCE_AGE), default=None),
        age=sample.test_age if dated else max((cube.age for cube in crushed), default=None),
        cube_a=a,
        cube_b=b,
        result=None if sample.result_mpa is None else float(sample.result_mpa),
        pair=sample.pair_difference,
        mean4=sample.mean4,
        criterion=sample.criterion,
        result_limit=specification.individual_limit,
        mean_limit=specification.mean_limit(Criterion(sample.criterion) if sample.criterion else None),
        sd40=sample.sd40,
        verdict=sample.verdict,
        reasons=sample.reasons,
    ) | of_remarks(cube.remarks for cube in cubes)


def _criteria(contents: Contents) -> Items:
    items: Items = {}
    for stretch in contents.stretches:
        series, changes = stretch.series, stretch.changes
        if series.start == Criterion.C2 and not (changes and changes[0].on <= contents.scope.first):
            items[f"start:{series.pk}"] = f"{series}, start under C2", audited(series.snapshot(), OF_START)
        for change in changes:
            facts = values(criterion=change.to, set_ended=change.set_ended, sd40=float(change.sd))
            items[f"change:{series.pk}:{change.on}"] = f"{series}, change on {day(change.on)}", facts
    for stop in contents.stops:
        facts = audited(stop.snapshot(), OF_STOP) | of_resumptions(one.snapshot() for one in stop.resumptions.all())
        items[f"stop:{stop.pk}"] = f"{stop.series}, stop {stop.case}", facts
    return items


def _pour(pour: Pour) -> Values:
    return values(cast_on=pour.cast_on, location=pour.location or pour.reference, mix=pour.mix.code, volume=pour.volume)


def _sampling(contents: Contents) -> Items:
    sampling, uncertified = contents.sampling, {pour.pk for pour in contents.uncertified}
    bare = {pour.pk for unsampled in sampling.unsampled_days for pour in unsampled.pours}
    whole = values(gaps=len(sampling.gaps), wrong_size=len(sampling.wrong_size), uncertified=len(uncertified))
    items = {"": ("All pours", whole | values(missing=sum(gap.missing for gap in sampling.gaps)))}
    for sampled in sampling.pours:
        pour = sampled.pour
        facts = values(
            element_type=pour.element_type,
            stop_reason=pour.stop_reason,
            batches=pour.batches,
            needed=sampled.needed,
            taken=sampled.taken,
            none_that_day=pour.pk in bare,
            verdict=contents.standings[pour.pk].verdict,
            supplier_certified=pour.pk not in uncertified,
            specified_grade=contents.assurances.grades[pour.pk].specified,
            wrong_grade=bool(contents.assurances.grades[pour.pk].causes),
        )
        items[str(pour.pk)] = named(pour), _pour(pour) | facts
    return items


def _case(case: Case) -> Values:
    causes = defaultdict(list)
    for finding in case.findings.all():
        causes[finding.kind].append(finding.sample.number)
    return (
        audited(case.snapshot(), OF_CASE)
        | of_closures(closure.snapshot() for closure in case.closures.all())
        | values(causes="; ".join(f"{kind}: {', '.join(numbers)}" for kind, numbers in sorted(causes.items())))
    )


def _affected(cases: Iterable[Case]) -> Items:
    items = {}
    for case in cases:
        decisions = {decision.pour_id: decision.snapshot() for decision in case.decisions.all()}
        for pour in (affected.pour for affected in case.affected.all()):
            facts = _pour(pour) | audited(decisions.get(pour.pk, {}), OF_DECISION)
            items[f"{case.pk}:{pour.pk}"] = f"{case}, {named(pour)}", facts
    return items


def _corrections(contents: Contents) -> Items:
    """Keyed by their audit entries, which never change, so only a later entry is news."""
    return {
        str(one.entry.number): (one.record, values(at=one.entry.at, change=one.change, reason=one.entry.reason))
        for one in contents.corrections.lines
    }


def _permits(contents: Contents) -> Items:
    """A permit's number stands for its evidence and its signers, which are frozen."""
    return {
        one.url: (
            f"{one.element}, {named(contents.pours[one.pour_id])}",
            values(
                permit=one.permit_number,
                required=one.required,
                approved_at=one.approved_at,
                struck_at=one.struck_at,
                in_doubt=bool(doubt(one)),
            ),
        )
        for one in contents.strikings
    }

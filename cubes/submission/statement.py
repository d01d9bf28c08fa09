"""The statement for the RSE to sign. Each sentence is there only if the records bear it out."""

from collections import Counter

from cubes.cases.stops import placed_during
from cubes.models.cores import Decision
from cubes.rules.series import Reason, Verdict
from cubes.submission.cases import decisions_of
from cubes.submission.claims import claims
from cubes.submission.contents import CODE, Contents
from cubes.submission.late_entries import late_samples
from cubes.submission.outcomes import failed_pours, outcomes
from cubes.submission.permits import doubt
from cubes.submission.sampling import named
from cubes.submission.section import counted, listed, sentence
from qcsite.core.words import day, say

_MOST_OUTCOMES_NAMED = 30


def conclusion(contents: Contents) -> str:
    """It says that all complied only when every sample passes and nothing stands against the concrete."""
    total = len(contents.samples)
    verdicts = Counter(sample.verdict for sample in contents.samples)
    if not total:
        return "No sample is recorded for the period, so no compliance is claimed."
    if verdicts[Verdict.PASS] == total:
        each = "The one sample meets" if total == 1 else f"All {total:,} samples meet"
        if _against(contents):
            return f"{each} the strength limits of Table 10.2, but compliance is not claimed for all of the concrete."
        return f"{each} the strength limits of Table 10.2."
    parts = {
        Verdict.PASS: ("passes", "pass"),
        Verdict.FAIL: ("fails", "fail"),
        Verdict.DISREGARDED: ("is disregarded", "are disregarded"),
        Verdict.PENDING: ("has no verdict", "have no verdict"),
    }
    tally = listed(counted(verdicts[verdict], *words) for verdict, words in parts.items() if verdicts[verdict])
    failed = verdicts[Verdict.FAIL] or failed_pours(contents)
    lead = "Not all of the concrete complies." if failed else "Compliance is not shown for all of the concrete."
    return f"{lead} Of {counted(total, 'sample')}, {tally}."


def statement(contents: Contents) -> list[str]:
    scope, project = contents.scope, contents.scope.project
    site = ", ".join(filter(None, [project.name, project.address]))
    reference = f" (BD reference {project.bd_reference})" if project.bd_reference else ""
    series = f", for series {listed((one.series for one in contents.stretches), 40)}" if contents.stretches else ""
    if approval := scope.approval:
        series += f", under the approval for {approval} ({approval.reference}, of {day(approval.approved_on)})"
    opening = (
        f"I submit the results of tests on cubes of the concrete cast from {scope.period} at {site}{reference}"
        f"{series}. They are judged by clause 10.3.4.2 of the {CODE}, read as set out under “Rules”."
    )
    parts = (_of_samples, _against, claims, _of_changes, _for_the_record)
    return [opening, conclusion(contents), *(said for part in parts for said in part(contents))]


def outcome(contents: Contents) -> list[str]:
    """For the front page: the conclusion, and what became of the concrete that failed."""
    said = [conclusion(contents)]
    if failed := outcomes(contents):
        total = counted(sum(map(len, failed.values())), "failed pour")
        each = [f"{counted(len(pours), 'is', 'are')} {what}" for what, pours in failed.items()]
        if len(each) == 1:
            said.append(f"{total} {each[0].partition(' ')[2]}.")
        else:
            said.append(f"Of {total}, {listed(each)}." if len(each) <= 4 else f"The outcomes of {total} follow.")
    if wrong := len(contents.assurances.wrong_grade):
        said.append(f"{counted(wrong, 'pour is', 'pours are')} of the wrong grade.")
    return [*said, "The statement gives the details."]


def letter_wording(contents: Contents) -> list[tuple[str, str]]:
    """The project's own words, each under a line that keeps them from overriding the facts."""
    approval = contents.scope.approval
    return [
        (f"Subject to the above, in the words required by the approval for {one} ({one.reference}):", one.wording)
        for one in ([approval] if approval else dict.fromkeys(contents.assurances.approvals.values()))
        if one.wording.strip()
    ]


def _of_pours(contents: Contents, keys: set[int], one: str, many: str, rest: str) -> list[str]:
    return sentence([named(pour) for pk, pour in contents.pours.items() if pk in keys], "pour", one, many, rest)


def _of_samples(contents: Contents) -> list[str]:
    def having(reason: Reason) -> list[object]:
        return [sample for sample in contents.samples if reason in sample.reasons.split()]

    no_result = [sample for sample in contents.samples if sample.result is None]
    return [
        *sentence(having(Reason.INDIVIDUAL), "result", "is", "are", "under the limit for an individual result"),
        *sentence(having(Reason.MEAN), "sample", "lies", "lie", "within a group whose mean is under its limit"),
        *sentence(having(Reason.PAIR_20), "result", "is", "are", "disregarded, as the cubes differ by over 20%"),
        *sentence([s for s in no_result if not s.cube_lost], "result", "is", "are", "still awaited"),
        *sentence(
            [s for s in no_result if s.cube_lost], "sample", "has", "have", "no result, as a cube was lost or voided"
        ),
    ]


def _against(contents: Contents) -> list[str]:
    """Whatever keeps the concrete from being said to comply, even where every sample passes."""
    sampling, said = contents.sampling, []
    if failed := len(failed_pours(contents)):
        said.append(f"The concrete of {counted(failed, 'pour')} fails, as listed under “Sampling”.")
    for what, pours in outcomes(contents).items():
        said += sentence(list(map(named, pours)), "failed pour", "is", "are", what, _MOST_OUTCOMES_NAMED)
    wrong = [named(pour) for pour in contents.assurances.wrong_grade]
    said += sentence(wrong, "pour", "has", "have", "concrete of a lower grade than was specified or ordered")
    for stop in (stop for stop in contents.stops if not stop.cause_gone):
        since = "has since resumed permanently" if stop.ended_at else "has not resumed permanently"
        said.append(f"Concreting with {stop.series} met a condition for stopping, and {since} ({stop.case}).")
        during = [named(pour) for pour in contents.pours.values() if placed_during(stop, pour)]
        said += sentence(during, "pour", "was", "were", "placed during that stop")
    cores = (one for case in contents.cases for one in case.core_sets.all() if one.pour_id in contents.pours)
    weak = {one.pour_id for one in cores if not one.void and not one.assessment.acceptable}
    said += _of_pours(contents, weak, "has", "have", "cores that are not acceptable (clause 10.3.4.3)")
    for decision in (Decision.Outcome.REPAIRED, Decision.Outcome.REMOVED):
        decided = {one.pour_id for one in decisions_of(contents.cases) if one.outcome == decision}
        decided -= {pour.pk for pour in failed_pours(contents)}  # Their outcomes are given above.
        said += _of_pours(contents, decided, "is", "are", f"recorded as {decision}")
    short = {one.pour.pk for one in sampling.short} | {p.pk for day in sampling.unsampled_days for p in day.pours}
    if short:
        said.append(f"Too few samples were taken for {counted(len(short), 'pour')}, as listed under “Sampling”.")
    pooled = [sample for sample in contents.samples if sample.pk in contents.pooled_failures]
    said += sentence(pooled, "further sample", "would", "would", "fail if all mixes of a grade were one series")
    return said + sentence([case for case in contents.cases if not case.closed], "case", "is", "are", "not yet closed")


def _of_changes(contents: Contents) -> list[str]:
    said = []
    if corrected := len(contents.corrections.section.rows):
        said.append(f"“Corrections” lists {counted(corrected, 'change')} made to the records after entry.")
    voided = [one for case in contents.cases for one in case.core_sets.all() if one.void]
    said += sentence(voided, "core set", "was", "were", "voided")
    typed, imported = late_samples(contents.changes)
    late = [f"{number} ({counted(days, 'day')})" for number, days in typed]
    said += sentence(late, "sample", "was", "were", "first recorded over a day after casting")
    if imported:
        said.append(f"{counted(imported, 'sample was', 'samples were')} first recorded by an import, after casting.")
    for case in (case for case in contents.cases if case.cause_gone):
        said.append(f"A later change or addition to the records removed the cause of {case}: “{say(case.summary)}”")
    return said


def _for_the_record(contents: Contents) -> list[str]:
    samples, found = contents.samples, contents.assurances
    closed = [case for case in contents.cases if case.closed]
    said = [
        *sentence(closed, "case", "has", "have", "been investigated and closed"),
        *sentence([s for s in samples if s.off_day], "sample", "was", "were", "not tested at 28 days"),
        *sentence(
            [s for s in samples if Reason.PAIR_15 in s.reasons.split()],
            *("result", "counts", "count", "although the cubes differ by over 15%"),
        ),
        *sentence(found.faulty_loads, "load", "was", "were", "placed outside a limit, as listed under “Deliveries”"),
    ]
    if uncertified := len(contents.uncertified):
        said.append(f"No valid supplier's certificate (clause 11.7.1) is on record for {counted(uncertified, 'pour')}.")
    if doubted := sum(bool(doubt(striking)) for striking in contents.strikings):
        said.append(f"“Striking permits” flags {counted(doubted, 'item')} of formwork.")
    if contents.scope.approval and (others := found.elsewhere + len(found.unapproved)):
        said.append(f"This does not cover {counted(others, 'pour')} of the period not under this approval.")
    if left_out := contents.scope.left_out:
        said.append(f"Concrete of {listed(left_out, 40)} was also cast in the period, and is not covered here.")
    return said

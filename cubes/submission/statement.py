"""The statement for the RSE to sign. Each sentence is there only if the records bear it out."""

from collections import Counter
from collections.abc import Sequence

from cubes.cases.stops import placed_during
from cubes.models.cores import Decision
from cubes.rules.pours import PourVerdict
from cubes.rules.series import Reason, Verdict
from cubes.submission.cases import decisions_of
from cubes.submission.contents import CODE, Contents
from cubes.submission.permits import doubt
from cubes.submission.sampling import named
from cubes.submission.section import counted, listed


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
    failed = verdicts[Verdict.FAIL] or _failed_pours(contents)
    lead = "Not all of the concrete complies." if failed else "Compliance is not shown for all of the concrete."
    return f"{lead} Of {counted(total, 'sample')}, {tally}."


def statement(contents: Contents) -> list[str]:
    scope, project = contents.scope, contents.scope.project
    site = ", ".join(filter(None, [project.name, project.address]))
    reference = f" (BD reference {project.bd_reference})" if project.bd_reference else ""
    series = f", for series {listed((one.series for one in contents.stretches), 40)}" if contents.stretches else ""
    opening = (
        f"I submit the results of tests on cubes of the concrete cast from {scope.period} at {site}{reference}"
        f"{series}. They are judged by clause 10.3.4.2 of the {CODE}, read as the sheet “Rules” sets out."
    )
    return [opening, conclusion(contents), *_of_samples(contents), *_against(contents), *_for_the_record(contents)]


def _sentence(things: Sequence[object], noun: str, one: str, many: str, rest: str) -> list[str]:
    if not things:
        return []
    return [f"{counted(len(things), noun)} {one if len(things) == 1 else many} {rest}: {listed(things, 8)}."]


def _of_pours(contents: Contents, keys: set[int], one: str, many: str, rest: str) -> list[str]:
    return _sentence([named(pour) for pk, pour in contents.pours.items() if pk in keys], "pour", one, many, rest)


def _failed_pours(contents: Contents) -> list[str]:
    failed = (pk for pk, standing in contents.standings.items() if standing.verdict == PourVerdict.FAIL)
    return [named(contents.pours[pk]) for pk in failed]


def _of_samples(contents: Contents) -> list[str]:
    def having(reason: Reason) -> list[object]:
        return [sample for sample in contents.samples if reason in sample.reasons.split()]

    no_result = [sample for sample in contents.samples if sample.result is None]
    return [
        *_sentence(having(Reason.INDIVIDUAL), "result", "is", "are", "under the limit for an individual result"),
        *_sentence(having(Reason.MEAN), "sample", "lies", "lie", "within a group whose mean is under its limit"),
        *_sentence(having(Reason.PAIR_20), "result", "is", "are", "disregarded, as the cubes differ by over 20%"),
        *_sentence([s for s in no_result if not s.cube_lost], "result", "is", "are", "still awaited"),
        *_sentence(
            [s for s in no_result if s.cube_lost], "sample", "has", "have", "no result, as a cube was lost or voided"
        ),
    ]


def _against(contents: Contents) -> list[str]:
    """Whatever keeps the concrete from being said to comply, even where every sample passes."""
    sampling, said = contents.sampling, []
    if failed := len(_failed_pours(contents)):
        said.append(f"The concrete of {counted(failed, 'pour')} fails, as the sheet “Sampling” shows.")
    for stop in (stop for stop in contents.stops if not stop.cause_gone):
        since = "has since resumed permanently" if stop.ended_at else "has not resumed permanently"
        said.append(f"Concreting with {stop.series} met a condition for stopping, and {since} ({stop.case}).")
        during = [named(pour) for pour in contents.pours.values() if placed_during(stop, pour)]
        said += _sentence(during, "pour", "was", "were", "placed during that stop")
    cores = (one for case in contents.cases for one in case.core_sets.all() if one.pour_id in contents.pours)
    weak = {one.pour_id for one in cores if not one.void and not one.assessment.acceptable}
    said += _of_pours(contents, weak, "has", "have", "cores that are not acceptable (clause 10.3.4.3)")
    for outcome in (Decision.Outcome.REPAIRED, Decision.Outcome.REMOVED):
        decided = {one.pour_id for one in decisions_of(contents.cases) if one.outcome == outcome}
        said += _of_pours(contents, decided, "is", "are", f"recorded as {outcome}")
    short = {one.pour.pk for one in sampling.short} | {p.pk for day in sampling.unsampled_days for p in day.pours}
    if short:
        said.append(f"Too few samples were taken for {counted(len(short), 'pour')}, as the sheet “Sampling” shows.")
    pooled = [sample for sample in contents.samples if sample.pk in contents.pooled_failures]
    said += _sentence(pooled, "further sample", "would", "would", "fail if all mixes of a grade were one series")
    return said + _sentence([case for case in contents.cases if not case.closed], "case", "is", "are", "not yet closed")


def _for_the_record(contents: Contents) -> list[str]:
    samples, sampling = contents.samples, contents.sampling
    closed = [case for case in contents.cases if case.closed]
    said = [
        *_sentence(closed, "case", "has", "have", "been investigated and closed"),
        *_sentence([s for s in samples if s.off_day], "sample", "was", "were", "not tested at 28 days"),
        *_sentence(
            [s for s in samples if Reason.PAIR_15 in s.reasons.split()],
            *("result", "counts", "count", "although the cubes differ by over 15%"),
        ),
        *_sentence(sampling.wrong_size, "sample", "has", "have", "cubes of a size that does not suit the aggregate"),
    ]
    if unknown := len(sampling.unknown):
        said.append(f"Sampling could not be checked for {counted(unknown, 'pour')} with no volume or batches recorded.")
    if uncertified := len(contents.uncertified):
        said.append(f"No valid supplier's certificate (clause 11.7.1) is on record for {counted(uncertified, 'pour')}.")
    if corrected := len(contents.corrections.section.rows):
        said.append(f"The sheet “Corrections” lists {counted(corrected, 'change')} made to the records after entry.")
    if doubted := sum(bool(doubt(striking)) for striking in contents.strikings):
        said.append(f"The sheet “Striking permits” flags {counted(doubted, 'item')} of formwork.")
    if left_out := contents.scope.left_out:
        said.append(f"Concrete of {listed(left_out, 40)} was also cast in the period, and is not covered here.")
    return said

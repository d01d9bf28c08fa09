"""What crushing has shown of a pour's strength: site-cured cubes, cores and its own 28-day results."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext_noop

from cubes.lab.certified import contradiction, lower_than_recorded
from cubes.models import Cube, Pour, Sample
from cubes.models.cores import CoreSet
from cubes.rules.limits import Specification
from cubes.rules.pours import PourVerdict
from cubes.rules.sampling import samples_needed
from cubes.rules.series import Reason, pair_reason
from cubes.rules.strength import scaled
from cubes.verdicts.groups import standings
from maturity.rules.situation import Specimens, Test
from maturity.striking.summaries import cast_time
from qcsite.core.clock import HONG_KONG
from qcsite.core.words import Phrase, phrase

_END_OF_DAY = time(23, 59)


@dataclass(frozen=True)
class Crushed:
    tests: tuple[Test, ...]
    failed: bool  # The pour's 28-day verdict.
    samples: Sequence[Sample]
    verdict: PourVerdict = PourVerdict.PENDING
    # Passing results that do not serve, and why.
    withheld: Test | None = None
    too_few_samples: Phrase | None = None
    contradicted: Phrase | None = None  # A certificate gives less than a result on record.


def crushed_for(pours: Sequence[Pour]) -> dict[int, Crushed]:
    """By the pour's key, for pours of one project, in a fixed number of queries."""
    verdicts = standings(pours)
    cubes, cores = defaultdict(list), defaultdict(list)
    tested = Cube.objects.filter(
        sample__pour__in=pours,
        sample__withdrawn=False,
        withdrawn=False,
        status=Cube.Status.TESTED,
        purpose__in=(Cube.Purpose.STRIKING, Cube.Purpose.COMPLIANCE),
    )
    pour_of = {sample.pk: key for key, standing in verdicts.items() for sample in standing.samples}
    for cube in tested:
        cubes[pour_of.get(cube.sample_id)].append(cube)
    by_key = {pour.pk: pour for pour in pours}
    for core_set in CoreSet.objects.filter(pour__in=pours, void=False).order_by("pk"):
        core_set.pour = by_key[core_set.pour_id]
        cores[core_set.pour_id].append(core_set)
    found = {
        pour.pk: crushed_from(
            pour, verdicts[pour.pk].verdict, verdicts[pour.pk].samples, cubes[pour.pk], cores[pour.pk]
        )
        for pour in pours
    }
    for line in lower_than_recorded(tested) if cubes else ():
        message = gettext_noop("%(why)s Correct the result, or read the laboratory's amended report.")
        key = line.cube.sample.pour_id
        found[key] = replace(found[key], contradicted=phrase(message, why=contradiction(line)))
    return found


def crushed_from(
    pour: Pour, verdict: PourVerdict, samples: Sequence[Sample], tested: Sequence[Cube], cores: Sequence[CoreSet]
) -> Crushed:
    site_cured = [cube for cube in tested if cube.purpose == Cube.Purpose.STRIKING]
    site_cured.sort(key=lambda cube: (cube.sample_id, cube.tested_on or date.max))
    tests = (*_site_cured(pour, site_cured), *map(_cores, cores))
    results = [sample.result_mpa for sample in samples if sample.result_mpa is not None]
    at_28_days = tuple(_at_28_days(pour, verdict, results, [cube for cube in tested if cube.is_compliance]))
    if verdict is PourVerdict.PASS and (too_few := _too_few_samples(pour, len(results))):
        return Crushed(tests, False, samples, verdict, at_28_days[0], too_few)
    return Crushed((*tests, *at_28_days), verdict is PourVerdict.FAIL, samples, verdict)


def samples_asked_for(pour: Pour) -> int | None:
    """By Table 10.1. Policy: a pour of no stated type is taken as critical."""
    return samples_needed(pour.element_type or Pour.Element.CRITICAL, pour.volume_to_sample, pour.batches)


def _too_few_samples(pour: Pour, taken: int) -> Phrase | None:
    """Policy: 28-day results serve only once the pour has the samples that Table 10.1 asks for."""
    needed = samples_asked_for(pour)
    if needed is None:
        message = gettext_noop("The 28-day results cannot serve until the pour's volume is given, for Table 10.1.")
    elif taken < needed:
        message = gettext_noop(
            "The 28-day results cannot serve: the pour has %(taken)d of the %(needed)d samples that Table 10.1 needs."
        )
    else:
        return None
    return phrase(message, taken=taken, needed=needed or 0)


def _site_cured(pour: Pour, cubes: list[Cube]) -> Iterator[Test]:
    """A pair is two cubes of one sample, crushed one after the other on one day."""
    for _, same_day in groupby(cubes, lambda cube: (cube.sample_id, cube.tested_on)):
        in_turn = sorted(same_day, key=lambda cube: (cube.tested_time or time.max, cube.pk))
        while in_turn:
            size = 1 if in_turn[0].is_pair_mean else 2
            pair, in_turn = in_turn[:size], in_turn[size:]
            yield _pair(pour, pair)


def _pair(pour: Pour, pair: list[Cube]) -> Test:
    strengths = [cube.strength for cube in pair if cube.strength is not None]
    alone = len(pair) == 1 and not pair[0].is_pair_mean
    apart = pair_reason(Specification(pour.mix.grade), [*map(scaled, strengths)]) is Reason.PAIR_20
    if alone:
        message = gettext_noop("Site-cured cube %(marks)s alone")
    elif apart:
        message = gettext_noop("Site-cured cubes %(marks)s, which differ by over 20%%")
    else:
        message = gettext_noop("Site-cured cubes %(marks)s")
    marks, mean = tuple(cube.mark for cube in pair), sum(strengths, Decimal(0)) / len(strengths)
    what, timed = phrase(message, marks=", ".join(marks)), all(cube.tested_time is not None for cube in pair)
    return Test(what, max(map(_crushed_at, pair)), mean, not (alone or apart), marks, timed)


def _cores(core_set: CoreSet) -> Test:
    found = core_set.assessment
    if found.acceptable and core_set.single:
        message = gettext_noop("One core only, from %(location)s")
    elif found.acceptable:
        message = gettext_noop("Cores from %(location)s")
    else:
        message = gettext_noop("Cores from %(location)s, which are not acceptable (10.3.4.3)")
    at = min(datetime.combine(core_set.tested_on, _END_OF_DAY, HONG_KONG), core_set.recorded_at)
    what = phrase(message, location=core_set.location)
    return Test(what, at, found.mean, found.acceptable, timed=False, specimens=Specimens.CORES)


def _at_28_days(pour: Pour, verdict: PourVerdict, results: list[Decimal], cubes: list[Cube]) -> Iterator[Test]:
    """A pour that passes has its grade strength, even with a result a little under it (Table 10.2)."""
    grade = Decimal(pour.mix.grade)
    at = max(map(_crushed_at, cubes), default=cast_time(pour))
    if verdict is PourVerdict.PASS:
        what = phrase(gettext_noop("The lowest of the pour's passing 28-day results"))
        yield Test(what, at, max(grade, min(results)), specimens=Specimens.RESULTS, lowest=min(results))
    elif verdict is PourVerdict.FAIL:
        what = phrase(gettext_noop("The pour's failed 28-day tests"))
        yield Test(what, at, min(results, default=grade), sound=False, specimens=Specimens.RESULTS)


def _crushed_at(cube: Cube) -> datetime:
    """With no time of test, the latest that it can have been."""
    # An imported result may have no date.
    latest = datetime.combine(cube.tested_on or cube.due_on, cube.tested_time or _END_OF_DAY, HONG_KONG)
    return min(latest, cube.entered_at or latest)

"""Gathers the samples of all a file's tables: one for each number, each with a number, none counted twice unawares."""

from collections import Counter, defaultdict
from decimal import Decimal

from cubes.importing.columns import ROUNDING
from cubes.importing.extra_rows import with_extras_joined
from cubes.importing.fields import Choices
from cubes.importing.register import FileCube, FileSample, Problem, Register, Repeat
from cubes.importing.values import three_specimens
from cubes.rules.limits import ASSUMED_COMPLIANCE_AGES, Specification
from qcsite.core.reading.sheets import place
from qcsite.core.words import gettext as _


def gather(found: list[FileSample], choices: Choices, register: Register) -> list[FileSample]:
    spellings: dict[str, str] = {}
    known: dict[object, FileSample] = {}
    by_number: dict[str, list[FileSample]] = defaultdict(list)
    samples = []
    for sample in found:
        sample.mix = spellings.setdefault(sample.mix.casefold(), sample.mix)
        first = by_number.get(sample.number.casefold(), [sample])[0]
        if sample.pour != first.pour and _identity(sample) == _identity(first) and _is_another(first, sample):
            sample.number = f"{sample.number} ({sample.pour})"
        if number := sample.number.casefold():
            if namesakes := by_number[number]:
                known.setdefault((number, _identity(namesakes[0])), namesakes[0])
                if (same := known.setdefault((number, _identity(sample)), sample)) is not sample:
                    _absorb(same, sample, register)
                    continue
            namesakes.append(sample)
        samples.append(sample)
    samples = with_extras_joined(samples)
    _check_namesakes([group for group in by_number.values() if len(group) > 1], len(samples), register)
    for sample in samples:
        _check_cubes(sample, register)
    _number_the_rest(samples, register)
    return _merge_repeats(samples, choices, register)


def _identity(sample: FileSample) -> object:
    return sample.cast, sample.mix, sample.grade, sample.size


def _is_another(first: FileSample, sample: FileSample) -> bool:
    """Samples 1, 2, 3 of one pour, and 1, 2, 3 of the next."""
    return (
        sample.number.isdigit()
        and bool(first.pour and sample.pour)
        and (not first.figures or first.figures != sample.figures)
    )


def _result(sample: FileSample) -> Decimal | None:
    pair = sample.pair
    return (pair[0] + pair[1]) / 2 if len(pair) == 2 else sample.stated


def _absorb(sample: FileSample, again: FileSample, register: Register) -> None:
    """The same sample, listed again: for another element, at another age, or on a second sheet."""
    first, second = sorted(sample.pair), sorted(again.pair)
    marks = [cube.mark for each in (sample, again) for cube in each.cubes if cube.compliance and cube.strength]
    twins = len(first) == len(second) == 1 and all(marks) and marks[0] != marks[1]
    if first and second:
        agrees = twins or not Counter(first) - Counter(second) or not Counter(second) - Counter(first)
    else:
        one, other = _result(sample), _result(again)
        agrees = one is None or other is None or abs(one - other) <= (ROUNDING / 2 if first or second else 0)
    if not agrees:
        message = _("Sample %(number)s has %(these)s here, but %(those)s at %(place)s.")
        values = {"number": again.number, "these": again.figures, "those": sample.figures}
        message %= {**values, "place": place(sample.sheet, sample.row)}
        register.refuse(Problem(message, again.sheet, again.row, value=again.number))
        return
    again.cubes = again.placed_cubes()
    ours, theirs = ([cube for cube in each.cubes if cube.compliance] for each in (sample, again))
    pair = ours + theirs if twins else theirs if len(second) > len(first) or not ours else ours
    extra = [cube for cube in sample.cubes if not cube.compliance]
    extra += [cube for cube in again.cubes if not cube.compliance and not any(_is_twice(cube, one) for one in extra)]
    sample.cubes = pair + extra
    sample.stated = None if len(sample.pair) == 2 else sample.stated or again.stated
    sample.location = _both(sample.location, again.location)
    if first and first == second and not twins:
        register.note(_("A sample that is listed twice with the same figures counts once."), sample.number)


def _is_twice(cube: FileCube, other: FileCube) -> bool:
    marked_apart = cube.mark and other.mark and cube.mark != other.mark
    return (cube.age, cube.strength) == (other.age, other.strength) and not marked_apart


def _both(location: str, other: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, [*location.split("; "), other])))


def _check_namesakes(groups: list[list[FileSample]], total: int, register: Register) -> None:
    """Numbers may start again with each mix or each day. One that comes twice by itself is a slip."""
    restarts = len(groups) > 1 or sum(map(len, groups)) > 2
    restarts = restarts and 3 * sum(map(len, groups)) >= total
    for group in groups:
        by_mix = len({(sample.mix, sample.size) for sample in group}) == len(group)
        halves = len(group) == 2 and all(len(sample.pair) == 1 for sample in group)
        if not halves and (restarts or by_mix):
            register.note(
                _("A number is used again for another mix or day. Each is a sample of its own."), group[0].number
            )
            continue
        first, again = group[:2]
        message = _("Sample %(number)s is also at %(place)s, with another date, grade, mix or cube size.")
        message %= {"number": again.number, "place": place(first.sheet, first.row)}
        register.refuse(Problem(message, again.sheet, again.row, value=again.number))


def _check_cubes(sample: FileSample, register: Register) -> None:
    cubes = sample.cubes
    if len(cubes) == len(sample.pair) == 2 and (not cubes[0].mark or cubes[0].mark != cubes[1].mark):
        return
    name = sample.number or place(sample.sheet, sample.row)
    crushed = [cube for cube in cubes if cube.compliance and cube.strength is not None]
    marks = Counter(cube.mark for cube in crushed if cube.mark)
    if marks and marks.most_common(1)[0][1] > 1:
        mark = marks.most_common(1)[0][0]
        message = _("Cube %(mark)s is listed twice, with different strengths.") % {"mark": mark}
        register.refuse(Problem(message, sample.sheet, sample.row, value=mark))
    elif len(crushed) > 2:
        register.refuse(Problem(three_specimens(), sample.sheet, sample.row, value=sample.number))
    elif sum(cube.compliance for cube in cubes) > 2:
        # Which of the cubes still to be crushed will be the pair is not known.
        sample.cubes = [cube for cube in cubes if cube.strength is not None or not cube.compliance]
    if len(crushed) == 1:
        low = crushed[0].strength is not None and crushed[0].strength < _lowest(sample)
        weak = _("A sample has one cube only, which is no result, but it is under the limit and must be investigated.")
        register.note(weak if low else _("A sample has one cube only, which is no result."), name)
    elif not crushed and sample.stated is None and any(cube.compliance and not cube.lost for cube in cubes):
        register.note(_("A sample has no strength in the file, so its result is taken as awaited."), name)
    for cube in cubes:
        if not cube.compliance and cube.strength is not None:
            _note_extra(cube, sample, name, register)


def _lowest(sample: FileSample) -> int:
    return Specification(sample.grade, sample.size).individual_limit


def _note_extra(cube: FileCube, sample: FileSample, name: str, register: Register) -> None:
    ages = {"first": ASSUMED_COMPLIANCE_AGES[0], "last": ASSUMED_COMPLIANCE_AGES[-1]}
    if cube.curing:
        register.note(_("Cubes not cured by the standard method never count."), f"{name} ({cube.curing})")
    if (cube.age or 0) >= ages["first"] and cube.strength is not None and cube.strength < _lowest(sample):
        register.note(_("An extra or late cube, which does not count, is under the limit for its grade."), name)
    elif not cube.curing:
        register.note(_("Extra cubes, and those crushed outside %(first)d to %(last)d days, do not count.") % ages)


def _number_the_rest(samples: list[FileSample], register: Register) -> None:
    """By day, mix and order, so that a longer file gives the same rows the same numbers."""
    unnumbered = [sample for sample in samples if not sample.number]
    if not unnumbered:
        return
    register.note(_("Samples with no number are given one, from their date and mix."))
    taken = {sample.number for sample in samples}
    counts: Counter[str] = Counter()
    for sample in unnumbered:
        stem = f"{sample.cast:%Y%m%d}-{sample.mix}"
        while not sample.number or sample.number in taken:
            counts[stem] += 1
            sample.number = f"{stem}-{counts[stem]}"
        sample.numbered = False


def _merge_repeats(samples: list[FileSample], choices: Choices, register: Register) -> list[FileSample]:
    runs: dict[int, list[FileSample]] = {}
    elsewhere: dict[object, FileSample] = {}
    first = None
    for sample in samples:
        if not (
            first and first.cast == sample.cast and first.pair == sample.pair and _likeness(first) == _likeness(sample)
        ):
            # With no number to know it by, a sample on a second sheet would count twice.
            first = sample if sample.numbered else elsewhere.setdefault(_likeness(sample), sample)
            if first.sheet == sample.sheet:
                first = sample
                continue
        if sample.pair or sample.stated:
            runs.setdefault(id(first), [first]).append(sample)
    dropped: set[int] = set()
    for run in runs.values():
        key = f"{run[0].cast} {run[0].mix} {run[0].figures}"  # The same in next month's longer file.
        merged = choices.merge_all or key in choices.merge
        register.repeats.append(Repeat(key, run[0].sheet, [s.row for s in run], [s.number for s in run], merged))
        if merged:
            dropped.update(map(id, run[1:]))
            for again in run[1:]:
                run[0].location = _both(run[0].location, again.location)
    return [sample for sample in samples if id(sample) not in dropped] if dropped else samples


def _likeness(sample: FileSample) -> object:
    return _identity(sample), tuple(sample.pair), sample.stated

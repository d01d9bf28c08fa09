"""Hands a file's samples to the rules, series by series."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from cubes.importing.register import FileSample
from cubes.rules import strength
from cubes.rules.limits import COMPLIANCE_AGE, Criterion, Sets, Specification
from cubes.rules.series import Entry, Judgement, judge


class JudgedSeries(NamedTuple):
    name: str
    judgement: Judgement
    off_day: set[int]  # The `id` of each entry whose pair was not crushed at 28 days.


def judge_register(
    samples: Iterable[FileSample], pooled: bool = False, start: Criterion = Criterion.C1, sets: Sets = Sets.ROLLING
) -> Iterator[JudgedSeries]:
    """In order of grade, cube size and name."""
    scaled = cache(strength.scaled)
    series: dict[tuple[int, int, str], list[Entry]] = defaultdict(list)
    off_day = set()
    for sample in samples:
        stated = None if sample.stated is None else scaled(sample.stated)
        entry = Entry(sample.number, sample.cast, sample.time, tuple(map(scaled, sample.pair)), stated, sample.mix)
        series[sample.grade, sample.size, f"C{sample.grade}" if pooled else sample.mix].append(entry)
        for cube in sample.cubes:
            age = (cube.tested - sample.cast).days if cube.tested else cube.age
            if age not in (None, COMPLIANCE_AGE) and cube.compliance and (cube.strength or sample.stated):
                off_day.add(id(entry))
    return (
        JudgedSeries(name, judge(Specification(grade, size, start, sets), entries), off_day)
        for (grade, size, name), entries in sorted(series.items())
    )

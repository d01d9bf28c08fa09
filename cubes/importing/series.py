"""Hands a file's samples to the rules, series by series."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from cubes.importing.register import Register
from cubes.rules import strength
from cubes.rules.limits import COMPLIANCE_AGE, Criterion, Sets, Specification
from cubes.rules.series import Entry, Judgement, judge


class JudgedSeries(NamedTuple):
    name: str
    judgement: Judgement
    off_day: set[int]  # The `id` of each entry whose pair was not crushed at 28 days.


def judge_register(
    register: Register, pooled: bool | None = None, start: Criterion | None = None, sets: Sets | None = None
) -> Iterator[JudgedSeries]:
    """In order of grade, cube size and name. What is not given is as the file says, or else the default."""
    pooled = bool(register.pooled) if pooled is None else pooled
    sets = sets or register.sets or Sets.ROLLING
    starts = {key: stated.criterion for key, stated in register.starts.items()}
    scaled = cache(strength.scaled)
    series: dict[tuple[int, int, str], list[Entry]] = defaultdict(list)
    off_day = set()
    for sample in register.samples:
        stated = None if sample.stated is None else scaled(sample.stated)
        entry = Entry(sample.number, sample.cast, sample.time, tuple(map(scaled, sample.pair)), stated, sample.mix)
        series[sample.series(pooled)].append(entry)
        for cube in sample.cubes:
            age = (cube.tested - sample.cast).days if cube.tested else cube.age
            if age not in (None, COMPLIANCE_AGE) and cube.compliance and (cube.strength or sample.stated):
                off_day.add(id(entry))
    for key, entries in sorted(series.items()):
        grade, size, name = key
        specification = Specification(grade, size, start or starts.get(key, Criterion.C1), sets)
        yield JudgedSeries(name, judge(specification, entries), off_day)

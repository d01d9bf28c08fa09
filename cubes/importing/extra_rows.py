"""Rows that hold only extra cubes, such as a sample's 7-day row, go to their sample and make none of their own."""

import re
from collections import defaultdict

from cubes.importing.register import FileSample


def with_extras_joined(samples: list[FileSample], numbers_count_rows: bool = False) -> list[FileSample]:
    """Where a pour has several samples, the nth row of each age goes to the nth."""
    extras = [sample for sample in samples if sample.cubes and not any(cube.compliance for cube in sample.cubes)]
    if not extras:
        return samples
    days, extra_ids = {sample.cast for sample in extras}, set(map(id, extras))
    hosts: dict[object, list[FileSample]] = defaultdict(list)
    for sample in samples:
        if sample.cast in days and id(sample) not in extra_ids:
            hosts[_concrete(sample)].append(sample)
    joined = set()
    for extra in extras:
        others = hosts[_concrete(extra)]
        fitting = (host for host in others if _has_room(host, extra) and _same_batch(host, extra))
        if host := next((one for one in fitting if numbers_count_rows or _same_name(one, extra)), None):
            host.cubes = [*host.cubes, *extra.placed_cubes()]
            joined.add(id(extra))
        else:
            others.append(extra)
    return [sample for sample in samples if id(sample) not in joined]


def _concrete(sample: FileSample) -> object:
    return sample.cast, sample.mix, sample.grade, sample.size


def _has_room(host: FileSample, extra: FileSample) -> bool:
    kinds = {(cube.age, cube.curing) for cube in host.cubes if not cube.compliance}
    return kinds.isdisjoint((cube.age, cube.curing) for cube in extra.cubes)


def _same_batch(host: FileSample, extra: FileSample) -> bool:
    details = [(getattr(host, name), getattr(extra, name)) for name in ("pour", "location", "ticket", "time")]
    return all(ours == theirs for ours, theirs in details if ours and theirs)


def _same_name(host: FileSample, extra: FileSample) -> bool:
    """Neither has a number, or they are S1-28D and S1-7D, or S2 and its temperature-matched S2T."""
    if not (host.number and extra.number):
        return host.number == extra.number
    if extra.cubes[0].curing and re.fullmatch(rf"{re.escape(host.number)}\D+", extra.number):
        return True
    return _without_age(host) == _without_age(extra) != extra.number


def _without_age(sample: FileSample) -> str:
    age = sample.cubes[0].age if sample.cubes else None
    return re.sub(rf"[ /_(-]+0?{age} ?(d|days?|天)?\)?$", "", sample.number, flags=re.IGNORECASE)

"""Makes the unsaved pours, samples and cubes that a plan's new samples need."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from string import ascii_uppercase
from typing import Any

from cubes.importing.matching import MixName
from cubes.importing.plan import Plan
from cubes.importing.register import FileCube, FileSample
from cubes.models import Cube, Mix, Pour, Sample
from cubes.rules.limits import ASSUMED_COMPLIANCE_AGES, COMPLIANCE_AGE
from cubes.rules.sides import written
from qcsite.core.acting import Act

_AWAITED = FileCube("", compliance=True, age=None, strength=None)


def result_fields(act: Act, found: FileCube, cast: date) -> dict[str, Any]:
    """A test date is worked out only for a cube crushed off its day, so that it is flagged. No other is made up."""
    if found.strength is None:
        return {"status": Cube.Status.LOST, "entered_at": act.at, "entered_by": act.user} if found.lost else {}
    off_day = found.age is not None and found.age != COMPLIANCE_AGE
    return {
        "status": Cube.Status.TESTED,
        "strength": found.strength,
        "load": found.load,
        "tested_on": found.tested or (cast + timedelta(days=found.age or 0) if off_day else None),
        "report_number": found.report[:100],
        "entered_at": act.at,
        "entered_by": act.user,
    } | details_of(found)


def details_of(found: FileCube) -> dict[str, Any]:
    """Those that the file gives."""
    details = {"mass": found.mass, "sides": written(found.sides), "fracture": found.fracture, "remarks": found.remarks}
    return {name: value for name, value in details.items() if value}


class Records:
    def __init__(self, act: Act, plan: Plan, mixes: Mapping[MixName, Mix]) -> None:
        self.act, self.plan, self.mixes = act, plan, mixes
        self.marks = set(plan.matcher.marks)
        self.written = {cube.mark.upper() for sample in plan.register.samples for cube in sample.cubes}
        self.sources: list[tuple[Cube, FileCube]] = []  # Each cube made from a certificate's row.
        self.pours: dict[object, Pour] = {}
        self.numbers = {(known.cast, known.mix_id, known.number.casefold()) for known in plan.matcher.known.values()}

    def new_pours(self) -> list[Pour]:
        """With no pour column, samples of one date, mix and location are one pour."""
        days = [sample.cast for sample in self.plan.new] or [date.min]
        for known in Pour.objects.filter(
            project=self.act.project, withdrawn=False, cast_on__range=(min(days), max(days))
        ):
            for name in (known.location, *filter(None, [known.reference])):
                self.pours.setdefault((known.cast_on, known.mix_id, name.casefold()), known)
        made: list[Pour] = []
        volumes: dict[object, set[Decimal]] = defaultdict(set)
        for sample in self.plan.new:
            pour = self.pours.get(key := self._pour_key(sample))
            if pour is None:
                mix = self.mixes[sample.mix, sample.grade]
                pour = self.pours[key] = Pour(
                    project_id=self.act.project.pk,
                    mix_id=mix.pk,
                    mix_revision=mix.revision_on(sample.cast),
                    reference=sample.pour,
                    cast_on=sample.cast,
                    location=sample.location[:300],
                )
                made.append(pour)
            elif pour.pk is None and sample.pour and sample.location not in pour.location:
                pour.location = f"{pour.location}; {sample.location}".strip("; ")[:300]
            if pour.pk is None and sample.volume:
                # Rows that disagree give each truck's or each element's, and not the pour's.
                volumes[key].add(sample.volume)
                pour.volume = sample.volume if len(volumes[key]) == 1 else None
        return made

    def _pour_key(self, sample: FileSample) -> object:
        return sample.cast, self.mixes[sample.mix, sample.grade].pk, (sample.pour or sample.location[:300]).casefold()

    def sample(self, found: FileSample) -> Sample:
        """Once the pours are saved."""
        pour = self.pours[self._pour_key(found)]
        number = next(n for n in _variants(found.number) if (found.cast, pour.mix_id, n.casefold()) not in self.numbers)
        self.numbers.add((found.cast, pour.mix_id, number.casefold()))
        return Sample(
            project_id=self.act.project.pk,
            pour_id=pour.pk,
            number=number,
            cast_on=found.cast,
            taken_at=found.time,
            cube_size=found.size,
            ticket=found.ticket[:100],
            slump=found.slump,
        )

    def cubes(self, found: FileSample, sample: Sample) -> Iterator[Cube]:
        pair = [cube for cube in found.cubes if cube.compliance]
        # A remark on one cube's row is not its twin's.
        remarks = "" if any(cube.remarks for cube in found.cubes) else found.remarks
        if found.stated is not None:
            mean = (pair[0] if pair else _AWAITED)._replace(
                mark="", strength=found.stated, load=None, mass=None, sides=()
            )
            yield self.cube(sample, mean, "AB", is_pair_mean=True, remarks=found.remarks)
        else:
            for letter, cube in zip("AB", [*pair, _AWAITED, _AWAITED], strict=False):
                yield self.cube(sample, cube, letter, remarks=cube.remarks or remarks)
        made: Counter[int | None] = Counter()
        for cube in found.cubes:
            if not cube.compliance:
                yield self.extra(sample, cube, made[cube.age])
                made[cube.age] += 1

    def extras(self) -> Iterator[Cube]:
        """Further cubes for samples that were there already."""
        made: Counter[tuple[int, int | None]] = Counter()
        for sample, cube in self.plan.extras:
            yield self.extra(sample, cube, made[sample.pk, cube.age])
            made[sample.pk, cube.age] += 1

    def extra(self, sample: Sample, found: FileCube, nth: int = 0) -> Cube:
        return self.cube(sample, found, f"{found.age or 'X'}{ascii_uppercase[nth % len(ascii_uppercase)]}")

    def cube(self, sample: Sample, found: FileCube, ending: str, **details: Any) -> Cube:
        if found.compliance:
            purpose, age = Cube.Purpose.COMPLIANCE, COMPLIANCE_AGE
        else:
            age = COMPLIANCE_AGE if found.age is None else found.age
            purpose = Cube.Purpose.EARLY if age < ASSUMED_COMPLIANCE_AGES[0] else Cube.Purpose.OTHER
        cube = Cube(
            project_id=self.act.project.pk,
            sample_id=sample.pk,
            mark=self._free_mark(found.mark, sample, ending),
            purpose=purpose,
            age=age,
            due_on=sample.cast_on + timedelta(days=age),
            **result_fields(self.act, found, sample.cast_on) | details,
        )
        if found.strength and self.plan.certificates:
            self.sources.append((cube, found))
        return cube

    def _free_mark(self, given: str, sample: Sample, ending: str) -> str:
        """A mark is unique in its project, though a file's may start again with each day or mix."""
        mark = given or f"{sample.number}/{ending}"
        if mark.upper() in self.marks or (not given and mark.upper() in self.written):
            mark = next(m for m in _variants(f"{sample.cast_on:%Y%m%d}-{mark}") if m.upper() not in self.marks)
        self.marks.add(mark.upper())
        return mark


def _variants(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name[:94]} ({n})" for n in count(2))

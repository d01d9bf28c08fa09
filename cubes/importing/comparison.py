"""Compares a file's samples with their records: what it fills in, what agrees, and what conflicts."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext as _

from cubes.importing.columns import ROUNDING
from cubes.importing.register import FileCube, FileSample, shown
from cubes.lab.certified import agrees
from cubes.models import Cube, Sample
from qcsite.core.reading.sheets import place
from qcsite.core.words import day

if TYPE_CHECKING:
    from cubes.importing.plan import Plan

KEYS_IN_A_QUERY = 900


class Fill(NamedTuple):
    """An awaited cube's result. A result with no cubes takes the place of both, so the `twin` is withdrawn."""

    cube: Cube
    found: FileCube
    cast: date
    is_pair_mean: bool = False
    twin: Cube | None = None

    @property
    def figure(self) -> str:
        return shown(filter(None, [self.found.strength]))


class Conflict(NamedTuple):
    found: FileSample
    sample: Sample
    recorded: str
    in_file: str
    cube: Cube | None = None  # With `strength`, where the file's value can be taken as a correction.
    strength: Decimal | None = None
    may_be_another: bool = False  # It can be added as a sample of its own.
    stated: FileCube | None = None  # All that a certificate says of `cube`.
    amended: bool = False  # That certificate is an amended report.

    def __str__(self) -> str:
        values = {"place": self.where, "number": self.found.number, "theirs": self.in_file, "ours": self.recorded}
        return _("%(place)s, sample %(number)s: the file has %(theirs)s, the record %(ours)s") % values

    @property
    def key(self) -> str:
        return f"cube-{self.cube.pk}" if self.cube else self.row_key

    @property
    def row_key(self) -> str:
        return f"{self.found.sheet}:{self.found.row}"

    @property
    def where(self) -> str:
        return place(*self.found.source(self.stated)) if self.stated else place(self.found.sheet, self.found.row)


def _described(number: str, cast: object, mix: object, size: int, figures: str) -> str:
    values = {"number": number, "day": cast, "mix": mix, "size": size, "figures": figures or _("no result")}
    return _("%(number)s, cast %(day)s, mix %(mix)s, %(size)d mm: %(figures)s") % values


def _result(strength: Decimal | None, tested: date | None) -> str:
    figure = shown(filter(None, [strength]))
    return _("%(strength)s, tested %(day)s") % {"strength": figure, "day": day(tested)} if tested else figure


class Comparison:
    def __init__(self, plan: "Plan", keys: set[int], codes: dict[int, str]) -> None:
        self.plan, self.codes = plan, codes
        self.samples: dict[int, Sample] = {}
        self.cubes: dict[int, list[Cube]] = defaultdict(list)
        self.used: set[int] = set()
        ordered = sorted(keys)
        for start in range(0, len(ordered), KEYS_IN_A_QUERY):
            some = ordered[start : start + KEYS_IN_A_QUERY]
            self.samples |= {s.pk: s for s in Sample.objects.filter(pk__in=some)}
            for cube in Cube.objects.filter(sample_id__in=some, withdrawn=False).order_by("pk"):
                self.cubes[cube.sample_id].append(cube)
        self.marked = {
            (self.samples[pk].cast_on, cube.mark.upper()): cube for pk, cubes in self.cubes.items() for cube in cubes
        }

    def compare(self, found: FileSample, sample: Sample, sure: bool) -> None:
        plan = self.plan
        if not sure or (found.size != sample.cube_size and not plan.register.size_assumed):
            figures = shown(sample.pair_mpa or filter(None, [sample.result_mpa]))
            recorded = _described(
                sample.number,
                day(sample.cast_on),
                self.codes[plan.matcher.known[sample.pk].mix_id],
                sample.cube_size,
                figures,
            )
            in_file = _described(found.number, day(found.cast), found.mix, found.size, found.figures)
            if (grade := plan.matcher.known[sample.pk].grade) != found.grade:
                recorded, in_file = f"C{grade} · {recorded}", f"C{found.grade} · {in_file}"
            plan.conflicts.append(Conflict(found, sample, recorded, in_file, may_be_another=not sure))
            return
        before = plan.new_results + len(plan.conflicts)
        unmarked = []
        pair = [cube for cube in self.cubes[sample.pk] if cube.purpose == Cube.Purpose.COMPLIANCE]
        has_mean = found.stated is not None or any(cube.is_pair_mean for cube in pair)
        if has_mean:
            self._compare_means(found, sample, pair)
        for theirs in found.cubes:
            if has_mean and theirs.compliance:
                continue
            # A cube's purpose is fixed when it is made, so its mark outweighs the age at which the file has it crushed.
            ours = self.marked.get((found.cast, theirs.mark.upper())) if theirs.mark else None
            if ours and not ours.is_pair_mean and ours.pk not in self.used:
                self._compare_cube(found, sample, ours, theirs)
            else:
                unmarked.append(theirs)
        self._compare_unmarked(found, sample, unmarked)
        plan.already_there += before == plan.new_results + len(plan.conflicts)

    def _compare_unmarked(self, found: FileSample, sample: Sample, unmarked: list[FileCube]) -> None:
        def fitting(theirs: FileCube) -> list[Cube]:
            free = (cube for cube in self.cubes[sample.pk] if cube.pk not in self.used)
            alike = (cube for cube in free if (cube.purpose == Cube.Purpose.COMPLIANCE) == theirs.compliance)
            return [cube for cube in alike if theirs.compliance or theirs.age is None or abs(cube.age - theirs.age) < 3]

        rest = []
        for theirs in unmarked:
            if same := next((c for c in fitting(theirs) if theirs.strength and c.strength == theirs.strength), None):
                self._compare_cube(found, sample, same, theirs)
            else:
                rest.append(theirs)
        for theirs in rest:
            candidates = fitting(theirs)
            if theirs.mark:  # A mark that is new to the sample is more likely its awaited cube than a recorded one.
                candidates.sort(key=lambda cube: cube.status != Cube.Status.AWAITED)
            if candidates:
                self._compare_cube(found, sample, candidates[0], theirs)
            elif theirs.strength and not theirs.compliance:
                self.plan.extras.append((sample, theirs))
            elif theirs.strength:
                self.plan.conflicts.append(Conflict(found, sample, shown(sample.pair_mpa), found.figures))

    def _compare_cube(self, found: FileSample, sample: Sample, ours: Cube, theirs: FileCube) -> None:
        self.used.add(ours.pk)
        plan = self.plan
        if not theirs.strength:
            if theirs.lost and ours.is_awaited:
                sentence = _(
                    "The file has a cube as lost, damaged or void, which is still awaited. Say so on its page."
                )
                plan.register.note(sentence, ours.mark)
        elif theirs.curing and ours.is_compliance:
            recorded = f"{ours.mark}: {ours.get_purpose_display()}"
            plan.conflicts.append(Conflict(found, sample, recorded, f"{shown([theirs.strength])}, {theirs.curing}"))
        elif ours.is_awaited:
            plan.fills.append(Fill(ours, theirs, found.cast))
        elif plan.certificates and ours.is_tested:
            plan.compared.append((ours, theirs))
            if not agrees(ours.strength, ours.tested_on, theirs.strength, theirs.tested):
                amended = plan.certificates.rows[theirs.row].report.amended
                dated = theirs.tested and ours.tested_on and theirs.tested != ours.tested_on
                recorded = f"{ours.mark}: {_result(ours.strength, ours.tested_on if dated else None)}"
                in_file = _result(theirs.strength, theirs.tested if dated else None)
                conflict = Conflict(found, sample, recorded, in_file, ours, theirs.strength, not found.numbered)
                plan.conflicts.append(conflict._replace(stated=theirs, amended=amended))
        elif theirs.strength != ours.strength:
            self._differs(found, sample, ours, theirs.strength)

    def _compare_means(self, found: FileSample, sample: Sample, pair: list[Cube]) -> None:
        theirs = sum(found.pair, Decimal(0)) / 2 if len(found.pair) == 2 else found.stated
        if theirs is None or not pair:
            return
        if all(cube.status == Cube.Status.AWAITED for cube in pair):
            details = next((cube for cube in found.cubes if cube.compliance), FileCube("", True, None, None))
            self.plan.fills.append(
                Fill(pair[0], details._replace(strength=theirs, load=None), found.cast, True, *pair[1:2])
            )
        elif mean := next((cube for cube in pair if cube.is_pair_mean), None):
            if mean.strength is None or abs(mean.strength - theirs) > (ROUNDING / 2 if found.pair else 0):
                self._differs(found, sample, mean, theirs)
            elif self.plan.certificates and found.cubes:
                stated = next((cube for cube in found.cubes if cube.compliance), found.cubes[0])
                self.plan.compared.append((mean, FileCube("", True, None, mean.strength, row=stated.row)))
        elif sample.result_mpa is None or abs(sample.result_mpa - theirs) > ROUNDING / 2:
            in_file = _("A mean of %(mean)s") % {"mean": shown([theirs])}
            self.plan.conflicts.append(
                Conflict(found, sample, shown(sample.pair_mpa), in_file, None, None, not found.numbered)
            )

    def _differs(self, found: FileSample, sample: Sample, ours: Cube, strength: Decimal) -> None:
        tested = ours.strength if ours.status == Cube.Status.TESTED else None
        recorded = f"{ours.mark}: {shown([tested]) if tested else ours.get_status_display()}"
        cube, to = (ours, strength) if tested else (None, None)
        self.plan.conflicts.append(Conflict(found, sample, recorded, shown([strength]), cube, to, not found.numbered))

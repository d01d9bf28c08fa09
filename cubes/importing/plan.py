"""What importing a register would do to a project: what is new, what is there already, and what conflicts."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from hashlib import sha256
from typing import NamedTuple

from django.utils.translation import gettext as _

from cubes.importing.columns import ROUNDING
from cubes.importing.fields import Choices
from cubes.importing.matching import Matcher, MixName
from cubes.importing.reader import read_register
from cubes.importing.register import FileCube, FileSample, Problem, Register, Start, shown
from cubes.models import Cube, Mix, Sample
from cubes.rules.limits import ASSUMED_COMPLIANCE_AGES, Criterion
from qcsite.core import clock
from qcsite.core.models import Project, Role
from qcsite.core.reading.sheets import place
from qcsite.core.words import day

_LONGEST_NAME = 100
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
        return place(self.found.sheet, self.found.row)


@dataclass
class Plan:
    register: Register
    mixes: dict[MixName, Mix | None]  # None for one that the project lacks.
    matcher: Matcher
    new: list[FileSample] = field(default_factory=list)
    fills: list[Fill] = field(default_factory=list)
    extras: list[tuple[Sample, FileCube]] = field(default_factory=list)  # Further cubes of recorded samples.
    already_there: int = 0
    conflicts: list[Conflict] = field(default_factory=list)

    @property
    def new_mixes(self) -> list[MixName]:
        return [name for name in dict.fromkeys((s.mix, s.grade) for s in self.new) if self.mixes[name] is None]

    @property
    def starts(self) -> dict[tuple[MixName, int], Start]:
        """The starts under C2 that the file states for its new samples, by mix and cube size."""
        register = self.register
        stated = ((s, register.starts.get(s.series(bool(register.pooled)))) for s in self.new if register.starts)
        return {((s.mix, s.grade), s.size): start for s, start in stated if start and start.criterion == Criterion.C2}

    @property
    def new_results(self) -> int:
        return len(self.fills) + len(self.extras)

    @property
    def role(self) -> Role:
        """The same that the work would need if it were typed in."""
        return Role.QA if self.new_mixes or self.starts else Role.ENGINEER if self.new else Role.TECHNICIAN

    @property
    def fingerprint(self) -> str:
        """Changes if the project does in a way that the person who saw this plan should see."""
        conflicts = [(conflict.key, conflict.cube and conflict.cube.fingerprint) for conflict in self.conflicts]
        counts = (len(self.new), self.new_results, self.already_there, self.new_mixes)
        return sha256(repr((counts, conflicts)).encode()).hexdigest()[:16]


def mix_key(name: MixName) -> str:
    return f"{name[1]}:{name[0]}"


def read_for(project: Project, data: bytes, choices: Choices) -> Register:
    """Where a file gives no cube size, a mix that the project knows has its own."""
    sizes = {mix.pk: (mix.code.casefold(), mix.cube_size) for mix in project.mixes.all()}
    chosen = {key.partition(":")[2].casefold(): sizes[pk][1] for key, pk in choices.mixes.items() if pk in sizes}
    register = read_register(data, replace(choices, mix_sizes=dict(sizes.values()) | chosen))
    _check_for_keeping(register)
    return register


def _check_for_keeping(register: Register) -> None:
    today = clock.today()
    too_young = today - timedelta(days=ASSUMED_COMPLIANCE_AGES[0])
    for sample in register.samples:
        if sample.cast > today:
            register.refuse(
                Problem(_("The casting date is in the future."), sample.sheet, sample.row, None, day(sample.cast))
            )
        elif sample.cast > too_young and (sample.pair or sample.stated):
            register.note(_("A sample has a 28-day result, but is not that old yet. Check its date."), sample.number)
        for cube in sample.cubes:
            if cube.tested and cube.tested > today and (cube.strength or sample.stated):
                register.refuse(
                    Problem(_("The test is dated in the future."), sample.sheet, sample.row, None, day(cube.tested))
                )
        name = max(sample.number, sample.mix, sample.pour, *(cube.mark for cube in sample.cubes), key=len)
        if len(name) > _LONGEST_NAME:
            message = _("A number, mark or mix may have %(limit)d characters at most.") % {"limit": _LONGEST_NAME}
            register.refuse(Problem(message, sample.sheet, sample.row, None, f"{name[:40]}…"))


def make_plan(project: Project, register: Register, choices: Choices, separate: Collection[str] = ()) -> Plan:
    """`separate` has the row keys of conflicts that a person says are other samples."""
    by_key = {mix.pk: mix for mix in project.mixes.all()}
    if register.sets and (register.pooled, register.sets) != (project.pools_mixes, project.sets):
        register.note(_("The workbook was judged with other settings for series or sets, so verdicts may differ."))
    by_name = {(spell(mix.code), mix.grade): mix for spell in (str.casefold, str) for mix in by_key.values()}
    mixes: dict[MixName, Mix | None] = {}
    for name in dict.fromkeys((sample.mix, sample.grade) for sample in register.samples):
        chosen = by_key.get(choices.mixes.get(mix_key(name), 0))
        named = by_name.get(name) or by_name.get((name[0].casefold(), name[1]))
        mixes[name] = chosen if chosen and chosen.grade == name[1] else named
    plan = Plan(register, mixes, Matcher(project, mixes))
    matches = plan.matcher.match(register.samples)
    comparison = _Comparison(
        plan, {match.pk for match in matches.values()}, {pk: mix.code for pk, mix in by_key.items()}
    )
    for index, found in enumerate(register.samples):
        match = matches.get(index)
        if match is None or (f"{found.sheet}:{found.row}" in separate and not (match.sure and found.numbered)):
            plan.new.append(found)
        else:
            comparison.compare(found, comparison.samples[match.pk], match.sure)
    return plan


def _described(number: str, cast: object, mix: object, size: int, figures: str) -> str:
    values = {"number": number, "day": cast, "mix": mix, "size": size, "figures": figures or _("no result")}
    return _("%(number)s, cast %(day)s, mix %(mix)s, %(size)d mm: %(figures)s") % values


class _Comparison:
    def __init__(self, plan: Plan, keys: set[int], codes: dict[int, str]) -> None:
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
                self.used.add(same.pk)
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
        if ours.status == Cube.Status.AWAITED:
            if theirs.strength:
                self.plan.fills.append(Fill(ours, theirs, found.cast))
        elif theirs.strength and theirs.strength != ours.strength:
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

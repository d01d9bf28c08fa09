"""What importing a register would do to a project: what is new, what is there already, and what conflicts."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from hashlib import sha256

from django.utils.translation import gettext as _

from cubes.importing.certificates import scans
from cubes.importing.certificates.documents import Document
from cubes.importing.certificates.reader import Certificates, read_certificates
from cubes.importing.certificates.upload import Recogniser
from cubes.importing.comparison import KEYS_IN_A_QUERY as KEYS_IN_A_QUERY
from cubes.importing.comparison import Comparison
from cubes.importing.comparison import Conflict as Conflict
from cubes.importing.comparison import Fill as Fill
from cubes.importing.fields import Choices, KnownMark
from cubes.importing.matching import Matcher, MixName
from cubes.importing.reader import read_register, read_tables
from cubes.importing.register import FileCube, FileSample, Problem, Register, Start
from cubes.lab.certified import standing_lines
from cubes.models import Cube, Mix, Sample
from cubes.models.imports import RegisterImport
from cubes.rules.limits import ASSUMED_COMPLIANCE_AGES, Criterion
from qcsite.core import clock
from qcsite.core.models import Project, Role
from qcsite.core.reading.files import is_document
from qcsite.core.words import day

_LONGEST_NAME = 100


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
    compared: list[tuple[Cube, FileCube]] = field(default_factory=list)  # Recorded results that a certificate gives.

    @property
    def certificates(self) -> Certificates | None:
        return self.register if isinstance(self.register, Certificates) else None

    @cached_property
    def to_link(self) -> list[tuple[Cube, FileCube]]:
        """Of those compared, the cubes that do not have this page behind them already, or its amendment."""
        if not (certificates := self.certificates):
            return []
        latest: dict[int, tuple[str, int, bool]] = {}
        for start in range(0, len(self.compared), KEYS_IN_A_QUERY):
            some = [cube for cube, _found in self.compared[start : start + KEYS_IN_A_QUERY]]
            lines = standing_lines().filter(cube__in=some)
            pages = lines.values_list("cube_id", "certificate__file__sha256", "page", "amended")
            latest |= {row[0]: row[1:] for row in pages}

        def is_new(cube: Cube, found: FileCube) -> bool:
            row = certificates.rows[found.row]
            file, page, amended = latest.get(cube.pk, ("", 0, False))
            return (file, page) != (row.page.document.sha256, row.page.number) and row.report.amended >= amended

        return [pair for pair in self.compared if is_new(*pair)]

    @property
    def certifies(self) -> int:
        """Recorded results that it bears out."""
        differing = {conflict.cube for conflict in self.conflicts}
        return sum(cube not in differing for cube, _found in self.to_link)

    @property
    def changes_anything(self) -> bool:
        return bool(self.new or self.new_results or self.to_link)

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
        read = [row.cells for row in self.certificates.rows.values()] if self.certificates else []
        return sha256(repr((counts, conflicts, *read)).encode()).hexdigest()[:16]


def mix_key(name: MixName) -> str:
    return f"{name[1]}:{name[0]}"


def read_for(project: Project, data: bytes, choices: Choices) -> Register:
    return _read(project, [Document("", data)], choices, scans.read_now)


def read_draft(draft: RegisterImport, choices: Choices, wait: bool = True) -> Register:
    """Unless it may `wait` for them, scans that have yet to be read raise `scans.Unread`."""
    files = [Document(file.name, file.path.read_bytes()) for file in draft.files]
    return _read(draft.project, files, choices, scans.read_now if wait else scans.already_read)


def _read(project: Project, files: Sequence[Document], choices: Choices, recognise: Recogniser) -> Register:
    """What a file leaves unsaid, the project may know: a mix's cube size, or all about a cube from its mark."""
    sizes = {mix.pk: (mix.code.casefold(), mix.cube_size) for mix in project.mixes.all()}
    chosen = {key.partition(":")[2].casefold(): sizes[pk][1] for key, pk in choices.mixes.items() if pk in sizes}
    choices = replace(choices, mix_sizes=dict(sizes.values()) | chosen, marks=_known_marks(project))
    if is_document(files[0].data):
        register: Register = read_certificates(files, choices, read_tables, recognise)
    else:
        register = read_register(files[0].data, choices)
    _check_for_keeping(register)
    return register


def _known_marks(project: Project) -> dict[str, KnownMark]:
    samples = Sample.objects.filter(project=project, withdrawn=False)
    rows = samples.values_list("pk", "number", "cast_on", "pour__mix__grade", "pour__mix__code", "cube_size")
    details = {row[0]: row[1:] for row in rows}
    cubes = Cube.objects.filter(project=project, withdrawn=False, is_pair_mean=False)
    return {
        mark.upper(): KnownMark(*details[sample], purpose == Cube.Purpose.COMPLIANCE, age)
        for mark, sample, purpose, age in cubes.values_list("mark", "sample_id", "purpose", "age")
        if sample in details
    }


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
    comparison = Comparison(
        plan, {match.pk for match in matches.values()}, {pk: mix.code for pk, mix in by_key.items()}
    )
    for index, found in enumerate(register.samples):
        match = matches.get(index)
        if match is None or (f"{found.sheet}:{found.row}" in separate and not (match.sure and found.numbered)):
            plan.new.append(found)
        else:
            comparison.compare(found, comparison.samples[match.pk], match.sure)
    return plan

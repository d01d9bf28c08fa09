"""A register as it was read: its samples, and all that its reader should be told."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from typing import NamedTuple

from cubes.importing.layout import Layout
from cubes.importing.problems import Problem as Problem
from cubes.rules.limits import Criterion, Sets
from qcsite.core.figures import plain
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

MOST_PROBLEMS = 500
_NAMED_IN_A_SENTENCE = 5


class FileCube(NamedTuple):
    mark: str
    compliance: bool
    age: int | None  # In days, where the file tells.
    strength: Decimal | None  # None while awaited.
    load: Decimal | None = None
    tested: date | None = None
    report: str = ""
    lost: bool = False  # Or damaged, or void: no strength will come.
    mass: Decimal | None = None  # In grams.
    sides: tuple[Decimal, ...] = ()  # As measured, in mm.
    density: Decimal | None = None  # As stated, in kg/m³.
    fracture: str = ""  # A value of Cube.Fracture.
    remarks: str = ""
    curing: str = ""  # As written, where it is not the standard method.
    laboratory: str = ""
    checked: bool = False  # Its row gives a strength and a load, and all its figures agree.
    sheet: str = ""  # With `row`, only where that is not its sample's: ask FileSample.source.
    row: int = 0


@dataclass(slots=True)
class FileSample:
    sheet: str
    row: int
    number: str
    cast: date
    time: time | None
    grade: int
    mix: str
    size: int
    pour: str
    location: str
    cubes: list[FileCube]
    stated: Decimal | None = None  # A result given without its cubes.
    ticket: str = ""
    slump: int | None = None
    remarks: str = ""
    aggregate: int | None = None
    numbered: bool = True  # False where the number is ours and not the file's.
    volume: Decimal | None = None  # Of its pour, in cubic metres.

    @property
    def pair(self) -> list[Decimal]:
        """The strengths of its crushed compliance cubes."""
        return [cube.strength for cube in self.cubes if cube.compliance and cube.strength is not None]

    def source(self, cube: FileCube) -> tuple[str, int]:
        """The sheet and row that one of its cubes was read from."""
        return (cube.sheet, cube.row) if cube.row else (self.sheet, self.row)

    def placed_cubes(self) -> list[FileCube]:
        """Its cubes, each with its source, fit to be moved to a sample from another row."""
        return [cube if cube.row else cube._replace(sheet=self.sheet, row=self.row) for cube in self.cubes]

    def series(self, pooled: bool) -> tuple[int, int, str]:
        return self.grade, self.size, f"C{self.grade}" if pooled else self.mix

    @property
    def figures(self) -> str:
        return shown(self.pair if self.stated is None else [self.stated])


class Repeat(NamedTuple):
    """Consecutive rows with the same date, mix and figures: perhaps one sample, listed once for each element."""

    key: str
    sheet: str
    rows: list[int]
    numbers: list[str]
    merged: bool


class Start(NamedTuple):
    criterion: Criterion
    sd: Decimal | None
    source: str


@dataclass
class Register:
    samples: list[FileSample] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    problem_count: int = 0
    repeats: list[Repeat] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    classes: set[str] = field(default_factory=set)  # The European classes met.
    needs_grade: bool = False
    size_assumed: bool = False
    has_grout: bool = False
    # Only the app's own workbook says how it was judged. Starts are by grade, cube size and the series' name.
    pooled: bool | None = None
    sets: Sets | None = None
    starts: dict[tuple[int, int, str], Start] = field(default_factory=dict)
    _noted: dict[str, list[str]] = field(default_factory=dict)
    # Words for a purpose or a curing that only a person can judge: as written, by their key in Choices.kinds.
    kinds: dict[str, str] = field(default_factory=dict)

    def refuse(self, problem: Problem) -> None:
        self.problem_count += 1
        if len(self.problems) < MOST_PROBLEMS:
            self.problems.append(problem)

    def note(self, sentence: str, example: str = "") -> None:
        """A sentence is said once, followed by the first few of the places or samples that it is true of."""
        examples = self._noted.setdefault(sentence, [])
        if example:
            examples.append(example)

    @property
    def notices(self) -> list[str]:
        return [
            _("%(sentence)s See: %(examples)s.") % {"sentence": sentence, "examples": some_of(examples)}
            if examples
            else sentence
            for sentence, examples in self._noted.items()
        ]

    def sound(self) -> "Register":
        """Itself, or a refusal that names its first problems."""
        if not self.problems:
            return self
        sentences = [str(problem) for problem in self.problems[:_NAMED_IN_A_SENTENCE]]
        if more := self.problem_count - len(sentences):
            sentences.append(_("Further problems: %(count)d.") % {"count": more})
        raise Refusal(" ".join(" ".join(sentences).split()))


def shown(strengths: Iterable[Decimal]) -> str:
    return ", ".join(plain(strength, 1) for strength in strengths)


def some_of(examples: list[str]) -> str:
    distinct = list(dict.fromkeys(examples))
    shown = "; ".join(distinct[:_NAMED_IN_A_SENTENCE])
    more = len(distinct) - _NAMED_IN_A_SENTENCE
    return _("%(examples)s, and %(count)d more") % {"examples": shown, "count": more} if more > 0 else shown

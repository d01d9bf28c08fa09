"""What a register's column can hold, and what a person may say about a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from qcsite.core.reading.dates import DateOrder
from qcsite.core.words import gettext as _


class Field(StrEnum):
    SAMPLE = "sample"
    CAST = "cast"
    TIME = "time"
    GRADE = "grade"
    MIX = "mix"
    SIZE = "size"
    POUR = "pour"
    LOCATION = "location"
    CUBE_A = "cube_a"
    CUBE_B = "cube_b"
    RESULT = "result"
    MARK = "mark"
    STRENGTH = "strength"
    LOAD = "load"
    AGE = "age"
    TESTED = "tested"
    DUE = "due"
    MASS = "mass"
    VOLUME = "volume"
    PURPOSE = "purpose"
    SEVEN_DAY = "seven_day"
    REPORT = "report"
    TICKET = "ticket"
    SLUMP = "slump"
    REMARKS = "remarks"
    SIDE = "side"
    AREA = "area"
    DENSITY = "density"
    FRACTURE = "fracture"
    CURING = "curing"
    LABORATORY = "laboratory"
    MARK_PART = "mark_part"
    IGNORE = "ignore"

    @property
    def label(self) -> str:
        return {
            Field.SAMPLE: _("Sample number"),
            Field.CAST: _("Date cast"),
            Field.TIME: _("Sampling time"),
            Field.GRADE: _("Grade"),
            Field.MIX: _("Mix"),
            Field.SIZE: _("Cube size"),
            Field.POUR: _("Pour"),
            Field.LOCATION: _("Location"),
            Field.CUBE_A: _("First cube of the pair"),
            Field.CUBE_B: _("Second cube of the pair"),
            Field.RESULT: _("Result (the pair's mean)"),
            Field.MARK: _("Cube mark"),
            Field.STRENGTH: _("One cube's strength"),
            Field.LOAD: _("Load (kN)"),
            Field.AGE: _("Age (days)"),
            Field.TESTED: _("Date tested"),
            Field.DUE: _("Date due for testing"),
            Field.MASS: _("Cube mass (g or kg)"),
            Field.VOLUME: _("Pour volume (m³)"),
            Field.PURPOSE: _("Purpose or kind of specimen"),
            Field.SEVEN_DAY: _("7-day strength"),
            Field.REPORT: _("Report number"),
            Field.TICKET: _("Delivery ticket"),
            Field.SLUMP: _("Slump"),
            Field.REMARKS: _("Remarks"),
            Field.SIDE: _("Measured side (mm)"),
            Field.AREA: _("Area of the loaded face"),
            Field.DENSITY: _("Density (kg/m³)"),
            Field.FRACTURE: _("Fracture"),
            Field.CURING: _("Curing method"),
            Field.LABORATORY: _("Laboratory"),
            Field.MARK_PART: _("Part of the cube mark"),
            Field.IGNORE: _("Not used"),
        }[self]


class KnownMark(NamedTuple):
    """What a project's record says of the cube with a mark."""

    number: str
    cast: date
    grade: int
    mix: str
    size: int
    compliance: bool
    age: int


@dataclass(frozen=True)
class Choices:
    """A person's answers, where the file is silent or was misunderstood."""

    cube_size: int | None = None
    mix_sizes: Mapping[str, int] = field(default_factory=dict)  # A project's own, by mix in lower case.
    date_order: DateOrder | None = None
    sheet: str | None = None
    grade: str | None = None  # For a table that names none.
    classes: Mapping[str, int] = field(default_factory=dict)  # The grade meant by a European class.
    headings: tuple[tuple[Field, str], ...] = ()
    columns: Mapping[str, Mapping[int, Field]] = field(default_factory=dict)  # By a layout's signature.
    mixes: Mapping[str, int] = field(default_factory=dict)  # The key of the project's mix that a name stands for.
    merge_all: bool = False
    merge: frozenset[str] = frozenset()  # The keys of the repeats to merge.
    marks: Mapping[str, KnownMark] = field(default_factory=dict)  # A project's own, in upper case.
    kinds: Mapping[str, bool] = field(
        default_factory=dict
    )  # Whether cubes count, by the `words` that were asked about.
    set_aside: frozenset[str] = frozenset()  # Pages and lines of certificates that a person leaves out.
    # Scanned rows' cells, as a person confirmed them.
    confirmed: Mapping[str, Sequence[str]] = field(default_factory=dict)

"""What a laboratory measured and saw of a cube, beside its strength."""

import re
from decimal import Decimal
from typing import NamedTuple

from cubes.importing import values
from cubes.importing.columns import Column, number_in
from cubes.importing.cursor import Memo
from cubes.importing.fields import Field
from cubes.importing.headings import words
from cubes.importing.layout import Layout, Slot
from cubes.rules.limits import CUBE_SIZES
from cubes.rules.self_check import SIDE_TOLERANCE, density_against_mass
from qcsite.core.reading.cells import is_missing, text
from qcsite.core.reading.sheets import Cell
from qcsite.core.words import gettext as _

_DENSITIES = 1_000, 6_000  # kg/m³, from lightweight concrete to shielding.
# By the values of Cube.Fracture. The first that matches decides.
_FRACTURES = [
    (re.compile(pattern), fracture)
    for pattern, fracture in (
        (r"^(?!.*\b(no|without) ).*tensile|^t$|^(?![無无]).*拉", "tensile"),
        (
            r"unsat|abnormal|uneven|irregular|not (ok|sat|normal)|^(u|us|u s|ab)\b|[不非](正常|[滿满]意|合格)|異常",
            "uneven",
        ),
        (r"^(s|n|ok|sat|good)$|^(satis|normal|usual|typical|正常|[滿满]意|合格|良好)", "satisfactory"),
    )
]


class Measures(NamedTuple):
    sides: tuple[Decimal, ...] = ()
    area: Decimal | None = None  # Of the loaded face, in mm².
    mass: Decimal | None = None
    density: Decimal | None = None
    fracture: str = ""
    remarks: str = ""


class MeasureReader:
    def __init__(self, layout: Layout) -> None:
        self.sides = Memo(values.read_sides)
        self.masses = Memo(values.read_mass)
        self.numbers = Memo(number_in)
        self.densities = Memo(_density_in)
        self.fractures = Memo(_fracture_in)
        self.weighed_to = {column.index: _step(column) for column in layout.columns if column.field is Field.MASS}

    def read(self, slot: Slot, cells: list[Cell], size: int) -> Measures:
        fracture, remarks = ("", "") if slot.fracture is None else self.fractures[cells[slot.fracture]]
        return Measures(
            self._sides(slot, cells, size) if slot.sides else (),
            None if slot.area is None else _face(self.numbers[cells[slot.area]], size),
            None if slot.mass is None else self.masses[cells[slot.mass]],
            None if slot.density is None else self.densities[cells[slot.density]],
            fracture,
            remarks,
        )

    def disagreement(self, slot: Slot, found: Measures, size: int) -> str:
        if not (found.density and found.mass and slot.mass is not None):
            return ""
        return density_against_mass(found.density, found.mass, size, found.sides, self.weighed_to[slot.mass])

    def _sides(self, slot: Slot, cells: list[Cell], size: int) -> tuple[Decimal, ...]:
        sides = tuple(side for index in slot.sides for side in self.sides[cells[index]])
        is_nominal = set(sides) == {size} and len(slot.sides) == 1 and "." not in text(cells[slot.sides[0]])
        return sides if len(sides) in (2, 3) and not is_nominal else ()


def _face(area: Decimal | None, size: int) -> Decimal | None:
    """In mm², cm² or m². The nominal area is no measurement."""
    least, most = (size - SIDE_TOLERANCE) ** 2, (size + SIDE_TOLERANCE) ** 2
    found = next((area * scale for scale in (1, 100, 1_000_000) if area and least <= area * scale <= most), None)
    return None if found in [one**2 for one in CUBE_SIZES] else found


def _density_in(cell: Cell) -> Decimal | None:
    """In kg/m³. 2.4 is in tonnes, and so 2,400 comes out the same whichever its comma is."""
    found = re.match(r"\d+(?:[.,]\d+)?", text(cell).replace(" ", ""))
    density = Decimal(found[0].replace(",", ".")) if found else Decimal(0)
    density *= 1000 if density < 10 else 1
    return density if _DENSITIES[0] <= density <= _DENSITIES[1] else None


def _fracture_in(cell: Cell) -> tuple[str, str]:
    """Its kind, and a remark that keeps the laboratory's own words unless they only say that all was well."""
    if is_missing(cell):
        return "", ""
    fracture = next((fracture for pattern, fracture in _FRACTURES if pattern.search(words(cell))), "")
    return fracture, "" if fracture == "satisfactory" else _("Fracture: %(words)s") % {"words": text(cell)}


def _step(column: Column) -> int:
    """In grams: a column of 2.4 and 2.5 kg says little of the density."""
    masses = list(filter(None, map(values.read_mass, column.filled)))
    return next((step for step in (100, 10) if all(mass % step == 0 for mass in masses)), 1)

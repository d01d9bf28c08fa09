"""The cube size that a listing of loads shows. A 150 mm cube's load over a 100 mm face is 2.25 times too strong."""

import re
from decimal import Decimal

from cubes.importing.columns import number_in
from cubes.importing.cursor import Memo
from cubes.importing.headings import words
from cubes.importing.layout import Layout
from cubes.rules.limits import CUBE_SIZES
from qcsite.core.reading.sheets import Cell

# The least and the most of each measure, for a side of 100 mm, and the power of the side that it grows by.
_FACE_MM2 = 9_500, 10_500, 2
_FACE_CM2 = 95, 105, 2
_MASS_KG = 1.9, 2.8, 3
_MASS_G = 1_900, 2_800, 3


class SizeClues:
    def __init__(self, layout: Layout) -> None:
        self.numbers = Memo(number_in)
        self.loaded = [(slot.load, slot.figure) for slot in layout.slots if slot.load is not None]
        self.measures: list[tuple[int, tuple[float, float, int]]] = []
        for column in layout.columns if self.loaded or any(slot.is_load for slot in layout.slots) else ():
            if re.search(r"\b(mass|weight|wt)\b|重量|質量", words(column.label)):
                self.measures += [(column.index, _MASS_KG), (column.index, _MASS_G)]
            elif re.search(r"\barea [cm]m\b|\b(section|sectional|loaded|face) area|面積", words(column.label)):
                self.measures += [(column.index, _FACE_MM2), (column.index, _FACE_CM2)]

    def size(self, cells: list[Cell]) -> int | None:
        if not self.loaded and not self.measures:
            return None
        clues = [(self.numbers[cells[index]], measure) for index, measure in self.measures]
        for load_at, strength_at in self.loaded:
            load, strength = self.numbers[cells[load_at]], self.numbers[cells[strength_at]]
            clues.append((1000 * load / strength if load and strength else None, _FACE_MM2))
        sizes = {size for value, measure in clues for size in CUBE_SIZES if value and _fits(value, size, *measure)}
        return sizes.pop() if len(sizes) == 1 else None


def _fits(value: Decimal, size: int, least: float, most: float, power: int) -> bool:
    return least <= float(value) / (size / 100) ** power <= most

"""Which of a row's formulas with no saved value matter. Read as blank, one could hide a failure."""

from cubes.importing.columns import having
from cubes.importing.fields import Field
from cubes.importing.layout import Layout
from cubes.rules.limits import ASSUMED_COMPLIANCE_AGES
from qcsite.core.reading.sheets import Cell, Unsaved

_DECIDING = (Field.CAST, Field.GRADE, Field.MIX, Field.SIZE, Field.PURPOSE, Field.CURING, Field.SAMPLE, Field.MARK)


def unsaved_column(layout: Layout, cells: list[Cell]) -> int | None:
    """The first that a verdict rests on, and that no other cell of the row makes up for."""
    needed = [[column.index] for column in having(layout.columns, *_DECIDING)]
    for slot in filter(None, [*layout.slots, layout.result_slot]):
        if slot.stated_age is None or slot.stated_age in ASSUMED_COMPLIANCE_AGES:
            needed.append([index for index in (slot.figure, slot.load) if index is not None])
        if slot.stated_age is None:
            needed.append([index for index in (slot.age, slot.tested, slot.due) if index is not None])
    lacking = [group for group in needed if all(cells[index] == "" for index in group)]
    return min((index for group in lacking for index in group if isinstance(cells[index], Unsaved)), default=None)

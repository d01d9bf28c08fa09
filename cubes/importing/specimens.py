"""Whether a row's cubes are of the kind that counts: what they are for, and how they were cured."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from cubes.importing import curing, values
from cubes.importing.columns import having
from cubes.importing.cursor import Memo
from cubes.importing.fields import Field
from cubes.importing.headings import words
from cubes.importing.layout import Layout
from cubes.importing.problems import BadCell, read
from cubes.importing.register import Register
from cubes.importing.titles import Titles
from qcsite.core.reading.cells import Unreadable, is_missing, text
from qcsite.core.reading.sheets import Cell
from qcsite.core.words import gettext as _

# Words that fit any cube, and so leave its age to decide.
_ORDINARY = re.compile(
    r"((concrete|cubes?|cubic|cubical|works?|routine|normal|regular|standard|std|permanent|production|strength|test"
    r"|compressi\w+|crushing|samples?|specimens?|q ?[ac]|quality|control|mm|x|d|days?|\d+"
    r"|混凝土|石屎|正?立?方[體塊]|試[件塊驗]|磚|抗壓|強度|常規|一般|普通|標準|天) ?)+"
)


class Doubt(NamedTuple):
    column: int | None
    written: str


class Specimen(NamedTuple):
    purpose: bool | None = None  # True for compliance, False for extra cubes, None where the row does not say.
    curing: str = ""  # As written, where it is not the standard method.
    doubt: Doubt | None = None


ORDINARY = Specimen()


class SpecimenReader:
    def __init__(self, layout: Layout, answers: Mapping[str, bool], register: Register) -> None:
        self.answers, self.register = answers, register
        self.labels = {column.index: column.label for column in layout.columns}
        self.purposes = Memo(values.read_purpose)
        self.purpose_columns = [column.index for column in having(layout.columns, Field.PURPOSE)]
        # "Purpose" may head "Foundation" or "Slab". A strange word matters only among words that are understood.
        self.telling = {c.index for c in having(layout.columns, Field.PURPOSE) if any(map(_is_understood, c.filled))}
        self.curings = {
            column.index: Memo(partial(curing.stated, heading=words(column.label)))
            for column in having(layout.columns, Field.CURING)
        }
        # As a place, TMC may be a building.
        self.places = [column.index for column in having(layout.columns, Field.LOCATION, Field.POUR, Field.MIX)]
        free = (Field.REMARKS, Field.SAMPLE, Field.MARK, Field.MARK_PART)
        self.free_text = [c.index for c in layout.columns if c.field in free or not c.known] + self.places
        self._asked: set[str] = set()

    def read(self, cells: list[Cell], titles: Titles) -> Specimen:
        hinted = curing.may_be_mentioned(" ".join([str(cells[index]) for index in self.free_text]))
        if not (hinted or self.purpose_columns or self.curings or titles.curing):
            return ORDINARY
        said = [read(self.purposes, cells, index) for index in self.purpose_columns]
        purpose = False if False in said else True if True in said else None
        doubt = None
        for column, written, kind in self._signs(cells, titles, hinted):
            if kind == "unknown":
                self.register.kinds[words(written)] = written
                if (counts := self.answers.get(words(written))) is None:
                    doubt = doubt or Doubt(column, written)
                elif not counts:
                    return Specimen(False, "" if column in self.purpose_columns else written)
            elif kind == "other":
                return Specimen(False, written)
        return ORDINARY if purpose is None and doubt is None else Specimen(purpose, "", doubt)

    def question(self, doubt: Doubt) -> BadCell:
        """It is asked at the first row that has these words, and the answer serves them all."""
        asked = words(doubt.written) in self._asked
        self._asked.add(words(doubt.written))
        message = _(
            "“%(words)s” may mean extra cubes, or curing other than the standard method, and those never count. "
            "Say whether these cubes count."
        )
        return BadCell(doubt.column, "" if asked else message % {"words": doubt.written})

    def _signs(
        self, cells: list[Cell], titles: Titles, hinted: bool
    ) -> Iterator[tuple[int | None, str, curing.Curing]]:
        is_standard = False
        for index, memo in self.curings.items():
            kind = memo[cells[index]]
            is_standard = is_standard or kind == "standard"
            is_answer = kind == "other" and curing.is_flag(cells[index])
            yield index, self.labels[index] if is_answer else text(cells[index]), kind
        for index in self.purpose_columns:
            cell = cells[index]
            if curing.mentioned(cell):
                yield index, text(cell), "other"
            elif index in self.telling and self.purposes[cell] is None and not _is_ordinary(cell):
                yield index, text(cell), "other" if curing.stated(cell) == "other" else "unknown"
        if is_standard:
            return
        for index in self.free_text if hinted else ():
            kind = curing.mentioned(cells[index])
            if (kind and index in self.places) or curing.is_for_the_site(cells[index]):
                yield index, text(cells[index]), "unknown"
            elif kind:
                # S2-TMC is a name, and no sentence that might be about other cubes.
                yield index, text(cells[index]), "other" if re.fullmatch(r"[!-~]+", text(cells[index])) else kind
        if titles.curing:
            yield None, titles.curing, "other" if titles.curing_is_sure else "unknown"


def _is_ordinary(cell: Cell) -> bool:
    return is_missing(cell) or bool(_ORDINARY.fullmatch(words(cell))) or curing.stated(cell) == "standard"


def _is_understood(cell: Cell) -> bool:
    try:
        return values.read_purpose(cell) is not None or _is_ordinary(cell) or curing.stated(cell) == "other"
    except Unreadable:
        return True

"""The one sheet with live formulas: it works each figure out again from the cubes, and says whether it agrees."""

from collections.abc import Sequence
from typing import NamedTuple

from cubes.importing import workbook_layout as layout
from cubes.rules.limits import GROUP_SIZE, PAIR_DISREGARD_PERCENT, SET_SIZE
from cubes.submission import summary
from cubes.submission.stretch import Stretch
from qcsite.core.reading.sheets import column_letter
from qcsite.core.workbooks import Column, Figure, Formula, Look, Sheet, Styled, Value

AGREES, DIFFERS = "Agrees", "DIFFERS"
ALL_AGREE = "Every figure agrees"

_PLACES = 9  # Binary arithmetic is rounded off here, so that a mean of exactly 47 meets 47.
COLUMNS = (
    Column("Series", 18),
    Column("Sample", 18),
    Column("Result (MPa)", 12, 2),  # C
    Column("Counted result (MPa)", 12, 2),  # D
    Column("Mean (MPa)", 12, 2),  # E
    Column("Mean over its limit by (MPa)", 14, 2),  # F
    Column("SD (MPa)", 12, 2),  # G
    Column("Verdict", 14),  # H
    Column("Against the stored figures", 26),  # I
)
# Where samples under other approvals lie among the submission's own.
OWN = Column("Counted in the summary (MPa)", 14, 2)  # J
_INTRO = (
    "Every other sheet holds stored values. This one works out each result, mean of 4, SD of 40 and verdict again, by "
    "live formulas, from the cube strengths and limits on the series sheets, and compares them with what those sheets "
    "and the summary say. It does not check which criterion applies. If it is blank, open the file in Excel or "
    "LibreOffice and enable editing: a previewer does not calculate."
)


class Written(NamedTuple):
    stretch: Stretch
    sheet: Sheet | None  # None for a series with pours but no samples.


def write_check_sheet(sheet: Sheet, written: Sequence[Written], summary_sheet: Sheet) -> None:
    """`written` follows the summary's rows."""
    sheet.title("Check by live formulas")
    sheet.paragraph(_INTRO)
    first = sheet.next_row + 3
    count = sum(len(one.stretch.samples) + bool(one.stretch.results) for one in written)
    differing = f'{count}-COUNTIF(I{first}:I{first + count},"{AGREES}")'  # So an error counts as a difference.
    outcome = f'=IF({differing}=0,"{ALL_AGREE}","Rows that DIFFER: "&({differing}))'
    sheet.fact("Outcome", Styled(Formula(outcome), Look.STRONG))
    sheet.gap()
    sheet.headings()
    for line, one in enumerate(written, (summary_sheet.heading_row or 0) + 1):
        top = sheet.next_row
        for place, covering in enumerate(_covering(one.stretch)):
            cells = _sample_row(one, top, place, covering)
            if one.stretch.scope.approval and one.stretch.owns(one.stretch.samples[place]):
                cells.append(Formula(f"=D{sheet.next_row}"))
            sheet.row(cells)
        if one.stretch.results:
            sheet.row(_summary_row(one.stretch, top, summary_sheet, line), Look.STRONG)


def _covering(stretch: Stretch) -> list[list[int]]:
    """For each sample, the places of those that end the groups which it lies within."""
    covering: list[list[int]] = [[] for _ in stretch.samples]
    for end, sample in enumerate(stretch.samples):
        for place in range(stretch.places.get(sample.group_first_id, end + 1), end + 1):
            covering[place].append(end)
    return covering


def _sample_row(written: Written, top: int, place: int, covering: list[int]) -> list[Value]:
    stretch, source = written
    assert source
    sample, row = stretch.samples[place], top + place

    def stored(column: Column) -> str:
        return _cell(source, column, (source.heading_row or 0) + 1 + place)

    def places(column: Column) -> int:
        """As on the series' sheet, which keeps each figure on its own side of its limit."""
        cell = source.lines[(source.heading_row or 0) + place].cells[source.columns.index(column)]
        figure = cell.value if isinstance(cell, Styled) else cell
        return figure.places if isinstance(figure, Figure) else 2

    pair = f"{stored(layout.CUBE_A)}:{stored(layout.CUBE_B).removeprefix(source.reference)}"
    alone = stored(layout.RESULT) if sample.stated is not None else '""'
    counts = f"C{row}"
    if stretch.series.specification.has_criteria and sample.stated is None:
        apart = f"ROUND(100*(MAX({pair})-MIN({pair}))/C{row},{_PLACES})>{PAIR_DISREGARD_PERCENT}"
        counts = f'IF(C{row}="","",IF({apart},"",C{row}))'

    def over(function: str, first_id: int | None, size: int, column: Column) -> Formula | None:
        if first_id not in stretch.places:
            return None
        members = f"D{top + stretch.places[first_id]}:D{row}"
        return Formula(f'=IF(COUNT({members})={size},{function}({members}),"not {size}")', places(column))

    mean = over("AVERAGE", sample.group_first_id, sample.group_size or GROUP_SIZE, layout.MEAN)
    margin = f'=IF(ISNUMBER(E{row}),ROUND(E{row}-{stored(layout.MEAN_LIMIT)},{_PLACES}),"")'
    fails = f"IF(ISNUMBER(D{row}),ROUND(D{row},{_PLACES})<{stored(layout.RESULT_LIMIT)},FALSE)"
    if covering:
        fails = f"OR({fails},MIN(F{top + covering[0]}:F{top + covering[-1]})<0)"
    otherwise = f'IF(C{row}="","Pending",IF(D{row}="","Disregarded","{"Pass" if covering else "Pending"}"))'
    compared = {"result": (f"C{row}", layout.RESULT), "mean": (f"E{row}", layout.MEAN), "SD": (f"G{row}", layout.SD)}
    tests = {name: _same(cell, stored(column)) for name, (cell, column) in compared.items()}
    return [
        str(stretch.series),
        sample.number,
        Formula(f"=IF(COUNT({pair})=2,AVERAGE({pair}),{alone})", places(layout.RESULT)),
        Formula(f"={counts}", places(layout.RESULT)),
        mean,
        Formula(margin, places(layout.MEAN)) if mean else None,
        over("STDEV", sample.set_first_id, SET_SIZE, layout.SD),
        Formula(f'=IF({fails},"FAIL",{otherwise})'),
        _agreement(tests | {"verdict": f"H{row}={stored(layout.VERDICT)}"}),
    ]


def _summary_row(stretch: Stretch, top: int, source: Sheet, line: int) -> list[Value]:
    row = top + len(stretch.samples)
    at = "J" if stretch.scope.approval else "D"
    own = f"{at}{top + stretch.places[stretch.own[0].pk]}:{at}{top + stretch.places[stretch.own[-1].pk]}"
    tests = {"mean": _same(f"E{row}", _cell(source, summary.MEAN, line))}
    tests["SD"] = _same(f"G{row}", _cell(source, summary.SD, line))
    mean, sd = f'=IF(COUNT({own})>0,AVERAGE({own}),"")', f'=IF(COUNT({own})>1,STDEV({own}),"")'
    return [
        str(stretch.series),
        "The whole period",
        None,
        None,
        Formula(mean),
        None,
        Formula(sd),
        None,
        _agreement(tests),
    ]


def _cell(sheet: Sheet, column: Column, row: int) -> str:
    return f"{sheet.reference}{column_letter(sheet.columns.index(column))}{row}"


def _same(fresh: str, stored: str) -> str:
    """Blank on both sides is the same too, since no figure here is ever zero but an SD."""
    return f"ABS(N({fresh})-N({stored}))<0.000001"


def _agreement(tests: dict[str, str]) -> Formula:
    outcome = f'"{AGREES}"'
    for name, test in reversed(tests.items()):
        outcome = f'IF({test},{outcome},"{DIFFERS}: {name}")'
    return Formula(f"={outcome}")

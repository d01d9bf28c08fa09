"""What the workbook's writer and its reader must agree on."""

from qcsite.core.workbooks import Column

TITLE = "Concrete cube test results"

# The cover's lines that say how the results were judged.
SERIES_BY, SETS = "Series kept", "Sets of 40 for C1 and C2"
BY_MIX, POOLED = "One for each mix, grade and cube size", "All mixes of a grade pooled, for each cube size"
ROLLING, BLOCKS = "Rolling: every result from the 40th ends a set", "Blocks: results 1–40, 41–80 and so on"

# The lines over a series' results.
SERIES_TITLE = "Series "
CONCRETE, OPENING = "Concrete", "First criterion"

SAMPLE = Column("Sample", 10)
CAST = Column("Date cast", 11.5)
TIME = Column("Time", 6)
MIX = Column("Mix", 8)
LOCATION = Column("Location", 21)
MARKS = Column("Cube marks (A, B)", 18)
REPORT = Column("Report no.", 11)
TESTED = Column("Date tested", 11.5)
AGE = Column("Age (days)", 7, 0)
CUBE_A = Column("Cube A (MPa)", 8.5, 1)
CUBE_B = Column("Cube B (MPa)", 8.5, 1)
RESULT = Column("Result (MPa)", 7.5, 2)
PAIR = Column("Pair diff. (%)", 6, 1)
MEAN = Column("Mean of 4 (MPa)", 7, 2)
CRITERION = Column("Criterion", 10.5)
RESULT_LIMIT = Column("Result limit (MPa)", 7.5, 0)
MEAN_LIMIT = Column("Mean limit (MPa)", 7, 0)
SD = Column("SD of 40 (MPa)", 7, 2)
VERDICT = Column("Verdict", 14)
REMARKS = Column("Remarks", 23)

_COLUMNS = (
    *(SAMPLE, CAST, TIME, MIX, LOCATION, MARKS, REPORT, TESTED, AGE, CUBE_A, CUBE_B, RESULT, PAIR, MEAN),
    *(CRITERION, RESULT_LIMIT, MEAN_LIMIT, SD, VERDICT, REMARKS),
)

NONE = "–"
AWAITED = "Awaited"
GONE = ("Voided", "Lost", "Damaged")


def result_columns(pooled: bool) -> list[Column]:
    return [column for column in _COLUMNS if pooled or column is not MIX]

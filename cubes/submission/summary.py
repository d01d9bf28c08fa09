"""A line for each series."""

from collections import Counter
from collections.abc import Collection, Sequence

from cubes.importing.workbook_layout import NONE
from cubes.rules.limits import Criterion
from cubes.rules.series import Verdict
from cubes.rules.strength import in_mpa
from cubes.submission.results import sd_beside
from cubes.submission.scope import Scope
from cubes.submission.section import Row, Section
from cubes.submission.stretch import Stretch
from qcsite.core.words import day
from qcsite.core.workbooks import Column, Look, Styled, Value, beside

MEAN, SD = Column("Mean (MPa)", 9, 2), Column("SD (MPa)", 8, 2)
COLUMNS = (
    Column("Series", 16),
    Column("Grade (MPa)", 8, 0),
    Column("Cube (mm)", 7.5, 0),
    Column("Samples", 10, 0),
    Column("Results counted", 9.5, 0),
    MEAN,
    SD,
    Column("Lowest (MPa)", 9, 2),
    Column("Latest SD of 40 (MPa)", 10, 2),
    Column("Criterion", 23),
    Column("Pass", 7.5, 0),
    Column("Fail", 7.5, 0),
    Column("Disregarded", 13, 0),
    Column("Pending", 9.5, 0),
    Column("More fail if pooled", 10, 0),
)


def summary_section(scope: Scope, stretches: Sequence[Stretch], pooled_failures: Collection[int]) -> Section:
    rows = [Row(str(one.series.pk), str(one.series), _cells(one, pooled_failures)) for one in stretches]
    columns = COLUMNS[:-1] if scope.pooled else COLUMNS
    notes = [
        "Counts, mean, SD and lowest are of the period's own samples. A disregarded result is in no mean, SD or "
        "count of results. The latest SD of 40 is that of the last set to end in the period, and may reach back before "
        "it.",
        "A sample fails if its result is under the limit, or if it lies within a group whose mean is under the limit. "
        "A pending sample has no verdict yet, and is not claimed to comply.",
    ]
    if not scope.pooled:
        notes.append(
            "The last column counts samples that do not fail in their own series, but would if all mixes of their "
            "grade were judged as one."
        )
    intro = f"Concrete cast {scope.period}."
    empty = "No concrete of these series is recorded as cast in the period."
    return Section(
        "summary", "Summary", "Summary by series", columns, rows, intro, empty, notes=notes, one_row_each=True
    )


def _cells(stretch: Stretch, pooled_failures: Collection[int]) -> list[Value]:
    series, spread, specification = stretch.series, stretch.spread, stretch.series.specification
    verdicts = Counter(sample.verdict for sample in stretch.own)
    last_set = next((sample for sample in reversed(stretch.own) if sample.sd40 is not None), None)

    def noted(count: int, look: Look) -> Value:
        return Styled(count, look) if count else 0

    return [
        str(series),
        series.grade,
        series.cube_size,
        len(stretch.own),
        len(stretch.results),
        beside(spread.mean, *map(specification.mean_limit, Criterion), places=2) if spread else None,
        beside(spread.sd, specification.switching_sd, specification.stop_sd, places=2)
        if spread and spread.n > 1
        else None,
        beside(in_mpa(min(stretch.results)), specification.individual_limit, places=2) if spread else None,
        sd_beside(last_set, specification) if last_set else None,
        _criterion(stretch),
        verdicts[Verdict.PASS],
        noted(verdicts[Verdict.FAIL], Look.BAD),
        noted(verdicts[Verdict.DISREGARDED], Look.WARN),
        noted(verdicts[Verdict.PENDING], Look.WARN),
        noted(sum(sample.pk in pooled_failures for sample in stretch.own), Look.WARN),
    ]


def _criterion(stretch: Stretch) -> str:
    scope, opening = stretch.scope, stretch.series.criterion_on(stretch.scope.first)
    if opening is None:
        return f"{NONE} (below C20)"
    later = [f"{change.to} from {day(change.on)}" for change in stretch.changes if change.on > scope.first]
    return "\n".join([f"{opening} at the start", *later]) if later else f"{opening} throughout"

"""A series' sheet: every sample in order, with its cubes, its figures, its limits and its verdict."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import ROUND_DOWN, Decimal

from cubes.importing import workbook_layout as layout
from cubes.models import Cube, Sample
from cubes.rules.limits import (
    COMPLIANCE_AGE,
    GROUP_SIZE,
    PAIR_DISREGARD_PERCENT,
    PAIR_INQUIRY_PERCENT,
    Criterion,
    Specification,
)
from cubes.rules.series import Reason, Verdict
from cubes.submission.section import Row, Section
from cubes.submission.stretch import Specimen, Stretch
from cubes.verdicts.explanations import flags
from qcsite.core.figures import exact, plain
from qcsite.core.words import day
from qcsite.core.workbooks import Column, Figure, Look, Styled, Value, beside

_LONGEST_REMARK = 200

VERDICTS: dict[str, Value] = {
    Verdict.PASS: "Pass",
    Verdict.FAIL: Styled("FAIL", Look.BAD),
    Verdict.DISREGARDED: Styled("Disregarded", Look.WARN),
    Verdict.PENDING: Styled("Pending", Look.QUIET),
}


def results_section(stretch: Stretch, cases: Mapping[int, list[str]], corrected: Collection[int]) -> Section:
    """`cases` names those of each pour; `corrected` holds the keys of samples."""
    series, specification = stretch.series, stretch.series.specification
    columns = layout.result_columns(stretch.scope.pooled)
    changes = {change.on: change for change in series.changes}
    rows, previous = [], date.max
    for sample in stretch.samples:
        remarks = _remarks(stretch, sample, cases.get(sample.pour_id, []), sample.pk in corrected)
        remarks += [f"{change.to} from {day(on)}" for on, change in changes.items() if previous < on <= sample.cast_on]
        previous = sample.cast_on
        cells = _cube_cells(sample, stretch.cubes[sample.pk]) | _judged_cells(stretch, sample, specification)
        cells[layout.REMARKS] = "; ".join(remarks)
        look = Look.PLAIN if stretch.owns(sample) else Look.QUIET
        label = f"{sample.number}, cast {day(sample.cast_on)}"
        rows.append(Row(str(sample.pk), label, [cells.get(column) for column in columns], look))

    mixes = "all mixes pooled" if stretch.scope.pooled else f"mix {series.name}"
    facts = [(layout.CONCRETE, f"Grade C{series.grade}, {series.cube_size} mm cubes, {mixes}")]
    if specification.has_criteria:
        facts.append((layout.OPENING, _opening(stretch)))
    intro = f"Concrete cast {stretch.scope.period}. A mean or an SD stands in the row of its newest result."
    if len(stretch.own) < len(stretch.samples):
        intro += " Rows in italics are not submitted here, and are shown because the groups, sets or criteria use them."
    title = f"{layout.SERIES_TITLE}{series}"
    return Section(f"series:{series.pk}", str(series), title, columns, rows, intro, facts=facts, one_row_each=True)


def _opening(stretch: Stretch) -> str:
    """Why the first row has its criterion. The reader of the workbook takes a C2 start from this line."""
    series = stretch.series
    passed = [change for change in series.changes if change.on <= stretch.samples[0].cast_on]
    if passed:
        change = passed[-1]
        source = f"results {change.first} to {change.last} of this series, in force from {day(change.on)}"
        if change.to == Criterion.C1:
            return f"C1, by {source}"
        # Rounded down, as an SD just under the limit must not seem to reach it.
        sd = max(exact(change.sd).quantize(Decimal("0.001"), ROUND_DOWN), Decimal("0.001"))
    elif series.start == Criterion.C2 and series.earlier_sd:
        sd, source = series.earlier_sd, " ".join(series.earlier_source.split())
    else:
        return "C1, under which a series starts (10.3.4.2 (i))"
    return f"C2, on an SD of {plain(sd, 2)} MPa in earlier production: {source}"


def _cube_cells(sample: Sample, cubes: list[Specimen]) -> dict[Column, Value]:
    singles = [cube for cube in cubes if not cube.is_pair_mean]
    strengths = iter(sample.pair_mpa)
    figures = [next(strengths) if cube.tested else str(Cube.Status(cube.status).label) for cube in singles]
    crushed = [cube for cube in cubes if cube.tested]
    dated = [cube.tested_on for cube in crushed if cube.tested_on]
    tested_on = max(dated, key=lambda on: abs((on - sample.cast_on).days - COMPLIANCE_AGE), default=None)
    reports = [cube.report_number or layout.NONE for cube in crushed]
    age = sample.test_age if dated else max((cube.age for cube in crushed), default=None)
    return {
        layout.SAMPLE: sample.number,
        layout.CAST: sample.cast_on,
        layout.TIME: sample.taken_at,
        layout.MIX: sample.pour.mix.code,
        layout.LOCATION: sample.pour.location or sample.pour.reference,
        layout.MARKS: "\n".join(" ".join(cube.mark.split()) for cube in singles or cubes),
        layout.REPORT: "\n".join(dict.fromkeys(reports)),
        layout.TESTED: tested_on,
        layout.AGE: age if age in (None, COMPLIANCE_AGE) else Styled(age, Look.WARN),
        **dict(zip((layout.CUBE_A, layout.CUBE_B), figures, strict=False)),
    }


def _judged_cells(stretch: Stretch, sample: Sample, specification: Specification) -> dict[Column, Value]:
    """A figure whose own results are not on the sheet is left out, as nobody could check it."""
    reasons = sample.reason_list
    mean_limit = specification.mean_limit(Criterion(sample.criterion) if sample.criterion else None)
    result = beside(sample.result_mpa, specification.individual_limit, places=2)
    pair = beside(sample.pair_difference, PAIR_INQUIRY_PERCENT, PAIR_DISREGARD_PERCENT)
    mean = beside(sample.mean4, mean_limit, places=2) if sample.group_first_id in stretch.places else None
    sd = sd_beside(sample, specification) if sample.set_first_id in stretch.places else None
    return {
        layout.RESULT: Styled(result, Look.BAD) if Reason.INDIVIDUAL in reasons else result,
        layout.PAIR: Styled(pair, Look.WARN) if {Reason.PAIR_15, Reason.PAIR_20} & {*reasons} else pair,
        layout.MEAN: Styled(mean, Look.BAD) if sample.group_failed else mean,
        layout.CRITERION: sample.criterion or layout.NONE,
        layout.RESULT_LIMIT: specification.individual_limit,
        layout.MEAN_LIMIT: mean_limit,
        layout.SD: Styled(sd, Look.BAD) if sd and sample.over_stop else sd,
        layout.VERDICT: VERDICTS[sample.verdict],
    }


def sd_beside(end: Sample, specification: Specification) -> Figure | None:
    return beside(end.sd40, specification.switching_sd, specification.stop_sd, places=2)


def _remarks(stretch: Stretch, sample: Sample, cases: list[str], corrected: bool) -> list[str]:
    cubes, remarks = stretch.cubes[sample.pk], flags(sample)
    if remarks:
        remarks += cases
    if sample.group_failed:
        remarks.append(f"mean from {stretch.samples[stretch.places[sample.group_first_id]]} fails")
    if 0 < sample.group_size < GROUP_SIZE:
        remarks.append(f"mean of {sample.group_size} only")
    if sample.counted and sample.verdict == Verdict.PENDING:
        remarks.append("its mean awaits a second result")
    if len({cube.tested_on for cube in cubes if cube.tested and cube.tested_on}) > 1:
        remarks += [f"{name} tested {day(c.tested_on)}" for name, c in zip("AB", cubes, strict=False) if c.tested_on]
    if corrected:
        remarks.append("see Corrections")
    if written := _written(cubes):
        remarks.append(written if len(written) <= _LONGEST_REMARK else "see Remarks")
    if not stretch.scope.covers(sample.cast_on):
        remarks.insert(0, "Brought forward" if sample.cast_on < stretch.scope.first else "Cast after the period")
    elif not stretch.owns(sample):
        remarks.insert(0, "Not under this approval")
    return remarks


def _written(cubes: list[Specimen]) -> str:
    return "; ".join(dict.fromkeys(cube.remarks for cube in cubes if cube.remarks))


def remarks_section(stretches: Sequence[Stretch]) -> Section:
    """Those too long for a sample's one row."""
    rows = [
        Row(str(sample.pk), sample.number, [str(stretch.series), sample.number, written])
        for stretch in stretches
        for sample in stretch.samples
        if len(written := _written(stretch.cubes[sample.pk])) > _LONGEST_REMARK
    ]
    columns = (Column("Series", 14), Column("Sample", 16), Column("Remarks on its cubes", 120))
    return Section("remarks", "Remarks", "Long remarks on cubes", columns, rows)

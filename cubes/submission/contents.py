"""Everything that a submission says, gathered once."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from django.db import transaction
from django.utils import translation

from cubes.hooks import Striking
from cubes.importing import workbook_layout as layout
from cubes.lab.sampling import Report
from cubes.lab.supply import Supplies
from cubes.models import Pour, Sample
from cubes.models.cases import Case
from cubes.models.stops import Stop
from cubes.signers.lines import Changes
from cubes.submission.assurances import Assurances, assurances_of
from cubes.submission.cases import case_sections, cases_by_pour, cases_in
from cubes.submission.corrections import Corrections, corrections_in
from cubes.submission.criteria import criteria_section, stops_in
from cubes.submission.late_entries import changes_in, late_entries_section
from cubes.submission.permits import permits_section, strikings_of
from cubes.submission.pooling import failures_if_pooled
from cubes.submission.results import remarks_section, results_section
from cubes.submission.sampling import deliveries_section, sampling_in, sampling_section
from cubes.submission.scope import Scope
from cubes.submission.section import Section, listed
from cubes.submission.stretch import Stretch, stretch_of
from cubes.submission.summary import summary_section
from cubes.verdicts.groups import Standing, standings
from qcsite.core.models import AuditHead, Project
from qcsite.core.words import day

CODE = (
    "Code of Practice for Structural Use of Concrete 2013 (2020 Edition), as amended by PNAP APP-142 "
    "(February 2022, June 2023 and April 2024)"
)
NOT_STATED = "Not stated"


def in_english() -> translation.override:
    return translation.override("en")


@dataclass(frozen=True)
class Sections:
    summary: Section
    results: dict[int, Section]  # By series.
    others: list[Section]

    @property
    def every(self) -> list[Section]:
        return [self.summary, *self.results.values(), *self.others]


@dataclass(frozen=True)
class Contents:
    scope: Scope
    stretches: list[Stretch]  # Of the series that have anything to show.
    horizons: dict[int, date]  # By grade: see `Stretch.horizon`.
    sampling: Report
    pours: dict[int, Pour]
    standings: dict[int, Standing]
    stops: list[Stop]
    cases: list[Case]
    corrections: Corrections
    strikings: list[Striking]
    pooled_failures: set[int]
    uncertified: list[Pour]  # Clause 11.7.1.
    changes: Changes = field(default_factory=Changes)

    @cached_property
    def assurances(self) -> Assurances:
        with in_english():
            return assurances_of(self.scope, self.pours, self.cases)

    def samples_among(self, keys: Collection[int]) -> list[Sample]:
        return [sample for sample in self.samples if sample.pk in keys]

    @cached_property
    def samples(self) -> list[Sample]:
        """The period's own."""
        return [sample for stretch in self.stretches for sample in stretch.own]

    @property
    def report_numbers(self) -> list[str]:
        of_cubes = (
            cube for one in self.stretches for sample in one.own for cube in one.cubes[sample.pk] if cube.tested
        )
        of_cores = (cores for case in self.cases for cores in case.core_sets.all() if not cores.void)
        return sorted({*(cube.report_number for cube in of_cubes), *(c.report_number for c in of_cores)} - {""})

    @cached_property
    def particulars(self) -> list[tuple[str, str]]:
        """The cover's lines, but for those that name the issue."""
        scope, project = self.scope, self.scope.project
        included = listed((one.series for one in self.stretches), 40) or "None"
        approvals = [scope.approval] if scope.approval else dict.fromkeys(self.assurances.approvals.values())
        approved = "; ".join(f"{one}: {one.reference}, of {day(one.approved_on)}" for one in approvals)
        laboratories = listed(self.assurances.laboratories) if not self.assurances.unaccredited else ""
        return [
            ("Project", f"{project.name} ({project.code})"),
            ("BD reference", project.bd_reference or NOT_STATED),
            ("Site address", project.address or NOT_STATED),
            *([("Approval", approved)] if approved else []),
            ("Registered structural engineer", project.rse or NOT_STATED),
            ("Contractor", project.contractor or NOT_STATED),
            ("Laboratory", laboratories or project.laboratory or NOT_STATED),
            ("Period (dates of casting)", scope.period),
            ("Series included", included + (f". Left out: {listed(scope.left_out, 40)}" if scope.left_out else "")),
            ("Judged by", f"Clause 10.3.4.2 of the {CODE}"),
            (layout.SERIES_BY, layout.POOLED if scope.pooled else layout.BY_MIX),
            (layout.SETS, layout.BLOCKS if project.sets == Project.Sets.BLOCKS else layout.ROLLING),
        ]

    @cached_property
    def sections(self) -> Sections:
        with in_english():
            cases, corrected = cases_by_pour(self.cases), self.corrections.samples
            return Sections(
                summary_section(self.scope, self.stretches, self.pooled_failures),
                {one.series.pk: results_section(one, cases, corrected) for one in self.stretches if one.samples},
                [
                    remarks_section(self.stretches),
                    criteria_section(self.stretches, self.stops),
                    sampling_section(self.sampling, self.standings, self.uncertified, self.assurances.grades),
                    deliveries_section(self.assurances.faulty_loads, self.pours),
                    *case_sections(self.cases),
                    self.corrections.section,
                    late_entries_section(self.changes),
                    permits_section(self.strikings, self.pours),
                ],
            )


@in_english()
def gather(scope: Scope) -> Contents:
    """As the records stood at one moment. Writers are made to wait only if one of them spoilt the first reading."""
    head = AuditHead.objects.filter(chain=scope.project.pk).values_list("number", flat=True)
    before = head.first()
    with suppress(KeyError):  # A half-seen write. Any other cause will raise it again below.
        contents = _read(replace(scope))
        if head.first() == before:
            return contents
    with transaction.atomic():
        head.select_for_update().first()
        return _read(replace(scope))


def _read(scope: Scope) -> Contents:
    every = [stretch_of(series, scope) for series in scope.series]
    horizons: dict[int, date] = {}
    for stretch in every:
        horizons[stretch.series.grade] = max(stretch.horizon, horizons.get(stretch.series.grade, date.min))
    sampling, stops = sampling_in(scope), stops_in(scope)
    pours = {sampled.pour.pk: sampled.pour for sampled in sampling.pours}
    poured = {(pour.mix.grade, pour.mix.cube_size, None if scope.pooled else pour.mix_id) for pour in pours.values()}
    supplies = Supplies(scope.project)
    structural = (pour for pour in pours.values() if pour.element_type != Pour.Element.NON_STRUCTURAL)
    changes = changes_in(scope)
    contents = Contents(
        scope,
        [one for one in every if one.samples or (one.series.grade, one.series.cube_size, one.series.mix_id) in poured],
        horizons,
        sampling,
        pours,
        standings(list(pours.values())),
        stops,
        cases_in(scope, stops),
        corrections_in(scope, changes),
        strikings_of(pours),
        failures_if_pooled(scope),
        [pour for pour in structural if supplies.of(pour).flagged],
        changes,
    )
    _ = contents.assurances  # Read now, with the rest.
    return contents

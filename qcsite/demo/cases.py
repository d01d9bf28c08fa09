"""Takes the tower's older cases to closure, and adds a small mix that is stopped."""

import random
from datetime import timedelta
from decimal import Decimal

from cubes.actions import case_decisions, cases
from cubes.actions.mixes import add_mix
from cubes.actions.pours import NewCube, NewSample, log_pour
from cubes.actions.results import record_result
from cubes.actions.verdicts import judged_together
from cubes.cases.changes import changes_in
from cubes.models import Cube, Mix, Pour
from cubes.models.cases import Case
from cubes.models.cores import Decision
from cubes.rules.limits import COMPLIANCE_AGE
from qcsite.core import clock
from qcsite.core.acting import THE_APP, acting
from qcsite.core.actions.notices import mark_read
from qcsite.core.figures import rounded
from qcsite.core.models import Notice, Role
from qcsite.demo.tower import Tower

TURN = 50

STOPPED_DAYS_AGO = 2
SCATTERED = (38, 42, 46, 50, 54, 58, 63, 68)  # A day's results: an SD of nearly 10, and none near a limit.
OLD_NEWS = timedelta(days=10)


def add(tower: Tower) -> None:
    for case in tower.project.cases.filter(series__isnull=False).order_by("number"):
        age = (tower.now.date() - clock.day_of(case.opened_at)).days
        if case.kind == Case.Kind.MEAN and age > 0:
            _begin(tower, case, age - 1)
            cases.assign(tower.people["qa"], case, tower.people["qa"], tower.now.date() + timedelta(days=5))
        elif age > 10:
            _see_through(tower, case, age)
    _stop_a_mix(tower)
    mark_read(Notice.objects.filter(project=tower.project, created_at__lt=tower.now - OLD_NEWS))


def _begin(tower: Tower, case: Case, days_ago: int) -> None:
    with clock.held_at(min(tower.now, tower.at(days_ago, 11))):
        cases.start_investigation(tower.people["qa"], case)
        cases.comment(tower.people["qa"], case, "Asked the plant for its batching records. Coring is booked.")


def _see_through(tower: Tower, case: Case, age: int) -> None:
    qa, technician = tower.people["qa"], tower.people["technician"]
    pours = list(Pour.objects.filter(affected__case=case, affected__stands=True))
    _begin(tower, case, age - 1)
    with clock.held_at(tower.at(age - 8, 15)):
        for pour in pours:
            case_decisions.record_cores(
                technician,
                case,
                pour,
                location="Grid C3",
                tested_on=clock.today(),
                strengths=[rounded(pour.mix.grade * share) for share in (0.93, 0.88, 0.97)],
                report_number=f"DL-CORE-{case.number}",
            )
    with clock.held_at(tower.at(age - 9, 10)):
        for pour in pours:
            case_decisions.decide_pour(qa, case, pour, Decision.Outcome.CORES)
        conclusion = "The cubes were poorly compacted, and the cores are acceptable. The sampling crew is retrained."
        cases.conclude(qa, case, conclusion)
    with clock.held_at(tower.at(age - 10, 9)):
        cases.close(tower.people["qa2"], case, read=changes_in(case).fingerprint)


def _stop_a_mix(tower: Tower) -> None:
    """Forty results that all pass, but scatter too widely. (vi) holds, so a visitor can try a resumption."""
    people, chance = tower.people, random.Random(85)
    last_cast = STOPPED_DAYS_AGO + COMPLIANCE_AGE
    with clock.held_at(tower.at(last_cast + 20)):
        details = {"binder": Mix.Binder.PORTLAND, "supplier_name": "Demo Ready-Mix B", "plant": "West plant"}
        mix = add_mix(people["qa"], tower.project, code="30D", grade=30, early_cubes=0, **details)
    found_at = tower.at(STOPPED_DAYS_AGO, 11)
    with clock.held_at(found_at), acting(THE_APP, tower.project, Role.QA) as act, judged_together(act):
        for bay, days_ago in enumerate(range(last_cast + 8, last_cast - 1, -2)):
            pour, levels = _pour(tower, mix, bay, days_ago, 8), chance.sample(SCATTERED, len(SCATTERED))
            with clock.held_at(tower.at(days_ago - COMPLIANCE_AGE, 10)):
                for nth, cube in enumerate(Cube.objects.filter(sample__pour=pour).order_by("pk")):
                    strength = rounded(levels[nth // 2] + chance.uniform(-1, 1))
                    report = f"DL-{clock.today():%y%m%d}"
                    record_result(
                        people["technician"], cube, strength=strength, tested_on=cube.due_on, report_number=report
                    )
    _pour(tower, mix, 5, STOPPED_DAYS_AGO - 1, 1, "The trucks were on site before the foreman heard of the stop.")


def _pour(tower: Tower, mix: Mix, bay: int, days_ago: int, count: int, stop_reason: str = "") -> Pour:
    day = tower.at(days_ago).date()
    samples = [
        NewSample(f"{mix}-{8 * bay + nth}", [NewCube(f"{day:%Y%m%d}-{mix}-{nth}{letter}") for letter in "AB"])
        for nth in range(1, count + 1)
    ]
    with clock.held_at(tower.at(days_ago, 16)):
        return log_pour(
            tower.people["engineer"],
            mix,
            day,
            samples,
            location=f"Podium ground slab, bay {bay + 1}",
            element_type=Pour.Element.SLAB,
            volume=Decimal(24 * count),
            batches=4 * count,
            stop_reason=stop_reason,
        )

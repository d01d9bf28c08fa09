"""Ten months of ordinary pours and results.

As in an import, they go on the trail in bulk and are judged afterwards. An action for each would be far slower.
"""

import random
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import time, timedelta
from decimal import Decimal

from cubes.actions.verdicts import refresh
from cubes.building.suggestions import Places
from cubes.models import Cube, Pour, Sample
from cubes.rules.limits import COMPLIANCE_AGE
from qcsite.core import clock
from qcsite.core.acting import THE_APP, Act, acting
from qcsite.core.figures import rounded
from qcsite.core.models import Role
from qcsite.core.models.audit import Source
from qcsite.demo.production import DAYS, PRODUCTION, Production
from qcsite.demo.tower import Tower

TURN = 0

_JUDGED_EVERY_DAYS = 60


@dataclass
class Day:
    pours: list[Pour] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    cubes: list[Cube] = field(default_factory=list)
    results: list[tuple[Cube, float]] = field(default_factory=list)
    has_news: bool = False  # A marked result, whose case should open that day.


def add(tower: Tower) -> None:
    days: dict[int, Day] = defaultdict(Day)
    chance, places = random.Random(142), Places(tower.project)
    for production in PRODUCTION:
        _plan(tower, production, chance, places, days)
    touched: set[int] = set()
    with acting(THE_APP, tower.project, Role.QA) as act:
        for ago in range(DAYS, 0, -1):
            day = days[ago]
            _crush(_as(act, tower, "technician", ago, 10), day)
            _log(_as(act, tower, "engineer", ago, 14), day)
            touched |= {sample.pk for sample in day.samples} | {cube.sample_id for cube, _ in day.results}
            if day.has_news or ago % _JUDGED_EVERY_DAYS == 1:
                with clock.held_at(tower.at(ago, 15)):
                    refresh(replace(act, at=clock.now()), Sample.objects.filter(pk__in=touched))
                touched = set()


def _as(act: Act, tower: Tower, who: str, days_ago: int, hour: int) -> Act:
    return replace(act, by=tower.people[who], source=Source.PAGE, at=tower.at(days_ago, hour))


def _log(act: Act, day: Day) -> None:
    act.create_many(day.pours, "Logged a pour")
    act.create_many(day.samples, "Took a sample")
    act.create_many(day.cubes, "Made a cube")


def _crush(act: Act, day: Day) -> None:
    tested = {"status": Cube.Status.TESTED, "tested_on": act.at.date(), "report_number": f"DL-{act.at:%y%m%d}"}
    entered = tested | {"entered_at": act.at, "entered_by": act.user}
    act.update_many([(cube, entered | {"strength": rounded(mpa)}) for cube, mpa in day.results], "Recorded a result")


def _plan(tower: Tower, production: Production, chance: random.Random, places: Places, days: dict[int, Day]) -> None:
    mix, made = tower.mixes[production.code], 0
    for ago in production.days_ago:
        pour = _pour(tower, production, ago, places)
        days[ago].pours.append(pour)
        for nth in range(1, production.samples + 1):
            made += 1
            pair = production.marked.get(made) or _pair(chance, *production.level(ago))
            cubes = [(Cube.Purpose.COMPLIANCE, COMPLIANCE_AGE, strength) for strength in pair]
            for _ in range(mix.early_cubes if ago < 130 else 0):  # Early cubes came in half-way through the job.
                cubes.append((Cube.Purpose.EARLY, mix.early_age, sum(pair) / 2 * chance.gauss(0.72, 0.015)))
            sample = _sample(pour, f"{mix.code}-{made}", time(8 + nth, 10), chance)
            days[ago].samples.append(sample)
            for letter, (purpose, age, strength) in zip("ABCD", cubes, strict=False):
                mark, due_on = f"{pour.cast_on:%Y%m%d}-{mix.code}-{nth}{letter}", pour.cast_on + timedelta(days=age)
                cube = Cube(project=tower.project, sample=sample, mark=mark, purpose=purpose, age=age, due_on=due_on)
                days[ago].cubes.append(cube)
                days[ago - age].results.append((cube, strength))  # Today's, and later ones, are still to be crushed.
            days[ago - COMPLIANCE_AGE].has_news |= made in production.marked


def _pour(tower: Tower, production: Production, ago: int, places: Places) -> Pour:
    location, started = _location(production, ago), tower.at(ago, 8, 30)
    place = places.suggest(location)
    return Pour(
        project=tower.project,
        mix=tower.mixes[production.code],
        cast_on=started.date(),
        started_at=started,
        ended_at=started + timedelta(hours=4),
        location=location,
        floor=place.floor,
        zone=place.zone,
        element_type=production.element,
        volume=Decimal(production.volume),
        batches=-(-production.volume // 7),
    )


def _sample(pour: Pour, number: str, taken_at: time, chance: random.Random) -> Sample:
    return Sample(
        project=pour.project,
        pour=pour,
        number=number,
        cast_on=pour.cast_on,
        taken_at=taken_at,
        cube_size=pour.mix.cube_size,
        ticket=f"DN{chance.randrange(100_000, 999_999)}",
        slump=chance.randrange(120, 165, 5),
        temperature=Decimal(chance.randrange(22, 31)),
    )


def _pair(chance: random.Random, mean: float, scatter: float) -> tuple[float, float]:
    # Uniform, with that SD: the demo's only failures are then the marked ones.
    result, half = mean + scatter * 3**0.5 * chance.uniform(-1, 1), chance.gauss(0, 0.6)
    return result - half, result + half


def _location(production: Production, days_ago: int) -> str:
    if production.element == Pour.Element.NON_STRUCTURAL:
        return f"G/F {production.part}, bay {production.days_ago.index(days_ago) + 1}"
    floor, day = divmod(DAYS - days_ago, 8)
    return f"{floor + 1}/F {production.part}, zone {'AB'[day // 4]}"

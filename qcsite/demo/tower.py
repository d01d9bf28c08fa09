"""The demo's project, people, mixes and ten months of pours."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import groupby

from cubes.actions.blocks import add_block
from cubes.actions.mixes import add_mix
from cubes.actions.pours import NewCube, NewSample, log_pour
from cubes.actions.results import record_result
from cubes.actions.schedule import add_lines
from cubes.actions.verdicts import judged_together
from cubes.building.floor_lists import read_floors
from cubes.building.suggestions import Places
from cubes.models import Cube, Mix, Pour
from qcsite.core import clock
from qcsite.core.acting import THE_APP, acting
from qcsite.core.actions import people
from qcsite.core.figures import rounded
from qcsite.core.models import Project, Role, User

DAYS = 300

ACCOUNTS = {
    "technician": ("Demo Technician", Role.TECHNICIAN),
    "engineer": ("Demo Site Engineer", Role.ENGINEER),
    "qa": ("Demo QA Manager", Role.QA),
    "qa2": ("Demo Second QA Manager", Role.QA),
    "viewer": ("Demo Viewer", Role.VIEWER),
    "admin": ("Demo Administrator", None),
}


@dataclass(frozen=True)
class Tower:
    project: Project
    people: dict[str, User]  # By user name.
    mixes: dict[str, Mix]  # By ID.
    now: datetime

    def at(self, days_ago: int, hour: int = 9, minute: int = 0) -> datetime:
        return datetime.combine(self.now.date() - timedelta(days=days_ago), time(hour, minute), clock.HONG_KONG)


@dataclass(frozen=True)
class Production:
    """How one mix was used. `level` gives a day's mean and scatter; `marked` sets the nth sample's two cubes."""

    code: str
    details: dict[str, object]
    part: str
    element: Pour.Element
    days_ago: range
    samples: int
    volume: int
    level: Callable[[int], tuple[float, float]]
    marked: dict[int, tuple[float, float]]


_SUPPLIER_A = {"supplier_name": "Demo Ready-Mix A", "plant": "North plant"}
_SUPPLIER_B = {"supplier_name": "Demo Ready-Mix B", "plant": "East plant"}


def _made_of(binder: str, water: int) -> dict[str, str]:
    return {"proportions": f"Made up, per m³: {binder}, water {water} kg, 20 mm 640 kg, 10 mm 320 kg, fines 740 kg"}


PRODUCTION = (
    # Steady, so C2 comes; an unsteady spell then brings C1 back, with a failed mean in it.
    Production(
        "45D",
        {"grade": 45, "binder": Mix.Binder.PFA, **_SUPPLIER_A, **_made_of("cement 340 kg, pfa 115 kg", 175)},
        "slab and beams",
        Pour.Element.SLAB,
        range(DAYS, 3, -4),
        2,
        48,
        lambda ago: (62, 6.3) if 28 <= ago <= 170 else (59, 2.8),
        {116: (49.4, 50.2), 117: (50.1, 51.3), 118: (49.0, 50.4), 119: (52.3, 53.1)},
    ),
    # Steady throughout, with one low result and one pair too far apart.
    Production(
        "60D",
        {"grade": 60, "binder": Mix.Binder.PORTLAND, **_SUPPLIER_A, **_made_of("cement 480 kg", 165)},
        "columns and core walls",
        Pour.Element.COLUMN,
        range(DAYS - 2, 1, -5),
        3,
        28,
        lambda ago: (77, 3.0),
        {52: (56.1, 57.3), 140: (79.5, 63.0)},
    ),
    # Its 40th result is recent, so C2 is still to come.
    Production(
        "35D",
        {"grade": 35, "binder": Mix.Binder.GGBS, **_SUPPLIER_B, **_made_of("cement 230 kg, ggbs 160 kg", 180)},
        "stairs and parapets",
        Pour.Element.STAIR,
        range(148, 2, -3),
        1,
        18,
        lambda ago: (48, 2.6),
        {},
    ),
    Production(
        "15B",
        {"grade": 15, "binder": Mix.Binder.PORTLAND, "early_cubes": 0, **_SUPPLIER_B, **_made_of("cement 270 kg", 175)},
        "blinding and channels",
        Pour.Element.NON_STRUCTURAL,
        range(280, 20, -14),
        1,
        12,
        lambda ago: (23, 1.6),
        {},
    ),
)

Event = tuple[datetime, Callable[[], object]]


def raise_tower(password: str) -> Tower:
    now = clock.now()
    with clock.held_at(now - timedelta(days=DAYS + 70)):
        tower = _open_site(password, now)
    chance = random.Random(142)
    events = [event for production in PRODUCTION for event in _history(tower, production, chance)]
    events.sort(key=lambda event: event[0])
    # Judged a week at a time, to shorten the first start.
    for _, together in groupby(events, key=lambda event: event[0].isocalendar()[:2]):
        week = list(together)
        with clock.held_at(week[-1][0]), acting(THE_APP, tower.project, Role.QA) as act, judged_together(act):
            for moment, happen in week:
                with clock.held_at(moment):
                    happen()
    return tower


def _open_site(password: str, now: datetime) -> Tower:
    project = people.add_project(
        THE_APP,
        code="DEMO",
        name="Demo Tower (made-up data)",
        bd_reference="BD 0/0000/00 (made up)",
        address="A made-up site, Kowloon",
        rse="Demo RSE",
        contractor="Demo Contractor",
        laboratory="Demo Laboratory",
    )
    accounts = {}
    for username, (name, role) in ACCOUNTS.items():
        accounts[username] = people.add_person(
            THE_APP, password, username=username, name=name, is_administrator=not role
        )
        people.set_role(THE_APP, project, accounts[username], role)
    mixes = {p.code: add_mix(accounts["qa"], project, code=p.code, **p.details) for p in PRODUCTION}  # type: ignore[arg-type]
    _lay_out(accounts["engineer"], project)
    return Tower(project, accounts, mixes, now)


def _lay_out(engineer: User, project: Project) -> None:
    block = add_block(engineer, project, "Tower 1", read_floors("1-43, 45, R/F"), ["A", "B"])
    floors = {floor.name: floor for floor in block.floors.all()}
    upright = [Pour.Element.COLUMN, Pour.Element.SHEAR_WALL]
    add_lines(engineer, block, 60, upright, highest=floors["42/F"], drawing="S-101")
    add_lines(engineer, block, 45, upright, lowest=floors["43/F"], drawing="S-101")
    add_lines(engineer, block, 35, [Pour.Element.STAIR, Pour.Element.WALL], drawing="S-102")
    add_lines(engineer, block, 45, drawing="S-102")
    add_lines(engineer, add_block(engineer, project, "Podium", ["B1", "G/F"]), 35, drawing="S-020")


def _history(tower: Tower, production: Production, chance: random.Random) -> list[Event]:
    mix, made = tower.mixes[production.code], 0
    events: list[Event] = []
    places = Places(tower.project)
    for days_ago in production.days_ago:
        location = _location(production, days_ago)
        place = places.suggest(location)
        started = tower.at(days_ago, 8, 30)
        samples = []
        for nth in range(1, production.samples + 1):
            made += 1
            stem = f"{started:%Y%m%d}-{mix.code}-{nth}"
            strengths = production.marked.get(made) or _pair(chance, *production.level(days_ago))
            cubes = {NewCube(stem + letter): strength for letter, strength in zip("AB", strengths, strict=True)}
            # Early cubes came in half-way through the job.
            for letter in "CD"[: mix.early_cubes if days_ago < 130 else 0]:
                early = sum(strengths) / 2 * chance.gauss(0.72, 0.015)
                cubes[NewCube(stem + letter, Cube.Purpose.EARLY, mix.early_age)] = early
            taken_at, ticket = time(8 + nth, 10), f"DN{chance.randrange(100_000, 999_999)}"
            slump, temperature = chance.randrange(120, 165, 5), Decimal(chance.randrange(22, 31))
            samples.append(NewSample(f"{mix.code}-{made}", list(cubes), taken_at, ticket, slump, temperature))
            for cube, strength in cubes.items():
                if days_ago > cube.age:  # Today's cubes are still to be crushed.
                    events.append((tower.at(days_ago - cube.age, 10), partial(_crush, tower, cube.mark, strength)))
        log = partial(
            log_pour,
            tower.people["engineer"],
            mix,
            started.date(),
            samples,
            started_at=started,
            ended_at=started + timedelta(hours=4),
            location=location,
            floor=place.floor,
            zone=place.zone,
            element_type=production.element,
            volume=Decimal(production.volume),
            batches=-(-production.volume // 7),
        )
        events.append((tower.at(days_ago, 14), log))
    return events


def _pair(chance: random.Random, mean: float, scatter: float) -> tuple[float, float]:
    # Uniform, with that SD: the demo's only failures are then the marked ones.
    result, half = mean + scatter * 3**0.5 * chance.uniform(-1, 1), chance.gauss(0, 0.6)
    return result - half, result + half


def _location(production: Production, days_ago: int) -> str:
    if production.element == Pour.Element.NON_STRUCTURAL:
        return f"G/F {production.part}, bay {production.days_ago.index(days_ago) + 1}"
    floor, day = divmod(DAYS - days_ago, 8)
    return f"{floor + 1}/F {production.part}, zone {'AB'[day // 4]}"


def _crush(tower: Tower, mark: str, strength: float) -> None:
    cube = Cube.objects.marked(tower.project, mark).get()
    today = clock.today()
    report = f"DL-{today:%y%m%d}"
    record_result(tower.people["technician"], cube, strength=rounded(strength), tested_on=today, report_number=report)

"""The demo's project, people, mixes and building."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta

from django.contrib.auth.hashers import make_password

from cubes.actions.blocks import add_block
from cubes.actions.mixes import add_mix
from cubes.actions.schedule import add_lines
from cubes.building.floor_lists import read_floors
from cubes.models import Mix, Pour
from qcsite.core import clock
from qcsite.core.acting import THE_APP
from qcsite.core.actions import people
from qcsite.core.models import Project, Role, User
from qcsite.demo.production import DAYS as DAYS
from qcsite.demo.production import PRODUCTION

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


def open_site(password: str) -> Tower:
    now = clock.now()
    with clock.held_at(now - timedelta(days=DAYS + 70)):
        return _open_site(password, now)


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
        accounts[username] = people.add_person(THE_APP, None, username=username, name=name, is_administrator=not role)
        people.set_role(THE_APP, project, accounts[username], role)
    User.objects.filter(username__in=ACCOUNTS).update(password=make_password(password))  # Hashing is slow by design.
    accounts = User.objects.in_bulk(ACCOUNTS, field_name="username")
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

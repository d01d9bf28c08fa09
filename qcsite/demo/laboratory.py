"""The outside laboratory, and the cubes that it has."""

from datetime import timedelta

from cubes.actions.dispatches import send_cubes
from cubes.actions.laboratories import add_laboratory
from cubes.lab.dispatches import on_site
from cubes.models import Cube
from qcsite.core import clock
from qcsite.demo.tower import DAYS, Tower

TURN = 12


def add(tower: Tower) -> None:
    with clock.held_at(tower.at(DAYS)):
        laboratory = add_laboratory(
            tower.people["qa"],
            tower.project,
            name=tower.project.laboratory,
            accreditation="HOKLAS 000 (made up)",
            accredited_from=clock.today() - timedelta(days=900),
            contact="A made-up address, Kwun Tong",
            tests_cubes=True,
            tests_cores=True,
            tests_couplers=True,
        )
    # A van calls each week. The last week's cubes are still on site.
    for days_ago in (22, 15, 8):
        with clock.held_at(tower.at(days_ago, 16)):
            ready = on_site(tower.project).filter(purpose=Cube.Purpose.COMPLIANCE, sample__cast_on__lt=clock.today())
            if cubes := list(ready):
                send_cubes(tower.people["technician"], laboratory, cubes)

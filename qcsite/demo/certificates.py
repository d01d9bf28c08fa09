"""A laboratory's report that bears out one day's typed results."""

from cubes.actions.imports import import_register
from cubes.models import Cube
from qcsite.core import clock
from qcsite.core.documents import Column, Document
from qcsite.core.figures import plain
from qcsite.demo.tower import Tower

TURN = 14

_COLUMNS = ("Cube mark", "Grade", "Date cast", "Date tested", "Size (mm)", "Load (kN)", "Strength (MPa)")


def add(tower: Tower) -> None:
    tested = Cube.objects.filter(project=tower.project, withdrawn=False, status=Cube.Status.TESTED)
    typed = tested.filter(purpose=Cube.Purpose.COMPLIANCE, tested_on__lt=tower.at(4).date()).exclude(report_number="")
    last = typed.latest("tested_on", "pk")
    number = last.report_number
    cubes = typed.filter(report_number=number, tested_on=last.tested_on).select_related("sample__pour__mix")
    report = Document(tower.project, tower.project.laboratory, "A made-up report", "Concrete cube test report")
    report.facts([("Report no.", number)])
    report.table([Column(heading, 12) for heading in _COLUMNS], [_row(cube) for cube in cubes.order_by("pk")])
    with clock.held_at(tower.at(3, 10)):
        import_register(tower.people["technician"], tower.project, f"{number}.pdf", report.content())


def _row(cube: Cube) -> list[str]:
    assert cube.strength
    sample = cube.sample
    load = cube.load or cube.strength * sample.cube_size**2 / 1000
    details = (cube.mark, sample.pour.mix.grade, sample.cast_on, cube.tested_on, sample.cube_size)
    return [*map(str, details), plain(load, 1), plain(cube.strength, 1)]

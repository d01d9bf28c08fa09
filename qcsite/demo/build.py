from django.db import transaction

from qcsite.demo import calibration, cases, checks, lab, striking, submission
from qcsite.demo.tower import Tower, raise_tower


@transaction.atomic
def build_demo(password: str) -> Tower:
    """Every demo account gets `password`."""
    tower = raise_tower(password)
    for part in (lab, calibration, striking, checks, cases, submission):
        part.add(tower)
    return tower

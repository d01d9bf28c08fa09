from django.db import transaction

from qcsite.demo import calibration, checks, lab, review, striking, submission
from qcsite.demo.tower import Tower, raise_tower


@transaction.atomic
def build_demo(password: str) -> Tower:
    """Every demo account gets `password`."""
    tower = raise_tower(password)
    for part in (lab, calibration, striking, checks, review, submission):
        part.add(tower)
    return tower

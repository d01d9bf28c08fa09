"""Suppliers' certificates, one of them renewed late and soon to expire again, and a few coupler tests."""

from decimal import Decimal
from typing import Any

from cubes.actions.couplers import record_coupler_test, void_coupler_test
from cubes.actions.suppliers import add_certificate
from qcsite.core import clock
from qcsite.demo.tower import Tower

TURN = 40

# Each is valid from so many days ago to so many days ago.
CERTIFICATES = (("A", 400, -330), ("B", 420, 48), ("B", 44, -20))
# Days ago, length, elongation and tensile strength.
COUPLERS = ((90, 95, "0.06", 612), (90, 95, "0.08", 605), (41, 220, "0.13", 598), (6, 95, "0.12", 603))


def add(tower: Tower) -> None:
    for number, (letter, first, last) in enumerate(CERTIFICATES, 1):
        supplier = tower.project.suppliers.get(name__endswith=letter)
        details: dict[str, Any] = {"number": f"DEMO-Q{number}", "issuer": "Demo Certifier"}
        details |= {"valid_from": tower.at(first).date(), "valid_to": tower.at(last).date()}
        with clock.held_at(tower.at(min(first, 310))):
            add_certificate(tower.people["qa"], supplier, **details)
    for number, (days_ago, length, elongation, strength) in enumerate(COUPLERS, 1):
        with clock.held_at(tower.at(days_ago, 15)):
            record_coupler_test(
                tower.people["technician"],
                tower.project,
                mark=f"CP-{number}",
                tested_on=clock.today(),
                product=f"Demo coupler {length}",
                batch="Column starter bars",
                diameter=32,
                length=Decimal(length),
                elongation=Decimal(elongation),
                tensile_strength=Decimal(strength),
            )
    # It waits for the second QA manager, who can approve it and close its case in one step.
    failed = tower.project.coupler_tests.exclude(case=None).get()
    with clock.held_at(tower.at(1, 10)):
        void_coupler_test(tower.people["qa"], failed, "The laboratory has withdrawn its report: the gauge slipped.")

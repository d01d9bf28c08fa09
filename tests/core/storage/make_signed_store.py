"""Made backups/0.1.0-signed.zip, run from a checkout of release 0.1.0:

    PYTHONPATH=. python PATH/make_signed_store.py FILE

The store holds a waiting change, an issued submission, a closed case and a permit.
"""

import os
import sys
from datetime import date, datetime, timedelta
from decimal import Decimal

import django
from django.core.management import call_command


def fill():
    from cubes.actions import cases, decisions, results, submissions
    from cubes.models.cores import Decision
    from cubes.submission.scope import Scope
    from maturity.actions import elements, permits
    from maturity.rules.routes import Route
    from maturity.rules.stages import Stage
    from qcsite.core import clock
    from tests.site import Site

    site = Site()
    # C40 under C1: each result at least 38, and each mean at least 47.
    low = site.results(60, 60, 60, 37, 60, 60, 60)[3]
    case = site.project.cases.get()
    cases.start_investigation(site.qa, case)
    cores = {"location": "Grid B", "tested_on": low.cast_on + timedelta(days=40), "strengths": [Decimal(41)] * 3}
    decisions.record_cores(site.technician, case, low.pour, **cores)
    decisions.decide_pour(site.qa, case, low.pour, Decision.Outcome.CORES, "The cores are sound.")
    cases.conclude(site.qa, case, "The cubes were badly made.")
    cases.close(site.second_qa, case)

    cast = datetime(2025, 1, 20, 12, tzinfo=clock.HONG_KONG)
    wall = site.pour(on=cast.date(), started_at=cast, ended_at=cast, location="4/F wall")
    element = elements.add_element(site.engineer, wall, elements.Plan(Stage.VERTICAL, "Wall forms"))
    asked = permits.request_permit(site.engineer, element, Route.PERIOD, deflection=True, protection=True)
    permits.approve_permit(site.qa, asked)
    submissions.issue_submission(site.qa, Scope.of(site.project, None, date(2025, 1, 31)))

    # Later concrete. C30: a mean of exactly 37, which a wider margin would fail.
    site.results(37, 37, 37, 37, mix=site.add_mix("30D", 30), on=date(2025, 3, 3))
    slip = site.sample(15, 15, mix=site.add_mix("45D", 45), on=date(2025, 3, 4))
    assert results.correct_result(site.technician, site.cubes(slip)[0], "Mistyped.", strength=Decimal(51))


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    call_command("migrate", verbosity=0)
    fill()
    call_command("backup", sys.argv[1])

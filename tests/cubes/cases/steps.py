"""Short cuts through the real actions. The site's mix is C40: each result at least 38, and a mean of 47."""

from datetime import timedelta
from decimal import Decimal

from cubes.actions import case_decisions, cases
from cubes.actions.amendments import approve
from cubes.actions.imports import import_register
from cubes.actions.results import correct_result
from cubes.models import Pour
from qcsite.core import clock
from qcsite.core.words import say
from tests.site import FIRST_DAY

PDF = b"%PDF-1.7\n1 0 obj\n"


def kinds(site):
    return list(site.project.cases.order_by("number").values_list("kind", flat=True))


def the_case(site, kind=None):
    return site.project.cases.get(**{"kind": kind} if kind else {})


def pours_of(case):
    return list(Pour.objects.filter(affected__case=case, affected__stands=True).order_by("cast_on", "pk"))


def told(person):
    return [say(notice.text) for notice in person.notices.order_by("pk")]


def approved(site, waiting):
    if waiting:
        approve(site.second_qa, waiting)


def seconded(site):
    """The second QA manager approves the one change that waits."""
    return approve(site.second_qa, site.project.amendments.get(state="waiting"))


def correct(site, sample, value, by=None):
    """Both cubes, one after the other."""
    for cube in site.cubes(sample):
        approved(site, correct_result(by or site.technician, cube, "Misread", strength=Decimal(str(value))))


def imported(site, values, first=0, mix=None):
    """A result a day from the site's first day, numbered R1 on. A value may be a pair."""
    mix = mix or site.mix
    rows = ["Sample,Date cast,Grade,Mix,Location,Cube A,Cube B"]
    for n, value in enumerate(values, first):
        a, b = value if isinstance(value, tuple) else (value, value)
        rows.append(f"R{n + 1},{FIRST_DAY + timedelta(days=n)},C{mix.grade},{mix},Bay {n + 1},{a},{b}")
    import_register(site.engineer, site.project, "register.csv", "\n".join(rows).encode())


def low_result(site):
    """One low result among strong ones, so that no mean fails."""
    sample = site.results(60, 60, 37)[-1]
    return the_case(site), sample


def core(site, case, pour, *strengths, location="Grid C3", **details):
    strengths = [Decimal(str(strength)) for strength in strengths]
    details = {"location": location, "tested_on": clock.today(), "strengths": strengths} | details
    return case_decisions.record_cores(site.technician, case, pour, **details)


def decide(site, case):
    case.refresh_from_db()
    if case.status == "open":
        cases.start_investigation(site.engineer, case)
    for pour in pours_of(case):
        case_decisions.decide_pour(site.qa, case, pour, "assessment", "RSE's letter 12")
    return cases.conclude(site.qa, case, "Poor compaction of the cubes.")


def close(site, case):
    return cases.close(site.qa, decide(site, case))


def status(case):
    case.refresh_from_db()
    return case.status

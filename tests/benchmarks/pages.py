"""Pages and saves, in a small store and a large one."""

from datetime import timedelta
from decimal import Decimal

from django.db.models import F

from cubes.actions.blocks import add_block
from cubes.actions.deliveries import record_delivery
from cubes.actions.dispatches import send_cubes
from cubes.actions.laboratories import add_laboratory
from cubes.models import Sample
from cubes.models.deliveries import Delivery
from maturity.actions.apparatus import add_apparatus
from maturity.actions.calibrations import Trial, approve_calibration, draft_calibration
from maturity.actions.curing import Curing
from maturity.actions.elements import Plan, add_element
from maturity.actions.readings import add_readings
from maturity.actions.sensors import add_sensor
from maturity.rules.functions import NURSE_SAUL
from maturity.rules.stages import Stage
from qcsite.core import clock
from tests.benchmarks.stores import Store, get, report, turn_about

LISTS = ("home", "register", "due", "gate", "delivery-list", "deliveries", "dispatches", "rebound", "building")
FLOORS = 50


def pages(folder):
    print("1,000 samples in 20 series, then 100,000")
    stores = [Store(folder / f"{each}.sqlite3").fill(20, each, awaited=4) for each in (50, 5000)]
    urls = {}
    for store in stores:
        awaited = store.awaited_cubes()
        with store as site:
            failed = Sample.objects.filter(verdict="fail", reasons__contains="individual").latest("cast_on", "pk")
            urls[store] = {name: site.url(name) for name in LISTS}
            urls[store]["pour-gate"] = site.url("pour-gate", _build(site, awaited))
            urls[store] |= {"series": site.url("series", failed.series_id), "pour": site.url("pour", failed.pour_id)}
    for page in urls[stores[0]]:
        report(page, turn_about(stores, lambda store, page=page: get(store, urls[store][page])), 2)


def _build(site, awaited):
    """Gives every pour a floor and a truck, sends the awaited cubes, and returns a pour of today with 20 trucks."""
    today, now = clock.today(), clock.now()
    block = add_block(site.engineer, site.project, "Tower", [f"{n + 1}/F" for n in range(FLOORS)])
    accredited = {"accreditation": "R1", "accredited_from": today.replace(year=2020), "tests_cubes": True}
    send_cubes(site.technician, add_laboratory(site.qa, site.project, name="Laboratory", **accredited), awaited)
    # Straight into the tables, since only reading is timed.
    pours = site.project.pours.all()
    pours.update(floor=block.floors.earliest("pk").pk + F("pk") % FLOORS)
    Delivery.objects.bulk_create(
        Delivery(
            **{"project": site.project, "pour": pour, "mix": pour.mix, "mix_code": pour.mix.code, "grade": 40},
            **{"key": pour.pk, "ticket": pour.pk, "volume": 7, "arrived_at": now - (today - pour.cast_on)},
        )
        for pour in pours.prefetch_related("mix")
    )
    pour = site.pour(on=today)
    for n in range(20):
        record_delivery(site.technician, pour, f"T{n}", Decimal(7), now)
    return pour


def saving(folder):
    print("Saving a pair's results and showing the verdict, in a series of 100, then of 5,000")
    stores = [Store(folder / f"{each}.sqlite3").fill(1, each, awaited=16) for each in (100, 5000)]
    cubes = {store: iter(store.awaited_cubes()) for store in stores}

    def save(store):
        for cube in (next(cubes[store]), next(cubes[store])):
            url = store.site.url("cube", cube)
            page = store.client.post(url, {"strength": "54", "tested_on": cube.due_on}, follow=True)
        assert "Result of" in page.text

    report("save", turn_about(stores, save), 3)


def board(folder):
    print("50 elements of 4 sensors, with 1 day of 1-minute readings, then 14 days")
    stores = [Store(folder / f"{days}.sqlite3") for days in (1, 14)]
    for store, days in zip(stores, (1, 14), strict=True):
        with store as site:
            _cure(site, days)
    report("board", turn_about(stores, lambda store: get(store, store.site.url("board"))), 2)


def _cure(site, days):
    now = clock.now().replace(second=0, microsecond=0)
    cubes = [(24.0 * age, strength) for age, strength in {1: 12, 3: 26, 7: 37, 14: 45, 28: 52}.items()]
    with clock.held_at(now - timedelta(days=20)):
        trial = Trial(cubes, Curing.in_tank(27, now - timedelta(days=50)), NURSE_SAUL)
        approve_calibration(site.qa, draft_calibration(site.engineer, site.mix, trial))
    certificate = {"certificate": "C1", "calibrated_on": now.date() - timedelta(days=60), "calibration_due": now.date()}
    cast = now - timedelta(days=days)
    minutes = [cast + timedelta(minutes=minute) for minute in range(days * 1440)]
    for n in range(50):
        readings = [(at, 28 + (n + step % 50) / 10) for step, at in enumerate(minutes)]  # A log serves one pour.
        pour = site.pour(on=cast.date(), started_at=cast, ended_at=cast, location=f"Slab {n}")
        add_element(site.engineer, pour, Plan(Stage.SLAB_SOFFIT, "Soffit", stress=Decimal(5 + n % 15)))
        for place in range(4):
            probe = add_apparatus(
                site.engineer, site.project, name="Probe", serial_number=f"{n}-{place}", **certificate
            )
            add_readings(site.engineer, add_sensor(site.engineer, pour, f"T{place}", apparatus=probe), readings)

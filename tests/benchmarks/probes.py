"""200 probes that report every 10 minutes, a reading to a request: day 14 against day 1, and a day's trail."""

import math
import time
from datetime import timedelta
from decimal import Decimal
from itertools import count

from maturity.actions import live_readings
from maturity.actions.elements import Plan, add_element
from maturity.actions.readings import take
from maturity.actions.sensors import add_sensor
from maturity.models.readings import Batch, BatchPart, pack, unpack
from maturity.rules.stages import Stage
from maturity.sensors.comparison import Comparison
from qcsite.core import verifying
from qcsite.core.acting import acting
from qcsite.core.models import AuditEntry, Role
from tests.benchmarks.stores import Store, report, turn_about
from tests.maturity.calibrating import approved
from tests.maturity.probes.networks import Network
from tests.maturity.striking.slab import aged, at

IN_A_POUR = 8
A_DAY = 144  # Rounds.


def probes(folder, number=200, rounds=A_DAY):
    young, old = (Works(folder / f"{hours}.sqlite3", number, hours) for hours in (2, 2 + 13 * 24))
    report("One reading, on day 1 and on day 14", turn_about([young, old], Works.report, min(number, 100)), 1.5)
    with young:
        entries, sources, start = AuditEntry.objects.count(), Batch.objects.count(), time.perf_counter()
        judging = 0
        for _round in range(rounds):
            for _probe in range(number):
                young.report()
            with aged(young.hours):
                began = time.perf_counter()
                live_readings.announce_waiting()
                live_readings.seal_days()
                judging += time.perf_counter() - began
        burst = (time.perf_counter() - start - judging) / rounds
        print(f"A burst of {number}: {burst:.1f} s, then {judging / rounds:.1f} s of judging")
        added = AuditEntry.objects.count() - entries, Batch.objects.count() - sources
        print(f"{number * rounds:,} readings added {added[0]} audit entries and {added[1]} sources")
        assert not list(verifying.problems())
        part = BatchPart.objects.latest("pk")
        part.packed = pack({second: celsius + 1 for second, celsius in unpack([part.packed]).items()})
        part.save()
        print(f"verify, after readings are altered: {next(verifying.problems())}")


class Works(Store):
    """Every pour is `hours` old, with all its readings so far."""

    def __init__(self, path, number, hours):
        super().__init__(path)
        self.number, self.first_round, self.sent = number, 6 * hours, count()
        with self as site, aged(hours):
            self.network = Network(site)
            approved(site, site.mix)
            for probe in range(number):
                if probe % IN_A_POUR == 0:
                    pour = site.pour(on=at(0).date(), ended_at=at(0), location=f"Bay {probe}")
                    add_element(site.engineer, pour, Plan(Stage.SLAB_SOFFIT, "Soffit", Decimal(6)))
                sensor = add_sensor(site.engineer, pour, f"T{probe}", apparatus=self.network.probe(device=_eui(probe)))
                start = at(0) + timedelta(seconds=probe)
                log = {int(start.timestamp()) + 600 * n: _celsius(probe, n / 6) for n in range(self.first_round)}
                with acting(site.engineer, site.project, Role.ENGINEER) as act:
                    take(act, {sensor: Comparison(log, {}, {}, {})}, Batch.Origin.FILE)

    def report(self):
        nth, probe = divmod(next(self.sent), self.number)
        self.hours = (self.first_round + nth) / 6 + probe / 3600
        assert self.network.send(self.hours, _celsius(probe, self.hours), device=_eui(probe))["added"] == 1


def _eui(probe):
    return f"24E124{probe:010X}"


def _celsius(probe, hours):
    return round(25 + probe / 50 + 15 * hours / 20 * math.exp(1 - hours / 20), 1)

from datetime import timedelta
from itertools import chain

from django.apps import AppConfig


class MaturityConfig(AppConfig):
    name = "maturity"

    def ready(self) -> None:
        from cubes import hooks
        from maturity.actions import readings, sensors, striking
        from qcsite.core import verifying, worker
        from qcsite.core.actions import upgrades
        from qcsite.core.models import Project

        sensors.sensors_changed.append(striking.sensors_changed)
        hooks.pours_changed.extend([sensors.pours_changed, striking.pours_changed])
        hooks.mix_revised.append(striking.mix_revised)
        hooks.striking_sources.append(striking.strikings)
        worker.every(timedelta(minutes=10), "striking-alerts", striking.tick)
        verifying.checks.append(striking.discrepancies)
        verifying.checks.append(lambda: chain.from_iterable(map(readings.discrepancies, Project.objects.all())))
        upgrades.steps.insert(0, striking.forget_summaries)  # The judging that follows makes them again.

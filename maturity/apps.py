from datetime import timedelta

from django.apps import AppConfig


class MaturityConfig(AppConfig):
    name = "maturity"

    def ready(self) -> None:
        from cubes import hooks
        from maturity.actions import sensors, striking
        from qcsite.core import verifying, worker

        sensors.sensors_changed.append(striking.sensors_changed)
        hooks.pours_changed.append(striking.pours_changed)
        hooks.mix_revised.append(striking.mix_revised)
        hooks.striking_sources.append(striking.strikings)
        worker.every(timedelta(minutes=10), "striking-alerts", striking.tick)
        verifying.checks.append(striking.discrepancies)

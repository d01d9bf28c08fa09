from datetime import timedelta
from importlib import import_module
from itertools import chain
from pkgutil import iter_modules

from django.apps import AppConfig


class MaturityConfig(AppConfig):
    name = "maturity"

    def ready(self) -> None:
        from cubes import hooks
        from cubes.building.hooks import formwork_sources
        from cubes.pours import repeats
        from maturity import actions
        from maturity.actions import live_readings, probes, readings, sensors, striking
        from maturity.actions.repeats import copy_stages_and_sensors, stages_and_sensors
        from maturity.striking.formwork import formwork_by_pour
        from qcsite.core import verifying, worker
        from qcsite.core.actions import upgrades
        from qcsite.core.models import Project

        # Actions name their own kinds of change, and any of them may be waiting for approval.
        for module in iter_modules(actions.__path__):
            import_module(f"{actions.__name__}.{module.name}")
        sensors.sensors_changed.append(striking.sensors_changed)
        sensors.spell_changed.append(probes.gather_readings)
        repeats.copiers.append(copy_stages_and_sensors)
        repeats.describers.append(stages_and_sensors)
        hooks.pours_changed.extend([sensors.pours_changed, striking.pours_changed])
        hooks.mix_revised.append(striking.mix_revised)
        formwork_sources.append(formwork_by_pour)
        hooks.striking_sources.append(striking.strikings)
        worker.every(timedelta(minutes=10), "striking-alerts", striking.tick)
        worker.every(timedelta(seconds=45), "live-readings", live_readings.announce_waiting)
        worker.every(timedelta(minutes=30), "seal-readings", live_readings.seal_days)
        verifying.checks.append(striking.discrepancies)
        verifying.checks.append(lambda: chain.from_iterable(map(readings.discrepancies, Project.objects.all())))
        upgrades.steps.insert(0, striking.forget_summaries)  # The judging that follows makes them again.
        _join_rebound()


def _join_rebound() -> None:
    from cubes import hooks
    from cubes.amendments import facts
    from cubes.building.hooks import floor_note_sources
    from cubes.cases import panels
    from cubes.lab import due
    from cubes.pours import repeats
    from cubes.submission.hooks import rebound_sources
    from maturity.actions import rebound_alerts, rebound_members, sensors
    from maturity.rebound import elsewhere, follow_up, points
    from qcsite.core import verifying, worker

    hooks.pours_changed.append(rebound_alerts.pours_changed)
    hooks.mix_revised.append(rebound_alerts.mix_revised)
    sensors.sensors_changed.append(rebound_alerts.sensors_changed)
    worker.every(timedelta(minutes=30), "day-7-maturity", rebound_alerts.tick)
    verifying.checks.append(points.discrepancies)
    facts.sources.append(follow_up.alerts)
    panels.sources.append(follow_up.panels)
    due.sources.append(elsewhere.due)
    floor_note_sources.append(elsewhere.floor_notes)
    rebound_sources.append(elsewhere.covers)
    repeats.copiers.append(rebound_members.copy_members)
    repeats.describers.append(rebound_members.members_of)

from datetime import timedelta

from django.apps import AppConfig


class CubesConfig(AppConfig):
    name = "cubes"

    def ready(self) -> None:
        from cubes import hooks, reminders, verifying
        from cubes.actions.affecting import follow_pours
        from cubes.actions.foretelling import follow_mix, follow_results
        from cubes.submission.verifying import lost_heads
        from qcsite.core import worker
        from qcsite.core.verifying import checks

        hooks.pours_changed.extend([follow_pours, follow_results])
        hooks.mix_revised.append(follow_mix)
        worker.every(timedelta(minutes=15), "overdue-cubes-and-cases", reminders.remind)
        checks.extend([verifying.verdicts, verifying.cases, lost_heads])

from datetime import timedelta
from importlib import import_module
from pkgutil import iter_modules

from django.apps import AppConfig


class CubesConfig(AppConfig):
    name = "cubes"

    def ready(self) -> None:
        from cubes import actions, hooks
        from cubes.actions.case_pours import follow_pours
        from cubes.actions.grades import wrong_grade_facts
        from cubes.actions.outlooks import follow_mix, follow_results
        from cubes.actions.upgrades import judge_project_again
        from cubes.amendments import facts
        from cubes.cases import reminders, verify_cases
        from cubes.submission import deadlines
        from cubes.submission.verify_heads import lost_heads
        from cubes.verdicts import verify_verdicts
        from qcsite.core import worker
        from qcsite.core.actions import upgrades
        from qcsite.core.verifying import checks

        # Each action names its own kinds of change, and any of them may be waiting for approval.
        for module in iter_modules(actions.__path__):
            import_module(f"{actions.__name__}.{module.name}")
        hooks.pours_changed.extend([follow_pours, follow_results])
        hooks.mix_revised.append(follow_mix)
        worker.every(timedelta(minutes=15), "overdue-cubes-and-cases", reminders.remind)
        worker.every(timedelta(hours=1), "submission-deadlines", deadlines.remind)
        checks.extend([verify_verdicts.verdicts, verify_cases.cases, lost_heads])
        upgrades.steps.append(judge_project_again)
        facts.sources.append(wrong_grade_facts)

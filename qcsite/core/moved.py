"""Released modules that have since moved. Importing one by its old path gives the module that it is now."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# A module that was split lists its parts.
MOVED: dict[str, str | tuple[str, ...]] = {
    "cubes.actions.affecting": "cubes.actions.case_pours",
    "cubes.actions.decisions": "cubes.actions.case_decisions",
    "cubes.actions.entering": "cubes.actions.typed_results",
    "cubes.actions.filling": "cubes.actions.imported_results",
    "cubes.actions.foretelling": "cubes.actions.outlooks",
    "cubes.actions.importing": "cubes.actions.imports",
    "cubes.actions.judging": "cubes.actions.verdicts",
    "cubes.actions.opening": "cubes.actions.case_events",
    "cubes.actions.raising": "cubes.actions.case_detection",
    "cubes.actions.resuming": "cubes.actions.resumptions",
    "cubes.actions.stopping": "cubes.actions.stops",
    "cubes.actions.withdrawing": "cubes.actions.import_withdrawals",
    "cubes.causes": "cubes.cases.causes",
    "cubes.charts": "cubes.verdicts.charts",
    "cubes.comparing": "cubes.advice.comparison",
    "cubes.due": "cubes.lab.due",
    "cubes.evidence": "cubes.cases.evidence",
    "cubes.failures": "cubes.amendments.failures",
    "cubes.groups": "cubes.verdicts.groups",
    "cubes.importing.judging": "cubes.importing.series",
    "cubes.judging": "cubes.verdicts.judgement",
    "cubes.marking": "cubes.lab.marks",
    "cubes.outlook": "cubes.advice.outlook",
    "cubes.reminders": "cubes.cases.reminders",
    "cubes.sampling": "cubes.lab.sampling",
    "cubes.signing": "cubes.cases.signing",
    "cubes.stops": "cubes.cases.stops",
    "cubes.submission.layout": "cubes.importing.workbook_layout",
    "cubes.submission.reading": "cubes.importing.own_workbook",
    "cubes.submission.verifying": "cubes.submission.verify_heads",
    "cubes.supply": "cubes.lab.supply",
    "cubes.trend_charts": "cubes.advice.charts",
    "cubes.trends": "cubes.advice.trends",
    "cubes.verifying": ("cubes.verdicts.verify_verdicts", "cubes.cases.verify_cases"),
    "cubes.views.logging_pours": "cubes.views.pour_forms",
    "cubes.working": "cubes.verdicts.explanations",
    "maturity.actions.support": "maturity.calibration.support",
    "maturity.log_preview": "maturity.sensors.log_preview",
    "maturity.points": "maturity.calibration.points",
    "maturity.reports.proposal": "maturity.calibration.proposal",
    "maturity.striking.showing": "maturity.striking.display",
    "qcsite.demo.review": "qcsite.demo.cases",
}


class _OldPaths:
    """A finder and loader, in the import system's terms."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        now = MOVED[module.__name__]
        if isinstance(now, str):
            sys.modules[module.__name__] = import_module(now)  # The same object, so that patching it works too.
            return
        for part in now:
            vars(module).update({name: it for name, it in vars(import_module(part)).items() if name[:2] != "__"})


def keep_old_paths() -> None:
    if not any(isinstance(finder, _OldPaths) for finder in sys.meta_path):
        sys.meta_path.append(_OldPaths())

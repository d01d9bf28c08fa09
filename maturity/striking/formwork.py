"""Where each pour's formwork stands, for the picture of the building. Two queries, and only stored facts."""

from collections import defaultdict

from django.db.models import Q

from cubes.building.hooks import UNPROPPED, Formwork
from cubes.models.cases import Case
from maturity.models.elements import Element, Permit
from maturity.rules.stages import Stage
from qcsite.core.models import Project


def formwork_by_pour(project: Project) -> dict[int, Formwork]:
    permitted: set[int] = set()
    flagged: set[int] = set()
    valid, unanswered = Q(status=Permit.Status.APPROVED, flagged_at=None), Q(flagged_at__isnull=False, flag_review="")
    for key, flagged_at in project.permits.filter(valid | unanswered).values_list("element", "flagged_at"):
        (flagged if flagged_at else permitted).add(key)

    states, stages = defaultdict(set), defaultdict(set)
    elements = Element.objects.filter(project=project, withdrawn=False, pour__withdrawn=False)
    columns = ("pk", "pour", "pour__element_type", "stage", "struck_at", "struck_without_permit", "case__status")
    propped = set()
    for key, pour_id, element_type, name, struck_at, unpermitted, case_status in elements.values_list(*columns):
        if element_type not in UNPROPPED:
            propped.add(pour_id)
        stages[pour_id].add(stage := Stage(name))
        if key in flagged or (unpermitted and case_status != Case.Status.CLOSED):
            states[pour_id].add(Formwork.ALERT)
        elif struck_at or key in permitted:
            states[pour_id].add(Formwork.STRUCK if struck_at else Formwork.PERMITTED)
        else:
            states[pour_id].add(Formwork.PROPS if stage.is_props else Formwork.STANDING)
    for pour_id, own in stages.items():
        # A soffit is struck with its props left in, whether or not anyone has recorded them.
        if any(stage.in_flexure for stage in own) and not any(stage.is_props for stage in own):
            states[pour_id].add(Formwork.PROPS)
        elif pour_id in propped and own == {Stage.VERTICAL}:
            states[pour_id].add(Formwork.UNRECORDED)
    return {pour_id: next(state for state in Formwork if state in own) for pour_id, own in states.items()}

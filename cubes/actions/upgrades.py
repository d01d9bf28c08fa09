"""After an upgrade, judges a whole project again, and says what that changed."""

from django.urls import reverse
from django.utils.translation import gettext_noop

from cubes import hooks
from cubes.actions.amendments import list_again
from cubes.actions.verdicts import refresh, rejudge
from cubes.models import Sample, Series
from cubes.models.lab import Amendment
from cubes.rules.series import Verdict
from qcsite.core.acting import Act
from qcsite.core.actions.notices import members, tell
from qcsite.core.models import Role
from qcsite.core.words import phrase

JUDGED_AGAIN = gettext_noop("Judged a sample again after an upgrade")


def judge_project_again(act: Act) -> None:
    samples = Sample.objects.filter(project=act.project)
    before = dict(samples.values_list("pk", "verdict"))
    refresh(act, samples)
    rejudge(act, *Series.objects.current(act.project))
    changed = [
        s for s in samples.only("number", "verdict").order_by("order_key").iterator() if s.verdict != before[s.pk]
    ]
    if changed:
        act.changed(((s, {"verdict": before[s.pk]}, {"verdict": s.verdict}) for s in changed), JUDGED_AGAIN)
        _tell_qa(act, changed)
    # The rules for cases, predictions and permits may have changed, though no verdict has.
    if pour_ids := set(act.project.pours.values_list("pk", flat=True)):
        for hook in hooks.pours_changed:
            hook(act, pour_ids)
    for amendment in act.project.amendments.filter(state=Amendment.State.WAITING):
        list_again(act, amendment)


def _tell_qa(act: Act, changed: list[Sample]) -> None:
    text = phrase(
        gettext_noop(
            "An upgrade judged every sample again. Verdicts changed: %(count)d, of which %(failed)d now fail. "
            "The first is %(sample)s, and the audit trail has them all."
        ),
        count=len(changed),
        failed=sum(sample.verdict == Verdict.FAIL for sample in changed),
        sample=changed[0],
    )
    url = reverse("audit", args=[act.project.pk])
    tell(act.project, members(act.project, Role.QA), f"upgrade:{act.at.timestamp()}", text, url)

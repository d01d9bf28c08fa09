from django.urls import path

from cubes.views import approvals

_LIST, _TABLE = "submissions/approvals/", "submissions/half-yearly/"

urlpatterns = [
    path(_LIST, approvals.approvals, name="approvals"),
    path(_LIST + "add/", approvals.add, name="approval-add"),
    path(_LIST + "pours/", approvals.pours, name="approval-pours"),
    path(_LIST + "<int:approval_id>/edit/", approvals.edit, name="approval-edit"),
    path(_LIST + "<int:approval_id>/withdraw/", approvals.withdraw, name="approval-withdraw"),
    path(_TABLE, approvals.half_yearly, name="half-yearly"),
    path(_TABLE + "add/", approvals.condition, name="condition-add"),
    path(_TABLE + "<int:condition_id>/edit/", approvals.condition, name="condition-edit"),
    path(_TABLE + "<int:condition_id>/remove/", approvals.remove_condition, name="condition-remove"),
]

from django.urls import path

from qcsite.core.views import audit, inbox

urlpatterns = [
    path("inbox/", inbox.inbox, name="inbox"),
    path("inbox/<int:notice_id>/", inbox.notice, name="notice"),
    path("audit/", audit.accounts_audit, name="accounts-audit"),
    path("projects/<int:project_id>/audit/", audit.audit, name="audit"),
]

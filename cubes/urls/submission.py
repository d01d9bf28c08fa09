from django.urls import path

from cubes.views import certificates, submissions

urlpatterns = [
    path("submissions/", submissions.submissions, name="submissions"),
    path("submissions/attention/", submissions.attention, name="submission-attention"),
    path("submissions/unsubmitted/", submissions.unsubmitted, name="unsubmitted"),
    path("submissions/draft/", submissions.draft, name="submission-draft"),
    path("submissions/<int:submission_id>/", submissions.submission, name="submission"),
    path("submissions/<int:submission_id>/revise/", submissions.revise, name="submission-revise"),
    path("submissions/<int:submission_id>/workbook/", submissions.issued_file, {"form": "xlsx"}, "submission-workbook"),
    path("submissions/<int:submission_id>/zip/", submissions.issued_file, {"form": "zip"}, "submission-zip"),
    path("submissions/<int:submission_id>/pdf/", submissions.issued_file, {"form": "pdf"}, "submission-pdf"),
    path("submissions/<int:submission_id>/hub/", submissions.issued_file, {"form": "hub"}, "submission-hub"),
    path("submissions/<int:submission_id>/lodge/", submissions.lodge, name="submission-lodge"),
    path("submissions/certificates/", certificates.certificates, name="lab-certificates"),
    path("submissions/certificates/attach/", certificates.attach, name="lab-certificate-attach"),
    path("submissions/certificates/<int:certificate_id>/", certificates.certificate, name="lab-certificate"),
    path(
        "submissions/certificates/<int:certificate_id>/withdraw/",
        certificates.withdraw,
        name="lab-certificate-withdraw",
    ),
]

from django.urls import path

from cubes.views import case_steps as steps
from cubes.views import (
    cases,
)

urlpatterns = [
    path("cases/", cases.cases, name="cases"),
    path("cases/add/", steps.report_suspect, name="case-add"),
    path("pours/<int:pour_id>/suspect/", steps.report_suspect, name="pour-suspect"),
    path("cases/<int:case_id>/", cases.case, name="case"),
    path("cases/<int:case_id>/chart.svg", cases.chart, name="case-chart"),
    path("cases/<int:case_id>/report/", cases.report, name="case-report"),
    path("cases/<int:case_id>/report/<int:closure_id>/", cases.report, name="case-closure"),
    path("cases/<int:case_id>/report.pdf", cases.report_pdf, name="case-report-pdf"),
    path("cases/<int:case_id>/report/<int:closure_id>.pdf", cases.report_pdf, name="case-closure-pdf"),
    path("cases/<int:case_id>/files/<int:note_id>/", cases.attachment, name="case-file"),
    path("cases/<int:case_id>/start/", steps.start, name="case-start"),
    path("cases/<int:case_id>/assign/", steps.assign, name="case-assign"),
    path("cases/<int:case_id>/comment/", steps.comment, name="case-comment"),
    path("cases/<int:case_id>/pours/", steps.add_pours, name="case-pours"),
    path("cases/<int:case_id>/pours/<int:pour_id>/cores/", steps.cores, name="case-cores"),
    path("cases/<int:case_id>/pours/<int:pour_id>/decide/", steps.decide, name="case-decide"),
    path("cases/<int:case_id>/cores/<int:core_set_id>/void/", steps.void_cores, name="case-void-cores"),
    path("cases/<int:case_id>/conclude/", steps.conclude, name="case-conclude"),
    path("cases/<int:case_id>/close/", steps.close, name="case-close"),
    path("cases/<int:case_id>/reopen/", steps.reopen, name="case-reopen"),
    path("cases/<int:case_id>/resume/", steps.resume, name="case-resume"),
]

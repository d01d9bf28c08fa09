"""Pages under a project."""

from cubes.urls import cases, checks, importing, lab, records, submission

urlpatterns = [url for part in (records, lab, cases, checks, importing, submission) for url in part.urlpatterns]

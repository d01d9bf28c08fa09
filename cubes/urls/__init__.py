"""Pages under a project."""

from cubes.urls import advice, amendments, cases, checks, importing, lab, mixes, pours, submission, verdicts

_FEATURES = (pours, mixes, verdicts, lab, amendments, cases, advice, checks, importing, submission)

urlpatterns = [url for feature in _FEATURES for url in feature.urlpatterns]

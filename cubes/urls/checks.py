from django.urls import path

from cubes.views import (
    checks,
    couplers,
)

urlpatterns = [
    path("checks/", checks.checks, name="checks"),
    path("checks/batching/", checks.batching, name="batching"),
    path("checks/clauses/lining.svg", checks.lining_chart, name="lining-chart"),
    path("checks/clauses/<slug:slug>/", checks.check, name="check"),
    path("checks/couplers/", couplers.couplers, name="couplers"),
    path("checks/couplers/add/", couplers.add, name="coupler-add"),
    path("checks/couplers/<int:test_id>/", couplers.coupler, name="coupler"),
    path("checks/couplers/<int:test_id>/void/", couplers.void, name="coupler-void"),
]

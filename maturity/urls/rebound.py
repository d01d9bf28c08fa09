from django.urls import path

from maturity.views import rebound, rebound_tests

urlpatterns = [
    path("rebound/", rebound.floors, name="rebound"),
    path("pours/<int:pour_id>/rebound/", rebound.of_pour, name="rebound-pour"),
    path("pours/<int:pour_id>/rebound/members/", rebound.members, name="rebound-members"),
    path("pours/<int:pour_id>/rebound/form.pdf", rebound.form, name="rebound-form"),
    path("pours/<int:pour_id>/rebound/add/", rebound_tests.add, name="rebound-add"),
    path("rebound/members/<int:group_id>/draw/", rebound.draw, name="rebound-draw"),
    path("rebound/<int:test_id>/", rebound_tests.item, name="rebound-test"),
    path("rebound/<int:test_id>/correct/", rebound_tests.correct, name="rebound-correct"),
    path("rebound/<int:test_id>/void/", rebound_tests.void, name="rebound-void"),
    path("rebound/anvil/", rebound_tests.anvil, name="anvil-check"),
    path("rebound/anvil/<int:check_id>/void/", rebound_tests.void_check, name="anvil-void"),
]

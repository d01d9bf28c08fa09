from django.urls import path

from qcsite.core.views import account, authenticator, health

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("login/code/", account.code, name="login-code"),
    path("account/authenticator/", authenticator.own, name="authenticator"),
    path("people/<int:person_id>/authenticator/", authenticator.lost, name="person-authenticator"),
]

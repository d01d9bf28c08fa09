from django.urls import path

from maturity.views import api

urlpatterns = [path("readings", api.readings, name="api-readings")]

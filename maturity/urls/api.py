from django.urls import path

from maturity.views import api, webhooks

urlpatterns = [
    path("readings", api.readings, name="api-readings"),
    path("webhooks/tts", webhooks.things_stack, name="api-things-stack"),
    path("webhooks/chirpstack", webhooks.chirpstack, name="api-chirpstack"),
]

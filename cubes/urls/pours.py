from django.urls import path

from cubes.views import (
    pour_forms,
    pours,
)

urlpatterns = [
    path("pours/", pours.pours, name="pours"),
    path("pours/<int:pour_id>/", pours.pour, name="pour"),
    path("pours/add/", pour_forms.add_pour, name="pour-add"),
    path("pours/add/preview/", pour_forms.preview_pour, name="pour-preview"),
    path("pours/<int:pour_id>/change/", pour_forms.change_pour, name="pour-change"),
    path("pours/<int:pour_id>/withdraw/", pour_forms.withdraw_pour, name="pour-withdraw"),
    path("pours/<int:pour_id>/samples/add/", pour_forms.add_sample, name="sample-add"),
    path("samples/<int:sample_id>/change/", pour_forms.change_sample, name="sample-change"),
    path("samples/<int:sample_id>/withdraw/", pour_forms.withdraw_sample, name="sample-withdraw"),
    path("samples/<int:sample_id>/cubes/", pour_forms.add_cubes, name="sample-cubes"),
]

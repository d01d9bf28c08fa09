from django.urls import path

from cubes.views import plans

urlpatterns = [
    path("plans/add/", plans.add_plan, name="plan-add"),
    path("plans/preview/", plans.preview_plan, name="plan-preview"),
    path("plans/<int:plan_id>/", plans.plan, name="plan"),
    path("plans/<int:plan_id>/change/", plans.change_plan, name="plan-change"),
    path("plans/<int:plan_id>/cancel/", plans.cancel_plan, name="plan-cancel"),
    path("plans/<int:plan_id>/start/", plans.start_plan, name="plan-start"),
    path("plans/<int:plan_id>/labels/", plans.label_plan, name="plan-labels"),
    path("pours/<int:pour_id>/repeat/", plans.repeat_pour, name="pour-repeat"),
]

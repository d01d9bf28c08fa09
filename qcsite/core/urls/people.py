from django.contrib.auth import views as auth
from django.urls import path

from qcsite.core.views import account, people

urlpatterns = [
    path("login/", account.Login.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("setup/<str:token>/", account.setup, name="setup"),
    path("account/password/", account.password, name="own-password"),
    path("account/language/", account.language, name="language"),
    path("people/", people.people, name="people"),
    path("people/add/", people.add_person, name="person-add"),
    path("people/<int:person_id>/", people.change_person, name="person"),
    path("people/<int:person_id>/password/", people.reset_password, name="person-password"),
    path("projects/add/", people.add_project, name="project-add"),
    path("projects/<int:project_id>/people/", people.members, name="members"),
]

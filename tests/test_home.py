from django.urls import reverse

from tests.site import Site


def test_the_projects_page_counts_what_stands_open_in_ones_own_projects(site):
    site.results(60, 30)
    site.sample()
    Site("T2").results(60)

    def listed(user):
        found = site.client(user).get(reverse("projects")).context["projects"]
        return {project.code: (project.open_cases, project.overdue_cubes) for project in found}

    # The low result, and the mean of 45 that it makes.
    assert listed(site.viewer) == {"T1": (2, 2)}
    assert listed(site.administrator) == {"T1": (2, 2), "T2": (None, None)}


def test_a_person_on_one_project_starts_at_its_home(site):
    assert site.client(site.viewer).get("/").url == site.url("home")
    assert "Getting started" in site.client(site.viewer).get(site.url("home")).text

"""An import is no way round the second person's approval."""

import pytest

from cubes.actions.amendments import approve
from cubes.actions.results import await_again
from cubes.models import Cube
from qcsite.core.verifying import problems
from tests.cubes.importing.test_importing import HEAD, results, take


def leave_a_low_cube_alone(site):
    """The pair passed, so nobody had to approve that. The low cube alone is a failure."""
    take(site, HEAD + "S1,6/1/25,40,40D,Slab,36,40")
    assert await_again(site.technician, Cube.objects.get(strength=40), "Another cube's result") is None


def test_a_second_result_that_ends_a_failure_waits(site):
    leave_a_low_cube_alone(site)
    done = take(site, HEAD + "S1,6/1/25,40,40D,Slab,36,41")
    assert results()["S1"][0] is None
    waiting = site.project.amendments.get(pk__range=done.keys("amendments"))
    assert "41" in site.client(site.second_qa).get(waiting.get_absolute_url()).content.decode()
    approve(site.second_qa, waiting)
    assert results()["S1"][0] == 38.5
    assert not list(problems())


@pytest.mark.parametrize("second", [37, 35])
def test_one_that_ends_none_goes_straight_in(site, second):
    leave_a_low_cube_alone(site)
    take(site, HEAD + f"S1,6/1/25,40,40D,Slab,36,{second}")
    assert results()["S1"] == ((36 + second) / 2, "fail")
    assert not site.project.amendments.exists()

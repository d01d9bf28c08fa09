import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.maturity.rules.logs import at, steady

# 10 MPa at 500 °C·h, and 10 more for each doubling.
POINTS = "Maturity (°C·h),Strength (MPa)\n500,10\n1000,20\n2000,30\n4000,40\n8000,50\n"


@pytest.fixture
def run(tmp_path):
    def run(*flags, points=POINTS, log=None, cast="2025-03-01 14:00", heading="Core (°C),Face (°C),Spare (°C)"):
        rows = [f"{at(hours):%Y-%m-%d %H:%M},30,{face},-127" for hours, face in log or steady(20, 60)]
        (tmp_path / "log.csv").write_text("\n".join([f"Time,{heading}", *rows]), "utf-8")
        (tmp_path / "points.csv").write_text(points, "utf-8")
        out, err = StringIO(), StringIO()
        fixed = ["--function=nurse-saul", "--curve=logarithmic", "--binder=portland", "--required=12"]
        files = [str(tmp_path / "log.csv"), f"--points={tmp_path / 'points.csv'}"]
        call_command("check_maturity", *files, f"--cast={cast}", *fixed, *flags, stdout=out, stderr=err)
        return out.getvalue(), err.getvalue()

    return run


def test_the_least_mature_channel_gives_the_figures(run):
    out, err = run("--channel=core", "--channel=2", "--at=50", "--json")
    found = json.loads(out)
    assert "Face" in found["channel"]
    assert [found[key] for key in ("age_h", "maturity", "estimated", "factor", "corrected", "earliest_strike_h")] == (
        pytest.approx([50, 1000, 20, 0.8, 16, 35.5])
    )
    assert "fault" not in err


def test_the_colder_of_two_channels_of_one_name_governs(run):
    alike = {"heading": "Temp (°C),Temp (°C),Volts", "log": steady(35, 60)}
    for flags in ([], ["--channel=1", "--channel=2"]):
        found = json.loads(run("--json", "--at=50", *flags, **alike)[0])
        assert (found["channel"], found["maturity"]) == ("Temp (°C) (#1)", pytest.approx(30 * 50))


def test_the_table_gives_a_plain_answer(run):
    assert "Strength reached at 35.5 h" in run("--channel=face")[0]
    assert "Not yet" in run("--channel=face", "--at=35")[0]


def test_it_says_when_a_permit_would_wait_longer(run):
    out, err = run("--channel=face", "--json", log=[*steady(20, 4), (4.5, 85), *steady(20, 60, start=5)])
    assert json.loads(out)["earliest_strike_h"] == 35.5
    assert "Fault left out at 4.5 h" in err
    assert "wait until 36.5 h" in err


def test_a_curve_that_overestimates_its_cubes_gets_a_notice(run):
    assert "cannot be approved" in run("--channel=face", points=POINTS.replace("2000,30", "2000,22"))[1]


@pytest.mark.parametrize(
    ("flags", "given", "message"),
    [
        ([], {}, "Spare.* has no usable reading"),
        (["--channel=face"], {"cast": "2025-04-01 14:00"}, "Face.* has no usable reading"),
        ([], {"cast": "2025-03-01"}, "needs the time"),
        ([], {"cast": "soon"}, "--cast"),
        ([], {"cast": "2025-03-01 14:00+08:00"}, "no time zone"),
        (["--required=-1"], {}, "--required"),
        (["--at=-1"], {}, "--at"),
        ([], {"points": POINTS.replace("MPa", "kgf/cm²")}, "in kgf/cm²"),
        ([], {"points": POINTS.replace("°C·h", "°C-days")}, "in °C·h"),
        ([], {"points": POINTS.replace(",50", ",7250")}, "row 6, column B"),
        ([], {"points": "age,mpa\n1,2\n"}, "headed “maturity”"),
        ([], {"points": POINTS.replace("30", "3O")}, "row 4, column B"),
        ([], {"points": POINTS.replace("8000,50\n", "")}, "5 or more"),
    ],
)
def test_refusals(run, flags, given, message):
    with pytest.raises(CommandError, match=message):
        run(*flags, **given)

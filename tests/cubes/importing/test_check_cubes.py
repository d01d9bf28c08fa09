import json

import pytest
from django.core.management import CommandError, call_command

from tests.cubes.importing.registers import as_bytes

REGISTER = """
    Sample,Date cast,Grade,Mix,Age,Cube A,Cube B,Mean
    S10,06/01/25,C45,Strong,28,60,61,
    S2,06/01/25,C45,Strong,30,58,59,
    W1,07/01/25,C45,Weak,28,50,51,
    W2,08/01/25,C45,Weak,28,,,50.5
    B1,08/01/25,C15,Blinding,28,12,,
"""


@pytest.fixture
def check(tmp_path, capsys):
    def run(*flags, content=REGISTER):
        (tmp_path / "register.csv").write_bytes(as_bytes(content))
        call_command("check_cubes", tmp_path / "register.csv", *flags)
        return capsys.readouterr()

    return run


def verdicts(output):
    return {s["name"]: [sample["verdict"] for sample in s["samples"]] for s in json.loads(output.out)["series"]}


def test_json_has_each_series_in_order_and_notices_go_apart(check):
    output = check("--json")
    blinding, strong, weak = json.loads(output.out)["series"]
    assert (blinding["samples"][0]["criterion"], blinding["samples"][0]["flags"]) == (None, ["weak_lone_cube"])
    assert [(s["sample"], s["flags"]) for s in strong["samples"]] == [("S2", ["off_day"]), ("S10", [])]
    assert weak["samples"][1] == {
        "sample": "W2",
        "cast": "2025-01-08",
        "result": 50.5,
        "criterion": "C1",
        "mean4": 50.5,
        "sd40": None,
        "verdict": "fail",
        "reasons": ["mean"],
        "flags": ["no_pair_check"],
    }
    assert "day first" in output.err


@pytest.mark.parametrize("flags", [("--start", "C2"), ("--cube-size", "150")])
def test_a_mean_of_50_5_meets_45_plus_5(check, flags):
    assert verdicts(check("--json", *flags))["Weak"] == ["pass", "pass"]


def test_pooling_lets_the_strong_mix_carry_the_weak(check):
    assert verdicts(check("--json", "--series-by", "grade")) == {"C15": ["pending"], "C45": ["pass"] * 4}


def test_the_table_shows_the_working(check):
    line = next(line for line in check().out.splitlines() if line.startswith("W2"))
    assert line.split()[:10] == ["W2", "08", "Jan", "2025", "50.5", "43", "50.5", "52", "C1", "fail"]


def test_flags_answer_the_readers_questions(check):
    content = "When,Class,Left,Right\n1/2/25,C32/40,50,51\n1/2/25,C32/40,50,51"
    mapped = ("--map", "cube_a=Left", "--map", "cube_b=Right")
    with pytest.raises(CommandError, match="--map"):
        check(content=content)
    with pytest.raises(CommandError, match="--grade C32/40="):
        check(*mapped, content=content)
    assert "--merge-repeats" in check(*mapped, "--grade", "C32/40=40", content=content).err
    output = check(*mapped, "--grade=C32/40=40", "--merge-repeats", "--date-order=mdy", "--json", content=content)
    ((grade, (sample,)),) = ((s["grade"], s["samples"]) for s in json.loads(output.out)["series"])
    assert (grade, sample["cast"]) == (40, "2025-01-02")


@pytest.mark.parametrize("flag", ["--map=colour=Mix", "--map=mix", "--grade=C32/40=high", "--sheet=Two"])
def test_bad_flags_are_refused(check, flag):
    with pytest.raises(CommandError):
        check(flag)

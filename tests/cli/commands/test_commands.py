import pytest

from support import EXAMPLE, JOINT_FLAGS, json_lines

NEW = ["job", "new", "Pump", "--group", "Casing", "--bolts", "2", *JOINT_FLAGS]
TARGET = ["--target", "120kN", "--tolerance", "10%"]
TIMES = ["--ref-tof", "81.494us", "--tof", "82.100us"]


def test_calc_joint(run):
    flags = ["--area", "245mm2", "--modulus", "206.15GPa", "--json"]
    (joint,) = json_lines(run("calc", "joint", *JOINT_FLAGS, *flags))
    assert joint["effective_length_mm"] == pytest.approx(200)
    assert joint["stress_area_mm2"] == pytest.approx(245)
    assert joint["load_factor_kn_per_mm"] == pytest.approx(252.53, abs=0.005)
    assert "25091 N/0.1mm or 1432757 lbf/in" in run("calc", "joint", *JOINT_FLAGS).stdout


def test_calc_ultrasonic(run):
    warmth = ["--ref-temp", "68F", "--temp", "23C"]
    (load,) = json_lines(run("calc", "ultrasonic", *JOINT_FLAGS, *TIMES, *warmth, "--json"))
    assert (load["load_kn"], load["elongation_mm"]) == pytest.approx((118.37, 0.47175), rel=2e-5)
    assert load["uncertainty_kn"] > 11.8
    assert load["warnings"] == []
    cold = run("calc", "ultrasonic", *JOINT_FLAGS, *TIMES, "--temp", "-5C").stdout
    assert "A temperature is missing" in cold


def test_a_job_from_start_to_report(run, tmp_path):
    (tmp_path / "in.csv").write_text(EXAMPLE)
    assert run(*NEW, *TARGET).exit_code == 0
    assert json_lines(run("import", "pump", "in.csv", "--json"))[0]["added"] == 2
    read, unread = json_lines(run("status", "Pump", "--json"))
    assert (read["group"], read["bolt"], read["verdict"]) == ("Casing", "1", "ok")
    assert read["load_kn"] == pytest.approx(118.37, abs=0.005)
    assert (unread["load_kn"], unread["uncertainty_kn"], unread["verdict"]) == (None, None, None)
    history = json_lines(run("history", "Pump", "--json"))
    assert [(h["stage"], h["sent"]["tof_us"]) for h in history] == [
        ("reference", 81.494),
        ("tighten", 82.1),
    ]
    for command in ("status", "history"):
        assert "118.4 ± 20.6 kN" in run(command, "Pump").stdout
    assert run("report", "Pump", "-o", "out.html").exit_code == 0
    assert "118.4 ± 20.6 kN" in (tmp_path / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--clamp", "180kN"], "a unit of force, not length"),
        (["--clamp", "180"], "has no unit; write it like 180mm. (--clamp)"),
        (["--material", "cheese"], "Unknown material 'cheese'"),
        (["--material", "custom"], "(--stress-factor)"),
        (["--joint", "weld"], "'weld' is not a joint"),
        (["--length", "100mm"], "more than the clamp length"),
        (["--target", "200kN"], "past yield"),
        (["--bolts", "1001"], "1 to 1,000 bolts"),
        (["--bolts", "0"], "1 to 1,000 bolts"),
        (["--group", " "], "(--group)"),
    ],
)
def test_refused_input_exits_1_with_a_sentence_and_stores_nothing(run, tmp_path, flags, cause):
    result = run(*NEW, *TARGET, *flags)
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr
    assert not (tmp_path / "test.db").exists()


def test_other_refusals(run):
    assert "no database" in run("status", "Pump").stderr
    run(*NEW, *TARGET)
    assert "already has a group" in run(*NEW, *TARGET).stderr
    assert "Did you mean 'Pump'" in run("status", "Pumq").stderr
    assert "There is no file" in run("import", "Pump", "gone.csv").stderr
    assert "There is no port" in run("listen", "nortronic", "/dev/no-such-port").stderr
    assert "There is no driver" in run("listen", "hammer", "loop://").stderr
    assert "needs a terminal" in run().stderr


def test_wrong_usage_exits_2(run):
    assert [run(*line).exit_code for line in (["status"], ["frob"], ["calc", "joint"])] == [2, 2, 2]

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from support import JOINT_FLAGS, json_lines, outside_data

BIWAVE = "--unloaded-ratio 1.83 --shape-factor 1.10 --beta-long 2.27397e-5 --beta-shear 4.69069e-6"
TRAVEL = "--snug-force 42.1kN --sensitivity 0.662kN/um"


def table(name, header, *columns):
    rows = (",".join(f"{value:.6f}" for value in row) for row in zip(*columns, strict=True))
    Path(name).write_text("\n".join([header, *rows]))
    return name


def new_group(run, flags):
    made = run(
        *[
            "job",
            "new",
            "Pump",
            "--group",
            "Hub",
            "--bolts",
            "3",
            "--target",
            "120kN",
            "--tolerance",
            "10%",
        ],
        *JOINT_FLAGS,
        *flags.split(),
    )
    assert made.exit_code == 0, made.output


def imported(run, columns, *rows):
    Path("in.csv").write_text("\n".join([f"bolt,stage,{columns}", *rows]))
    assert run("import", "Pump", "in.csv").exit_code == 0
    return json_lines(run("status", "Pump", "--json"))


def test_calc_biwave(run):
    times = "--tof-long 61.504407us --tof-shear 111.820408us"
    (found,) = json_lines(run(*f"calc biwave {times} {BIWAVE} --json".split()))
    assert found["stress_mpa"] == pytest.approx(400.0, abs=0.05)
    assert "spread" in found["warnings"][0]


def test_analyse_torque_gives_a_load_only_with_a_coefficient(run):
    angles = np.linspace(0, 240, 500)
    name = table("c.csv", "angle (deg),torque (Nm)", angles, 5 + 6 * np.maximum(angles - 200, 0))
    (plain,) = json_lines(run("analyse", "torque", name, "--json"))
    assert (plain["clamp_angle_deg"], plain["load_kn"]) == (pytest.approx(40, abs=0.1), None)
    (found,) = json_lines(run("analyse", "torque", name, "--coefficient", "2.8875kN/deg", "--json"))
    assert found["load_kn"] == pytest.approx(115.5, abs=0.3)
    assert found["uncertainty_kn"] == pytest.approx(0.25 * 115.5, abs=0.3)


def test_the_measured_curve_past_yield(run):
    path = outside_data("torque-angle/past-yield.txt")
    (found,) = json_lines(run("analyse", "torque", path, "--coefficient", "1kN/deg", "--json"))
    assert (found["yielded"], found["load_kn"]) == (True, None)
    assert found["peak_torque_nm"] == pytest.approx(172.1, abs=0.05)
    assert found["yield_torque_nm"] == pytest.approx(155.2, rel=0.1)


@pytest.mark.parametrize("name", ["rexroth-ok.json", "rexroth-nok.json"])
def test_measured_rexroth_results_peak_as_their_graphs_do(run, name):
    path = outside_data(f"torque-angle/{name}")
    steps = json.loads(path.read_text())["tightening steps"]
    (found,) = json_lines(run("analyse", "torque", path, "--json"))
    assert found["peak_torque_nm"] == max(max(step["graph"]["torque values"]) for step in steps)
    assert 0 < found["prevailing_torque_nm"] < found["peak_torque_nm"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"torque unit": "Nm"}', "not a Rexroth result"),
        ("{broken", "not valid JSON"),
        ("angle (deg),torque (Nm)\n1,2\n2,3\n", "only a few points"),
        ("a,b\n1,2\n", "angle (deg) and torque (Nm)"),
    ],
)
def test_a_bad_curve_file_says_why(run, text, words):
    Path("bad").write_text(text)
    result = run("analyse", "torque", "bad")
    assert (result.exit_code, words in result.stdout) == (1, True)


def test_analyse_displacement(run):
    travels = np.linspace(0, 111.34, 800)
    resistances = 2 + np.maximum(80 - travels, 0) / 10
    name = table("d.csv", "displacement (um),resistance (ohm)", travels, resistances)
    (found,) = json_lines(run("analyse", "displacement", name, *TRAVEL.split(), "--json"))
    assert found["load_kn"] == pytest.approx(62.85, abs=0.2)


def test_without_a_coefficient_bolts_are_ranked(run):
    new_group(run, "--method torque-angle")
    bolts = imported(run, "clamp angle (deg)", "1,audit,80", "2,audit,41", "3,audit,84")
    assert [(b["state"], b["rank"], b["load_kn"]) for b in bolts] == [
        ("ranked", place, None) for place in (2, 1, 3)
    ]


@pytest.mark.parametrize(
    ("flags", "columns", "row", "kilonewtons"),
    [
        # 2.5 mm ÷ (360 × (1/250.914 + 0.001) mm/kN) × 80°
        ("--method torque-angle --compliance 1um/kN", "clamp angle (deg)", "80", 111.44),
        (f"--method displacement {TRAVEL}", "travel past snug (um)", "60", 81.82),
        # 400 MPa on the 20 mm shank
        (
            f"--method two-wave {BIWAVE} --ratio-spread 0.0002 --shear-temperature-factor 140ppm/C",
            "longitudinal time (us),shear time (us),temperature (C)",
            "82.005876,149.093877,20",
            125.66,
        ),
    ],
)
def test_each_method_reaches_status_and_reports(run, flags, columns, row, kilonewtons):
    new_group(run, flags)
    bolt = imported(run, columns, f"1,tighten,{row}")[0]
    assert bolt["load_kn"] == pytest.approx(kilonewtons, abs=0.02)
    assert bolt["uncertainty_kn"] > 0.05 * kilonewtons
    for name in ("r.csv", "r.html"):
        assert run("report", "Pump", "-o", name).exit_code == 0
    with Path("r.csv").open(encoding="utf-8-sig") as file:
        assert float(next(csv.DictReader(file))["load (kN)"]) == pytest.approx(kilonewtons, abs=0.1)
    assert f"{kilonewtons:.1f}" in Path("r.html").read_text()
    assert json_lines(run("import", "Pump", "r.csv", "--json"))[0]["added"] == 0


def test_bolts_are_ranked_where_the_median_clamp_angle_is_zero(run):
    new_group(run, "--method torque-angle")
    imported(run, "clamp angle (deg)", "1,tighten,0", "2,tighten,30", "3,tighten,0")
    assert "30.0°, 3 of 3 from the loosest" in run("status", "Pump").output
    assert run("report", "Pump", "-o", "report.pdf").exit_code == 0

"""Scans and curves in the layouts in which real instruments save them."""

import json
from pathlib import Path

import pytest

from boltwright.drivers.files.scopes.scans import read_scan
from support import json_lines, outside_data

TRACES = Path(__file__).with_name("traces")
UNCLEAR = {"scan-keysight-two-channels.csv", "scan-steady-pulse-train.csv"}
SAMPLES = [line.split(",")[1] for line in (TRACES / "scan-control.csv").read_text().split()[2:]]


def lines_of(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def echo(run, path, *flags):
    (line,) = lines_of(run("analyse", "echo", path, "--length", "30mm", "--json", *flags))
    return line


def scan(top, row):
    """Writes the control scan, whose samples are 20 ns apart, in another layout."""
    Path("scan.csv").write_text("\n".join([*top, *(row(n, v) for n, v in enumerate(SAMPLES))]))
    return "scan.csv"


def rexroth(name):
    return json.loads((TRACES / f"curve-rexroth-{name}.json").read_text())


@pytest.mark.parametrize("name", sorted({path.name for path in TRACES.glob("scan-*")} - UNCLEAR))
def test_every_makers_scan_gives_the_same_round_trip(run, name):
    assert echo(run, TRACES / name)["tof_us"] == pytest.approx(10, abs=0.001)


@pytest.mark.parametrize(
    ("top", "row"),
    [
        (["Sample rate: 50 MSa/s"], lambda n, v: v),
        (["Abtastrate;50;MHz", "Nr;Spannung"], lambda n, v: f"{n + 1};{v}".replace(".", ",")),
        (["dt [ns],20", "", "Data"], lambda n, v: v),
        (["XINCR,2e-8", "temps,tension"], lambda n, v: f"{n * 0.02:.2f},{v}"),
        (["Signal\tZeit [ms]"], lambda n, v: f"{v}\t{n * 2e-5:.5f}"),
        (["No.,Time (ns),Ch A"], lambda n, v: f"{n},{n * 20},{v}"),
        (["Sample Interval,1e-9", "Second,Volt"], lambda n, v: f"{n * 2e-8:.6e},{v}"),
        (["CH1V\tt0 =0\ttInc = 2e-8"], lambda n, v: f"{v}\t\t"),
        (["# sample interval 20 ns"], lambda n, v: v),
        ([], lambda n, v: f"  {n * 2e-8:.6e}   {v}"),
    ],
    ids=["rate", "counted", "step", "no unit", "time last", "both", "thinned", "tabs", "#", "gap"],
)
def test_the_time_axis_is_found_by_its_meaning(run, top, row):
    assert echo(run, scan(top, row))["tof_us"] == pytest.approx(10, abs=0.001)


def test_a_preamble_that_differs_from_the_column_gets_a_question(run):
    path = scan(["Sample interval,20 ns", "time (us),volts"], lambda n, v: f"{n * 0.021:.3f},{v}")
    assert "21 ns apart, but the lines above them say 20 ns" in echo(run, path)["reason"]
    assert echo(run, path, "--column", "time=ignore")["tof_us"] == pytest.approx(10, abs=0.001)
    assert echo(run, path, "--column", "time=time")["tof_us"] == pytest.approx(10.5, abs=0.001)


@pytest.mark.parametrize(
    ("top", "row", "words"),
    [
        ([], lambda n, v: f"{n * 0.02:.2f},{v}", "has no unit"),
        (["index,volts"], lambda n, v: f"{n},{v}", "sample interval,20 ns"),
        (["t (ns),v"], lambda n, v: f"{n * 20},{'' if n == 700 else v}", "line 702"),
        (["t (ns),v"], lambda n, v: f"{n * 20},{'over' if n == 3 else v}", "line 5"),
        (["t (us),v"], lambda n, v: f"{'~' * (n == 0)}{n * 0.02:.2f},{v}", "line 2"),
        (["t (ns),v"], lambda n, v: f"{n * 20},({v})", "line 2"),
        (["Time(s),CH1V,CH2V"], lambda n, v: f"{n * 2e-8:.6e},{v},{v}", "two columns"),
    ],
)
def test_what_a_scan_leaves_open_is_said(run, top, row, words):
    assert words in echo(run, scan(top, row))["reason"]


def test_a_number_that_is_a_title_and_a_place_gets_a_question(run):
    path = TRACES / "scan-keysight-two-channels.csv"
    assert '--column "channel 2=ignore"' in echo(run, path)["reason"]
    assert "may be the column with that title" in echo(run, path, "--column", "2=ignore")["reason"]
    for answer in ("channel 2=ignore", "3=ignore", "channel 1=amplitude"):
        assert echo(run, path, "--column", answer)["tof_us"] == pytest.approx(10, abs=0.001)


def test_a_train_of_pulses_is_no_bolt_of_that_length(run):
    assert "repeat at 65%" in echo(run, TRACES / "scan-steady-pulse-train.csv")["reason"]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("m20-bolt-100", 213.6),
        ("m36-stud-200", 368.8),
        ("m8-bolt-50", 113.4),
        ("m24-bolt-300", 775.2),
        ("m12-bolt-160", None),
    ],
)
def test_computed_bolts_from_outside(run, name, change):
    loose, loaded = (outside_data(f"bolt-echoes/{name}-{one}.csv") for one in ("loose", "loaded"))
    line = echo(run, loaded, "--reference", loose, "--length", f"{name.split('-')[2]}mm")
    assert line["delta_tof_ns"] == (change and pytest.approx(change, rel=0.04))
    assert change or "higher frequency" in line["reason"]


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("german-grad.csv", [None]),
        ("rexroth-control.json", [None]),
        ("rexroth-base64.json", [None]),
        ("rexroth-one-per-line.json", ["result 1", "result 2"]),
        ("rexroth-two-spindles.json", ["spindle 1", "spindle 2"]),
    ],
)
def test_each_spindle_and_result_gets_a_line(run, name, parts):
    lines = json_lines(run("analyse", "torque", TRACES / f"curve-{name}", "--json"))
    assert [line["part"] for line in lines] == parts
    for line in lines:
        assert line["clamp_angle_deg"] == pytest.approx(60, abs=1)
        assert line["peak_torque_nm"] == pytest.approx(121.5, abs=0.05)


def test_a_damaged_result_in_a_log_leaves_the_others_readable(run):
    good, rejected, flat = rexroth("base64"), rexroth("control"), rexroth("control")
    good["tightening steps"].insert(0, {"name": "wait"})
    rejected["result"] = "NOK"
    flat["tightening steps"][0]["graph"]["torque values"] = [3.5] * 161
    texts = [json.dumps(one) for one in (good, good, rejected, flat, rexroth("two-spindles"))]
    Path("log").write_text("\r\n".join([texts[0], texts[1][:200], *texts[2:]]))
    result = run("analyse", "torque", "log", "--json")
    lines = lines_of(result)
    assert [line["ok"] for line in lines] == [True, False, True, False, True, True]
    assert "from line 2" in lines[1]["reason"]
    assert "not OK" in lines[2]["warnings"][0]
    assert lines[3]["peak_torque_nm"] == 3.5
    assert lines[5]["part"] == "result 5, spindle 2"
    assert (result.exit_code, "2 of 6" in result.stderr) == (1, True)


def test_a_hard_joint_with_ripple(run):
    path = TRACES / "curve-hard-joint-with-ripple.csv"
    (line,) = json_lines(run("analyse", "torque", path, "--json"))
    assert line["clamp_angle_deg"] == pytest.approx(25.6, abs=1)


def test_a_bolt_that_breaks_has_a_peak_and_no_load(run):
    path = TRACES / "curve-bolt-breaks.csv"
    (line,) = lines_of(run("analyse", "torque", path, "--coefficient", "0.5kN/deg", "--json"))
    assert (line["ok"], line["load_kn"], line["peak_torque_nm"]) == (False, None, 80.91)
    assert "broken" in line["reason"]


@pytest.mark.parametrize(
    "top",
    [['"HResolution",2e-8', '"HOffset",{}'], ["Start:,0", "XInc:,2e-8", "XOrg:,{}", "Data:,"]],
)
def test_the_start_that_a_preamble_gives_is_used(top):
    path = scan([line.format("-2.1e-6") for line in top], lambda n, v: v)
    assert read_scan(Path(path)).start == pytest.approx(-2.1e-6)


def test_times_with_three_digits_will_do_beside_a_stated_step(run):
    path = scan(["Sample Interval,2e-8", "TIME,CH1"], lambda n, v: f"{n * 2e-8:.2E},{v}")
    assert echo(run, path)["tof_us"] == pytest.approx(10, abs=0.001)


def test_a_channel_can_be_chosen_for_a_scan_whose_reference_has_only_one(run):
    flags = "--reference", TRACES / "scan-control.csv", "--column", "channel 2=ignore"
    line = echo(run, TRACES / "scan-keysight-two-channels.csv", *flags)
    assert line["delta_tof_ns"] == pytest.approx(0, abs=1)


def test_a_rectified_scan_is_named(run):
    path = scan(["t (ns),v"], lambda n, v: f"{n * 20},{max(float(v), 0)}")
    assert "rectified" in echo(run, path)["reason"]

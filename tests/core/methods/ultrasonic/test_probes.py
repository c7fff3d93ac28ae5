import pytest

from boltwright.core.methods.ultrasonic.probes import suggested_probe
from support import HEADER, JOINT_FLAGS, joint, json_lines

SLENDER = ["--material", "8.8", "--thread", "M12", "--joint", "stud", "--clamp", "130mm"]
SLENDER += ["--length", "160mm"]
GROUP = ["--group", "Casing", "--bolts", "1", "--target", "40kN", "--tolerance", "10%", "--json"]


def probe_warnings(run, *flags):
    (line,) = json_lines(run("job", "new", "Pump", *GROUP, *flags))
    return [text for text in line["warnings"] if "probe" in text]


@pytest.mark.parametrize(
    ("thread", "length", "megahertz", "millimetres"),
    # By hand, with 5.89 mm/µs: the lowest frequency with d/λ ≥ 9 and L·λ/d² ≤ 0.8.
    [("M8", 50, 7.5, 3.2), ("M20", 100, 5, 12.7), ("M36", 200, 2.25, 19), ("M12", 160, 10, 6.35)],
)
def test_the_probe_that_is_suggested(thread, length, megahertz, millimetres):
    found = suggested_probe(joint(thread, clamp=0.6 * length, length=length))
    assert found == pytest.approx((megahertz * 1e6, millimetres / 1e3))


def test_a_probe_that_suits_gives_no_warning(run):
    assert probe_warnings(run, *JOINT_FLAGS, "--probe", "5MHz") == []


def test_a_probe_whose_wave_is_guided_is_named_with_a_better_one(run):
    (warning,) = probe_warnings(run, *SLENDER, "--probe", "2.25MHz")
    assert "2.25 MHz" in warning
    assert warning.endswith("Use a probe of 10 MHz.")


@pytest.mark.parametrize(("probe", "holds"), [("2.25MHz", ["guided-probe"]), ("10MHz", [])])
def test_a_gauges_number_from_such_a_probe_is_held(run, tmp_path, probe, holds):
    probe_warnings(run, *SLENDER, "--probe", probe)
    rows = "Casing,1,reference,54.330,20,2026-03-14 09:00,AK\n"
    rows += "Casing,1,tighten,54.736,20,2026-03-14 10:00,AK\n"
    (tmp_path / "r.csv").write_text(HEADER + rows)
    assert run("import", "Pump", "r.csv").exit_code == 0
    (bolt,) = json_lines(run("status", "Pump", "--json"))
    assert bolt["holds"] == holds


@pytest.mark.parametrize("probe", ["5", "5mm", "500MHz", "-5MHz"])
def test_a_probe_that_cannot_be_is_refused(run, probe):
    result = run("job", "new", "Pump", *GROUP, *JOINT_FLAGS, "--probe", probe)
    assert (result.exit_code, "--probe" in result.output) == (1, True)

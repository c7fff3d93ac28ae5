import json

import numpy as np
import pytest

from boltwright.drivers.sim.scans import EchoingBolt, Probe, Seating
from support import json_lines, outside_data


def analysed(run, name, *flags):
    result = run("analyse", "echo", outside_data(f"echoes/{name}.csv"), *flags, "--json")
    line = json.loads(result.stdout)
    assert result.exit_code == (0 if line["ok"] else 1)
    return line


@pytest.mark.parametrize(
    ("name", "flags", "listed", "within"),
    [
        ("steel-10mm-good", "--length 10mm --delay 37.3us", 3.371, 0.003),
        ("steel-10mm-weak", "--length 10mm --delay 37.3us", 3.371, 0.003),
        ("aluminium-40mm", "--length 40mm --velocity 6320m/s", 12.46, 0.02),
    ],
)
def test_measured_scans_give_their_listed_answers(run, name, flags, listed, within):
    assert analysed(run, name, *flags.split())["tof_us"] == pytest.approx(listed, abs=within)


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("steel-10mm-clipped", "--length 10mm --delay 37.3us", "clipped"),
        ("steel-25mm-overlapping", "--length 25mm --delay 16.9us", "overlaps"),
        ("aluminium-40mm", "--length 80mm", "No echo where the length says"),
    ],
)
def test_measured_scans_that_are_refused(run, name, flags, cause):
    line = analysed(run, name, *flags.split())
    assert (line["ok"], line["tof_us"]) == (False, None)
    assert cause in line["reason"]


def test_measured_ringing_shots_whose_second_echo_has_another_shape(run):
    reference = outside_data("echoes/ringing-shot-a.csv")
    line = analysed(run, "ringing-shot-b", "--length", "115mm", "--reference", reference)
    assert abs(line["delta_tof_ns"]) < 2
    assert line["echoes"] == 2
    assert (
        "good to a cycle only"
        in analysed(run, "ringing-shot-a", "--length", "115mm")["warnings"][0]
    )


@pytest.fixture
def rows():
    rng = np.random.default_rng(1)
    bolt = EchoingBolt(rng)
    traces = [bolt.scan(Probe(5e6, 60e6), Seating(), t, 4000, 0.003, rng) for t in (27e-6, 27.2e-6)]
    return [[(n / 60, value) for n, value in enumerate(trace.samples)] for trace in traces]


def write(path, rows, header="time (us),amplitude", line="{:.4f},{:.5f}".format, encoding="utf-8"):
    path.write_text("\n".join([header, *(line(*row) for row in rows)]), encoding=encoding)


@pytest.mark.parametrize(
    "form",
    [
        {},
        {
            "header": "Time [µs];Amplitude [V]",
            "line": lambda t, v: f"{t:.4f};{v:.5f}".replace(".", ","),
            "encoding": "cp1252",
        },
        {"header": "x-axis,1\nsecond,Volt", "line": lambda t, v: f"{t * 1e-6:+.6E},{v:+.4E}"},
        *(
            {"header": header, "line": lambda t, v: f"{t * 1e-6:.6e},{v:.4e}"}
            for header in (
                "Model,MSO56\n\nHorizontal Units,s\nRecord Length,4000\nLabel,\nTIME,CH1",
                "LECROYHDO9404,30152,Waveform\nSegments,1,SegmentSize,4000\nTime,Ampl",
                "Record Length,4000\nSource,CH1\nSecond,Value",
                "Time,Channel A\n(s),(V)\n",
            )
        ),
        {
            "header": f"X,CH1,Start,Increment,\nSequence,Volt,0.000000e+00,{1e-6 / 60:.6e},",
            "line": lambda t, v: f"{round(t * 60)},{v:.4e},",
        },
        {
            "header": f"Record Length,4.000000e+03,,{-1e-6 / 60:.9e},0.0,",
            "line": lambda t, v: f",,,{t * 1e-6:.9e},{v:.5f},",
        },
        {
            "header": "Scope export\n\nTIME_NS\tCH1",
            "line": lambda t, v: f"{t * 1e3:.1f}\t{v * 512 + 512:.0f}",
            "encoding": "utf-16",
        },
    ],
)
def test_however_a_scan_was_saved(run, tmp_path, rows, form):
    write(tmp_path / "a.csv", rows[0])
    write(tmp_path / "b.csv", rows[1], **form)
    (line,) = json_lines(
        run("analyse", "echo", "b.csv", "--length", "80mm", "--reference", "a.csv", "--json")
    )
    assert (line["tof_us"], line["delta_tof_ns"]) == pytest.approx((27.2, 200), rel=0.004)


def test_every_file_gets_a_line(run, tmp_path, rows):
    write(tmp_path / "good.csv", rows[0])
    write(tmp_path / "gap.csv", rows[0][:1700] + rows[0][1703:])
    write(tmp_path / "bare.csv", rows[0], header="time,amplitude")
    write(tmp_path / "word.csv", [*rows[0], (99, float("nan"))])
    names = ["gap.csv", "good.csv", "gone.csv", "bare.csv", "word.csv"]
    result = run("analyse", "echo", *names, "--length", "80mm", "--json")
    reasons = [json.loads(line)["reason"] for line in result.stdout.splitlines()]
    assert (result.exit_code, reasons[1]) == (1, None)
    for reason, cause in zip(
        reasons, ["line 1702", None, "no file", "--unit", "line 4002"], strict=True
    ):
        assert cause is None or cause in reason
    assert run("analyse", "echo", "bare.csv", "--length", "80mm", "--unit", "us").exit_code == 0

"""Damaged scans and curves give a figure or a refusal in words, and take little memory."""

import json
import random
import tracemalloc
from pathlib import Path

import pytest

TRACES = sorted(Path(__file__).with_name("traces").iterdir())
TOKENS = [
    *(b"", b"0", b"-", b",", b";", b"\t", b"\n", b'"', b"\x00", b"\xff", b"[", b"{", b"null"),
    *(b"1e308", b"1e-320", b"-1e999", b"nan", b"NaN", b"9" * 5000, b"[" * 3000, b",1" * 3000),
]
MOST_BYTES = 40e6


def damaged(rng, data):
    for _ in range(rng.choice([1, 1, 2, 5])):
        # Most of a file's structure is at its top.
        at = rng.randrange(min(len(data), rng.choice([60, 400, 10**6])) + 1)
        rest = data[at + rng.choice([0, 1, 3, 12, 300]) :] if rng.random() < 0.93 else b""
        data = data[:at] + rng.choice(TOKENS) + rest
    return data


def outcome(run, path, data):
    Path("file").write_bytes(data)
    is_scan = path.name.startswith("scan")
    flags = ["echo", "--length", "30mm"] if is_scan else ["torque", "--coefficient", "1kN/deg"]
    result = run("analyse", *flags, "file", "--json")
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.exit_code == (0 if all(line["ok"] for line in lines) else 1)
    return lines


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", TRACES, ids=lambda path: path.name)
def test_a_damaged_file_gives_a_figure_or_a_reason(run, path):
    rng = random.Random(path.name)
    for _ in range(20):
        lines = outcome(run, path, damaged(rng, path.read_bytes()))
        assert lines
        for line in lines:
            figure = line.get("tof_us") or line.get("clamp_angle_deg")
            assert figure > 0 if line["ok"] else len(line["reason"].split()) > 4


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("scan", b"Points,1e15\nX Range,0 30 us\n" + b"1\n" * 100),
        ("scan", (b"1," * 3000 + b"\n") * 100),
        ("scan", b"t (s),v\n" + b"".join(b"%de-11,%d\n" % (n, n % 7) for n in range(1, 200))),
        ("curve", b'{"a":' * 50_000),
        ("curve", b"{\n" * 50_000),
        ("curve", b'{"torque unit":"Nm","tightening steps":[{"graph_b64":{"points":1e12}}]}'),
    ],
    ids=["length", "wide", "step", "deep", "damaged", "points"],
)
def test_no_figure_in_a_file_decides_how_much_memory_is_taken(run, name, data):
    outcome(run, Path(name), b"")
    tracemalloc.start()
    try:
        (line,) = outcome(run, Path(name), data)
        _, most = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (line["ok"], most < MOST_BYTES) == (False, True)

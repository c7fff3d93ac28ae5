from pathlib import Path

import pytest

from support import json_lines

GERMAN = (
    "Messprotokoll Pumpe vom März\n"
    "Schraube;Schritt;Laufzeit;Wärme (°C);Tag\n"
    "1;reference;81,494;20,0;03/04/2026\n"
    "1;tighten;82,100;23,0;03/04/2026\n"
)
MAPPED = ["--column", "schraube=bolt", "--column", "2=stage", "--column", "Laufzeit=tof"]
MAPPED += ["--column", "Wärme (°C)=temperature", "--column", "Tag=date"]


def test_each_refusal_names_the_flag_that_settles_it(run, group):
    Path("in.csv").write_text(GERMAN, encoding="cp1252")
    given = []
    for flag, answer in (
        ("--column", MAPPED),
        ("--unit", ["--unit", "us"]),
        ("--date-order", ["--date-order", "dmy"]),
    ):
        result = run("import", "Pump", "in.csv", *given)
        assert (result.exit_code, f"({flag}" in result.stderr) == (1, True)
        given += answer
    assert json_lines(run("import", "Pump", "in.csv", *given, "--json"))[0]["added"] == 2
    last = json_lines(run("history", "Pump", "--json"))[-1]
    assert (last["load_kn"], last["time"][:10]) == (pytest.approx(118.37, abs=0.01), "2026-04-03")


def test_a_given_unit_does_not_override_the_files_own(run, group):
    Path("in.csv").write_text("bolt,stage,tof (us),temp\n1,reference,81.494,68\n")
    assert run("import", "Pump", "in.csv", "--unit", "ns", "--unit", "F").exit_code == 0
    (reading,) = json_lines(run("history", "Pump", "--json"))
    assert (reading["sent"]["tof_us"], reading["temperature_c"]) == pytest.approx((81.494, 20))


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--column", "Laufzeid=tof"], "no column 'Laufzeid'. Did you mean 'Laufzeit'?"),
        (["--column", "Laufzeit=time of flite"], "Did you mean 'time of flight'?"),
        (["--column", "9=bolt"], "only 5 columns"),
        (["--column", "bolt"], "Write 'bolt' like"),
        (["--unit", "furlong"], "not a unit"),
        (["--unit", "us", "--unit", "ns"], "Two units of time"),
    ],
)
def test_a_wrong_answer_is_explained(run, group, flags, said):
    Path("in.csv").write_text(GERMAN)
    assert said in run("import", "Pump", "in.csv", *flags).stderr

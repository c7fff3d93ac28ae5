from pathlib import Path

import pytest

from support import JOINT_FLAGS, json_lines

SHEETS = Path(__file__).with_name("sheets")


class Site:
    """Holds the job J, whose flanges have eight M20 studs at 120 kN ± 15 %."""

    def __init__(self, run):
        self.run = run

    def flanges(self, *names, flags="--passes none"):
        usual = f"--bolts 8 --target 120kN --tolerance 15% {flags}".split()
        for name in names:
            json_lines(self.run("job", "new", "J", "--group", name, *JOINT_FLAGS, *usual, "--json"))

    def attempt(self, file, *flags, command="import"):
        """Imports one of the stored sheets, a path, or some lines of text."""
        if "\n" in str(file):
            Path("in.csv").write_text(file, encoding="utf-8")
            file = "in.csv"
        path = SHEETS / file if (SHEETS / file).exists() else file
        return self.run(*command.split(), "J", path, *flags, "--json")

    def take(self, *line, **options):
        (result,) = json_lines(self.attempt(*line, **options))
        return result

    def refusal(self, *line, **options):
        result = self.attempt(*line, **options)
        assert result.exit_code == 1, result.output
        return result.stderr

    def undo(self, imported):
        return json_lines(self.run("undo-import", "J", imported["batch"], "--json"))[0]

    @property
    def bolts(self):
        return json_lines(self.run("status", "J", "--json"))

    @property
    def history(self):
        return json_lines(self.run("history", "J", "--json"))

    @property
    def loads(self):
        read = (bolt for bolt in self.bolts if bolt["load_kn"] is not None)
        return {f"{bolt['group']} {bolt['bolt']}": round(bolt["load_kn"], 1) for bolt in read}


@pytest.fixture
def site(run):
    return Site(run)

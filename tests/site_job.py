"""A job that is made, fed and asked by commands alone."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

from support import JOINT_FLAGS, json_lines, microseconds_at

COLUMNS = {
    "time": "time",
    "celsius": "temperature (C)",
    "torque": "torque (Nm)",
    "angle": "angle (deg)",
    "gauge": "instrument",
    "probe": "transducer",
    "number": "pass",
    "turned": "nut turned",
}


class SiteJob:
    """Holds one group of M20 studs. The band is 93.5 to 126.5 kN, unless flags change it."""

    def __init__(self, run, bolts=1, flags=""):
        self.run, self._rows = run, []
        self._time = datetime.now(UTC).replace(microsecond=0) - timedelta(days=800)
        usual = f"--group G --bolts {bolts} --target 110kN --tolerance 15% --passes none {flags}"
        (self.made,) = json_lines(run("job", "new", "J", *JOINT_FLAGS, *usual.split(), "--json"))

    def wait(self, days):
        self._time += timedelta(days=days)

    def read(self, bolt, stage, kilonewtons=0.0, celsius=20, **more):
        """Notes a reading that shows this load, as the gauge would at that temperature."""
        self._time += timedelta(seconds=61)
        warmth = 1 + 104e-6 * ((20 if celsius is None else celsius) - 20)
        cells = {"time": self._time.isoformat(), "celsius": celsius, **more}
        time = f"{microseconds_at(kilonewtons) * warmth:.5f}"
        rest = ("" if cells.get(key) is None else str(cells[key]) for key in COLUMNS)
        self._rows.append(",".join([str(bolt), stage, time, *rest]))

    def tighten(self, bolts, kilonewtons=110.0, **more):
        for bolt in bolts:
            self.read(
                bolt, "reference", **{k: v for k, v in more.items() if k in ("gauge", "celsius")}
            )
        for bolt in bolts:
            self.read(bolt, "tighten", kilonewtons, **more)

    def store(self):
        if self._rows:
            header = ",".join(["bolt,stage,time of flight (us)", *COLUMNS.values()])
            Path("rows.csv").write_text("\n".join([header, *self._rows]))
            self._rows = []
            self.import_file("rows.csv")

    def import_file(self, path):
        (self.imported,) = json_lines(self.run("import", "J", path, "--json"))

    def accept(self, *flags):
        self.store()
        return self.run("accept", "J", "--group", "G", "--reason", "Checked on the bar", *flags)

    @property
    def bolts(self):
        self.store()
        return json_lines(self.run("status", "J", "--json"))

    @property
    def holds(self):
        return [bolt["holds"] for bolt in self.bolts]

    @property
    def states(self):
        return [bolt["state"] for bolt in self.bolts]

    def report(self, ending="json"):
        self.store()
        assert self.run("report", "J", "-o", f"r.{ending}").exit_code == 0
        text = Path(f"r.{ending}").read_text(encoding="utf-8")
        return json.loads(text) if ending == "json" else " ".join(text.split())

    @property
    def reasons(self):
        report = self.report()
        assert report["good"] == (report["reasons"] == [])
        return report["reasons"]

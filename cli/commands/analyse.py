import math
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import click

from boltwright.cli.common import FILE, json_option, print_json
from boltwright.cli.errors import OPTIONS, Command, explained
from boltwright.cli.table_options import table_options
from boltwright.core.errors import BoltwrightError, InputError, UnusableReadingError
from boltwright.core.methods.displacement.snug import find_snug
from boltwright.core.methods.displacement.travel_to_load import (
    TravelCoefficients,
    travel_budget,
    travel_load,
)
from boltwright.core.methods.rates import Rate
from boltwright.core.methods.torque_angle import elastic_origin
from boltwright.core.methods.torque_angle.angle_to_load import UNCALIBRATED_SHARE, AngleCoefficients
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.methods.ultrasonic.echo.gating import Gate
from boltwright.core.methods.ultrasonic.echo.timing import Scan
from boltwright.core.methods.ultrasonic.findings import about_echo
from boltwright.core.observation import Observation, SnugBy, SnugFacts
from boltwright.core.uncertainty import COVERAGE_FACTOR
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.files.curves import read_curve, read_travel
from boltwright.drivers.files.scans import read_scan
from boltwright.drivers.files.sheet import Choices
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.setup.method_fields import coefficients_from
from boltwright.jobs.waveforms import echo_facts

# What was found in one file: its JSON keys, and the same in words.
Analysed = tuple[dict[str, object], str]
_STEEL_VELOCITY = 5890.0
files_argument = click.argument("files", nargs=-1, required=True, type=FILE)


@click.group("analyse")
def command() -> None:
    """Analyse recorded traces, a line a file. Exits 1 if any is refused."""


def _each_file(
    files: Sequence[Path], keys: Sequence[str], analyse: Callable[[Path], Analysed], as_json: bool
) -> None:
    refused = 0
    for path in files:
        record: dict[str, object] = {"file": str(path), "ok": True, "reason": None}
        record |= dict.fromkeys(keys) | {"warnings": []}
        try:
            found, words = analyse(path)
        except BoltwrightError as refusal:
            reason = explained(refusal, click.get_current_context().meta[OPTIONS])
            found, words = {"ok": False, "reason": reason}, f"refused. {reason}"
        if not found.get("ok", True):
            refused += 1
        if as_json:
            print_json(record | found)
        else:
            click.echo(f"{path}: {words}")
    if refused:
        raise InputError(f"{refused} of {len(files)} gave no figure; each line says why.")


@command.command("echo", cls=Command)
@files_argument
@click.option("--length", required=True, metavar="L", help="The part's length, to within 10 %.")
@click.option("--velocity", metavar="V", help="Of sound in it. Default: 5890m/s.")
@click.option("--delay", metavar="T", help="A known delay path before the part, like 37.3us.")
@click.option(
    "--reference",
    type=FILE,
    metavar="FILE",
    help="The unloaded trace; each file's change from it is given.",
)
@table_options
@json_option
def echo(
    files: Sequence[Path],
    reference: Path | None,
    choices: Choices,
    as_json: bool,
    **options: str | None,
) -> None:
    """Time the back-wall echoes of A-scans."""
    fields = Fields(options, None)
    length = fields.quantity("length", Measure.LENGTH, required=True) or 0.0
    velocity = fields.quantity("velocity", Measure.VELOCITY)
    delay = fields.quantity("delay", Measure.TIME) or 0.0
    fields.raise_first_error()
    velocity = _STEEL_VELOCITY if velocity is None else velocity
    if not 1e-3 <= length <= 20:
        raise InputError("The length must be between 1 mm and 20 m.", "length")
    if not 500 <= velocity <= 20_000:
        raise InputError("Sound does not travel at that speed in a solid.", "velocity")
    if not 0 <= delay <= 1e-2:
        raise InputError("The delay must be between 0 and 10 ms.", "delay")
    gate = Gate(2 * length / velocity, delay)

    @cache
    def unloaded() -> tuple[Scan, float]:
        assert reference is not None
        try:
            scan = Scan(read_scan(reference, choices), gate)
            return scan, scan.round_trip().time
        except BoltwrightError as refusal:
            raise InputError(f"The reference cannot be used. {refusal}") from None

    def analyse(path: Path) -> Analysed:
        if reference is None:
            timing = Scan(read_scan(path, choices), gate).round_trip()
            time, change = timing.time, None
        else:
            scan, before = unloaded()
            timing = scan.change(read_scan(path, choices))
            time, change = before + timing.time, timing.time * 1e9
        warnings = [note.text for note in about_echo(echo_facts(timing, delay))]
        doubt = timing.uncertainty
        if timing.echoes == 1:
            doubt = math.hypot(doubt, budget.PLACEMENT_ON_ONE_ECHO, budget.PLACEMENT_ON_ONE_ECHO)
        elif change is None and doubt > 50e-9:
            warnings.append(
                "The two echoes differ in shape, so this round trip is good to a cycle only. "
                "A change from a --reference is not affected."
            )
        doubt *= COVERAGE_FACTOR * 1e9
        words = f"round trip {time * 1e6:.4f} µs"
        words += (
            f" ± {doubt:.1f} ns" if change is None else f", change {change:+.2f} ± {doubt:.2f} ns"
        )
        return {
            "tof_us": time * 1e6,
            "delta_tof_ns": change,
            "uncertainty_ns": doubt,
            "echoes": timing.echoes,
            "snr_db": timing.decibels,
            "warnings": warnings,
        }, " ".join([f"{words}, {timing.decibels:.0f} dB.", *warnings])

    keys = ("tof_us", "delta_tof_ns", "uncertainty_ns", "echoes", "snr_db")
    _each_file(files, keys, analyse, as_json)


@command.command("torque", cls=Command)
@files_argument
@click.option("--audit", is_flag=True, help="The curves turn an already tight nut 5 to 10°.")
@click.option("--coefficient", metavar="C", help="Load a degree, like 2.9kN/deg.")
@table_options
@json_option
def torque(
    files: Sequence[Path], choices: Choices, audit: bool, as_json: bool, **options: str | None
) -> None:
    """Find the clamp angle of torque-angle curves."""
    coefficient = coefficients_from(Fields(options, None), AngleCoefficients).coefficient

    def analyse(path: Path) -> Analysed:
        curve = read_curve(path, choices)
        record: dict[str, object] = {"peak_torque_nm": float(abs(curve.torques).max())}
        try:
            found = elastic_origin.analyse(curve, audit)
        except UnusableReadingError as refusal:
            return record | {"ok": False, "reason": str(refusal)}, f"refused. {refusal}"
        facts, angle = found.facts, found.clamp_angle
        record |= {f"{name}_torque_nm": value for name, value in facts.torques.items()}
        record |= {"clamp_angle_deg": angle, "yielded": facts.yield_torque is not None}
        words = [
            f"clamp angle {angle:.1f}°",
            *(f"{n} {t:.4g} N·m" for n, t in facts.torques.items()),
        ]
        if facts.yield_torque is not None:
            record["warnings"] = ["The curve shows yield, past which angle no longer means load."]
            words.append("YIELDED, so no load")
        elif coefficient is not None:
            load = coefficient * angle
            doubt = math.hypot(UNCALIBRATED_SHARE * load, coefficient * facts.uncertainty)
            words.append(_with_load(record, load, COVERAGE_FACTOR * doubt))
        return record, ", ".join(words)

    torques = (
        f"{name}_torque_nm" for name in ("peak", "prevailing", "breakaway", "residual", "yield")
    )
    keys = (*torques, "clamp_angle_deg", "yielded", "load_kn", "uncertainty_kn")
    _each_file(files, keys, analyse, as_json)


@command.command("displacement", cls=Command)
@files_argument
@click.option("--snug-force", required=True, metavar="F", help="The load at snug, like 42.1kN.")
@click.option("--sensitivity", required=True, metavar="S", help="Past snug, like 0.662kN/um.")
@table_options
@json_option
def displacement(
    files: Sequence[Path], choices: Choices, as_json: bool, **options: str | None
) -> None:
    """Find snug and the load in curves of bolt-end travel and resistance."""
    given = coefficients_from(Fields(options, None), TravelCoefficients)
    force, rate = given.snug_force, given.sensitivity
    if force is None or rate is None:
        raise InputError("Both the snug force and the sensitivity are needed.")

    def analyse(path: Path) -> Analysed:
        found = find_snug(read_travel(path, choices))
        snug = SnugFacts(SnugBy.RESISTANCE, found.at, found.uncertainty)
        seen = Observation(Quantity.PAST_SNUG, found.past, snug=snug)
        load = travel_load(force, rate, found.past)
        parts = travel_budget(force, Rate(rate, "entered"), seen)
        record: dict[str, object] = {"snug_um": found.at * 1e6, "past_snug_um": found.past * 1e6}
        loaded = _with_load(record, load, math.hypot(*(part.expanded for part in parts)))
        return record, f"snug at {found.at * 1e6:.1f} µm, then {found.past * 1e6:.1f} µm, {loaded}"

    _each_file(files, ("snug_um", "past_snug_um", "load_kn", "uncertainty_kn"), analyse, as_json)


def _with_load(record: dict[str, object], load: float, uncertainty: float) -> str:
    """Adds the load's keys, and returns it in words."""
    record |= {"load_kn": load / 1e3, "uncertainty_kn": uncertainty / 1e3}
    return f"load {Units.METRIC.show_load(load, uncertainty)}"

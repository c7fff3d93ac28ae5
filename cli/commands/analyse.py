import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple, cast

import click

from boltwright.cli.common import FILE, Answer, Command, explained, print_answer
from boltwright.cli.table_options import table_options
from boltwright.core.errors import BoltwrightError, InputError, NoLoadError, UnusableReadingError
from boltwright.core.methods.displacement.snug import find_snug
from boltwright.core.methods.displacement.travel_to_load import (
    TravelCoefficients,
    travel_budget,
    travel_load,
)
from boltwright.core.methods.rates import Rate
from boltwright.core.methods.torque_angle import elastic_origin
from boltwright.core.methods.torque_angle.angle_to_load import (
    COLLAPSED,
    REJECTED,
    UNCALIBRATED_SHARE,
    AngleCoefficients,
    curve_contributions,
)
from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.methods.ultrasonic.echo.gating import Gate
from boltwright.core.methods.ultrasonic.echo.timing import Scan
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.methods.ultrasonic.findings import about_echo
from boltwright.core.observation import Observation, SnugBy, SnugFacts
from boltwright.core.uncertainty import COVERAGE_FACTOR
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.curves import SavedCurve, curves_in, read_travel
from boltwright.drivers.files.scopes.scans import read_scan
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.setup.method_fields import coefficients_from
from boltwright.jobs.waveforms import echo_facts

_STEEL_VELOCITY = 5890.0
_ECHO_KEYS = ("tof_us", "delta_tof_ns", "uncertainty_ns", "echoes", "snr_db")
_TORQUES = ("peak", "prevailing", "breakaway", "residual", "yield")
_files_argument = click.argument("files", nargs=-1, required=True, type=FILE)


@click.group("analyse")
def command() -> None:
    """Analyse recorded traces, a line for each. Exits 1 if any is refused."""


class _Trace(NamedTuple):
    """Holds one of the traces of a file. `part` tells it from the others, if there are any."""

    analyse: Callable[[], Answer]
    part: str = ""


def _each_trace(
    files: Sequence[Path],
    keys: Sequence[str],
    traces_in: Callable[[Path], Sequence[_Trace]],
    as_json: bool,
) -> None:
    """Prints a line for each trace, and then raises InputError if any of them was refused.

    Every JSON line has all of `keys`, with null for those that were not found.
    """
    outcomes = []
    for path in files:
        for part, (found, words) in _answers(path, traces_in):
            record: dict[str, object] = {"file": str(path), "ok": True, "reason": None}
            record |= dict.fromkeys(keys) | {"warnings": []} | found
            if part:
                record["part"] = part
            outcomes.append(record["ok"])
            print_answer(as_json, record, f"{path}{', ' if part else ''}{part}: {words}")
    if refused := outcomes.count(False):
        raise InputError(f"{refused} of {len(outcomes)} gave no figure; each line says why.")


def _answers(
    path: Path, traces_in: Callable[[Path], Sequence[_Trace]]
) -> Iterator[tuple[str, Answer]]:
    try:
        traces = traces_in(path)
    except BoltwrightError as refusal:
        yield "", _refused(explained(refusal))
        return
    for trace in traces:
        try:
            yield trace.part, trace.analyse()
        except BoltwrightError as refusal:
            yield trace.part, _refused(explained(refusal))


def _refused(reason: str) -> Answer:
    return {"ok": False, "reason": reason}, f"refused. {reason}"


def _one_trace(analyse: Callable[[Path], Answer]) -> Callable[[Path], list[_Trace]]:
    return lambda path: [_Trace(partial(analyse, path))]


@command.command("echo", cls=Command)
@_files_argument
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

    def read(path: Path) -> Trace:
        try:
            return read_scan(path, choices)
        except InputError as refusal:
            # A choice of columns may be meant for the reference alone, or for the others alone.
            if reference is not None and refusal.field == "column" and choices.columns:
                with suppress(InputError):
                    return read_scan(path, replace(choices, columns={}))
            raise

    @cache
    def unloaded(path: Path) -> tuple[Scan, float]:
        """Returns the reference's scan and its round trip. The file is read only once."""
        try:
            scan = Scan(read(path), gate)
            return scan, scan.round_trip().time
        except BoltwrightError as refusal:
            raise InputError(f"The reference cannot be used. {refusal}") from None

    def analyse(path: Path) -> Answer:
        if reference is None:
            timing = Scan(read(path), gate).round_trip()
            time, change = timing.time, None
        else:
            scan, before = unloaded(reference)
            timing = scan.change(read(path))
            time, change = before + timing.time, timing.time * 1e9
        warnings = [note.text for note in about_echo(echo_facts(timing, delay))]
        standard = timing.uncertainty
        if timing.echoes == 1:
            placement = budget.PLACEMENT_ON_ONE_ECHO
            standard = math.hypot(standard, placement, placement)
        elif change is None and standard > 50e-9:
            warnings.append(
                "The two echoes differ in shape, so this round trip is good to a cycle only. "
                "A change from a --reference is not affected."
            )
        uncertainty = standard * (COVERAGE_FACTOR * 1e9)
        words = f"round trip {time * 1e6:.4f} µs"
        if change is None:
            words += f" ± {uncertainty:.1f} ns"
        else:
            words += f", change {change:+.2f} ± {uncertainty:.2f} ns"
        figures = (time * 1e6, change, uncertainty, timing.echoes, timing.decibels)
        record: dict[str, object] = dict(zip(_ECHO_KEYS, figures, strict=True), warnings=warnings)
        return record, " ".join([f"{words}, {timing.decibels:.0f} dB.", *warnings])

    _each_trace(files, _ECHO_KEYS, _one_trace(analyse), as_json)


@command.command("torque", cls=Command)
@_files_argument
@click.option("--audit", is_flag=True, help="The curves turn an already tight nut 5 to 10°.")
@click.option("--coefficient", metavar="C", help="Load a degree, like 2.9kN/deg.")
@click.option("--prevailing-torque", metavar="T", help="What a lock nut takes with no load.")
@table_options
def torque(
    files: Sequence[Path], choices: Choices, audit: bool, as_json: bool, **options: str | None
) -> None:
    """Find the clamp angle of torque-angle curves."""
    given = coefficients_from(Fields(options, None), AngleCoefficients)

    def analyse(saved: SavedCurve) -> Answer:
        record, words = _torque_answer(saved.read(), audit, given)
        if saved.rejected:
            record["warnings"] = [*cast(list[str], record.get("warnings", [])), REJECTED]
            words = f"{words.removesuffix('.')}. {REJECTED}"
        return record, words

    def traces_in(path: Path) -> list[_Trace]:
        return [_Trace(partial(analyse, saved), saved.name) for saved in curves_in(path, choices)]

    keys = ["part", *(f"{name}_torque_nm" for name in _TORQUES)]
    keys += ("clamp_angle_deg", "yielded", "load_kn", "uncertainty_kn")
    _each_trace(files, keys, traces_in, as_json)


def _torque_answer(curve: TorqueCurve, audit: bool, given: AngleCoefficients) -> Answer:
    peak = float(abs(curve.torques).max())
    try:
        found = elastic_origin.analyse(curve, audit, prevailing=given.prevailing_torque or 0.0)
        if found.facts.collapsed:
            raise NoLoadError(COLLAPSED)
    except UnusableReadingError as refusal:
        record, words = _refused(str(refusal))
        return record | {"peak_torque_nm": peak}, f"peak {peak:.4g} N·m, {words}"
    facts, angle = found.facts, found.clamp_angle
    record = {f"{name}_torque_nm": value for name, value in facts.torques.items()}
    record["prevailing_torque_nm"] = facts.prevailing_torque
    record |= {"clamp_angle_deg": angle, "yielded": facts.yield_torque is not None}
    torques = (f"{name} {value:.4g} N·m" for name, value in facts.torques.items())
    words = ", ".join([f"clamp angle {angle:.1f}°", *torques])
    if facts.yield_torque is not None:
        record["warnings"] = ["The curve shows yield, past which angle no longer means load."]
        return record, f"{words}, YIELDED, so no load"
    seen = Observation(Quantity.CLAMP_ANGLE, angle, curve=facts)
    try:
        parts = curve_contributions(seen, given.coefficient or 1.0)
    except NoLoadError as refusal:
        return record | {"warnings": [str(refusal)]}, f"{words}. {refusal}"
    if given.coefficient is not None:
        load = given.coefficient * angle
        standard = math.hypot(UNCALIBRATED_SHARE * load, *(part.standard for part in parts))
        words += f", {_with_load(record, load, COVERAGE_FACTOR * standard)}"
    return record, words


@command.command("displacement", cls=Command)
@_files_argument
@click.option("--snug-force", required=True, metavar="F", help="The load at snug, like 42.1kN.")
@click.option("--sensitivity", required=True, metavar="S", help="Past snug, like 0.662kN/um.")
@table_options
def displacement(
    files: Sequence[Path], choices: Choices, as_json: bool, **options: str | None
) -> None:
    """Find snug and the load in curves of bolt-end travel and resistance."""
    given = coefficients_from(Fields(options, None), TravelCoefficients)
    force, rate = given.snug_force, given.sensitivity
    if force is None or rate is None:
        raise InputError("Both the snug force and the sensitivity are needed.")

    def analyse(path: Path) -> Answer:
        found = find_snug(read_travel(path, choices))
        snug = SnugFacts(SnugBy.RESISTANCE, found.at, found.uncertainty)
        seen = Observation(Quantity.PAST_SNUG, found.past, snug=snug)
        load = travel_load(force, rate, found.past)
        parts = travel_budget(force, Rate(rate, "entered"), seen)
        record: dict[str, object] = {"snug_um": found.at * 1e6, "past_snug_um": found.past * 1e6}
        loaded = _with_load(record, load, math.hypot(*(part.expanded for part in parts)))
        return record, f"snug at {found.at * 1e6:.1f} µm, then {found.past * 1e6:.1f} µm, {loaded}"

    keys = "snug_um", "past_snug_um", "load_kn", "uncertainty_kn"
    _each_trace(files, keys, _one_trace(analyse), as_json)


def _with_load(record: dict[str, object], load: float, uncertainty: float) -> str:
    """Adds the load's keys to the record, and returns the load in words."""
    record |= {"load_kn": load / 1e3, "uncertainty_kn": uncertainty / 1e3}
    return f"load {Units.METRIC.show_load(load, uncertainty)}"

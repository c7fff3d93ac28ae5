from contextlib import closing, suppress
from pathlib import Path

import click

from boltwright.cli.common import FILE, Answer, Command, database_path, print_answer
from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.core.units.display import Measure, Units
from boltwright.drivers.ports.address import Address
from boltwright.drivers.ports.recorded import EndOfRecordingError
from boltwright.drivers.ports.session import Session
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Curve, Notice, Sample, Torque, Value, Waveform
from boltwright.reports import wording
from boltwright.reports.keys import value_keys

_PATIENCE_SECONDS = 8.0
_UNITS = Units.METRIC


@click.command("listen", cls=Command)
@click.argument("driver_name", metavar="DRIVER")
@click.argument("port")
@click.option("--count", type=click.IntRange(min=1), metavar="N", help="Stop after N samples.")
@click.option("--unit", metavar="UNIT", help="Of an instrument whose lines name none.")
@click.option("--set", "pairs", multiple=True, metavar="KEY=VALUE", help="A driver's setting.")
@click.option("--live", is_flag=True, help="Also print values during each pull, and traces.")
@click.option(
    "--log",
    type=FILE,
    metavar="FILE",
    help="Append the raw traffic to FILE. The port replay:FILE plays it back.",
)
@click.option("--force", is_flag=True, help="Append to FILE even if it is not a Boltwright log.")
def command(
    driver_name: str,
    port: str,
    count: int | None,
    unit: str | None,
    pairs: tuple[str, ...],
    live: bool,
    log: Path | None,
    force: bool,
    as_json: bool,
) -> None:
    """Print what an instrument sends.

    DRIVER is a name or the path of a profile. PORT is a device or a pyserial URL.
    """
    if unpaired := [pair for pair in pairs if "=" not in pair]:
        raise InputError(f"Write {quoted(unpaired[0])} as KEY=VALUE.", "pairs")
    settings = {key.strip().lower(): value for key, value in (p.split("=", 1) for p in pairs)}
    driver = make_driver(driver_name, {"unit": unit or ""} | settings)
    if log is not None:
        # Imported only when used, because it loads the code of the database.
        from boltwright.jobs.output.writing import check_log

        check_log(database_path(), log, force)
    session = Session(driver, Address(port, log=log))
    printed = 0
    last_notice = ""
    samples = session.samples(_PATIENCE_SECONDS)
    with suppress(KeyboardInterrupt, EndOfRecordingError), closing(samples):
        for sample in samples:
            if printed == count:
                continue
            if isinstance(sample, Notice):
                advice = "" if sample.bare_number is None else " Give it with --unit."
                if sample.text != last_notice:
                    click.echo(sample.text + advice, err=True)
                last_notice = sample.text
                if not advice:
                    continue
            else:
                last_notice = ""
            mid_pull = isinstance(sample, Torque) and not sample.final and not driver.continuous
            if live or not (mid_pull or isinstance(sample, Curve)):
                print_answer(as_json, *_described(sample))
                printed += 1
            if printed == count:
                # Not a break: the driver has yet to acknowledge this sample.
                session.stopping.set()


def _described(sample: Sample) -> Answer:
    match sample:
        case Notice():
            return {"value": sample.bare_number, "unit": None}, f"{sample.bare_number} (no unit)"
        case Torque():
            return _with_words(_torque(sample), sample.doubt, sample.remark)
        case Curve():
            curve = {"trace_angle_deg": sample.angles, "trace_torque_nm": sample.torques}
            return dict(curve), f"trace of {len(sample.angles)} points"
        case Waveform(trace=trace):
            rate = 1e-6 / trace.step
            record = {
                "sample_rate_mhz": rate,
                "start_us": trace.start * 1e6,
                "amplitude": trace.samples.tolist(),
            }
            words = f"waveform of {len(trace.samples):,} samples, {rate:.4g} MS/s"
        case Value(quantity=quantity):
            record = value_keys(quantity, sample.value, sample.shear)
            words = f"{quantity.label} {_UNITS.show(sample.value, quantity.measure)}"
    if sample.temperature is not None:
        record["temperature_c"] = sample.temperature
        words += f" at {_UNITS.show(sample.temperature, Measure.TEMPERATURE)}"
    if isinstance(sample, Value) and sample.bolt is not None:
        record["bolt"] = sample.bolt
        words += f", bolt {sample.bolt}"
    return _with_words((record, words), sample.doubt if isinstance(sample, Value) else "")


def _with_words(answer: Answer, doubt: str, remark: str = "") -> Answer:
    """Adds what the instrument's line said beside its figures."""
    record, words = answer
    if remark:
        record, words = {**record, "remarks": remark}, f"{words}. {remark}"
    if doubt:
        record, words = {**record, "warnings": [doubt]}, f"{words.rstrip('.')}. {doubt}"
    return record, words


def _torque(sample: Torque) -> Answer:
    record: dict[str, object] = {
        "torque_nm": sample.torque,
        "angle_deg": sample.angle,
        "final": sample.final,
        "loosening": sample.loosening,
    }
    kind = "result" if sample.final else "torque"
    figures = wording.wrench(sample.torque, sample.angle, _UNITS)
    words = f"loosening {figures}" if sample.loosening else f"{kind} {figures}"
    if (result := sample.result) is not None:
        record |= {
            "tightening_id": result.tightening_id,
            "recovered": result.recovered,
            "unit_assumed": result.unit_assumed,
            "warnings": result.remarks,
        }
        recovered = ", recovered" if result.recovered else ""
        assumed = ", unit assumed" if result.unit_assumed else ""
        words += f", ID {result.tightening_id or 'not given'}{recovered}{assumed}."
        words = " ".join([words, *result.remarks])
    return record, words

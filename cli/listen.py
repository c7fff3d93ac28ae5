from contextlib import suppress

import click

from boltwright.cli.common import json_option, print_json
from boltwright.cli.errors import Command
from boltwright.cli.values import value_keys
from boltwright.core.display import Measure, Units
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Notice, Torque, Value, Waveform
from boltwright.drivers.session import Session
from boltwright.reports import wording


@click.command("listen", cls=Command)
@click.argument("driver")
@click.argument("port")
@click.option("--count", type=click.IntRange(min=1), metavar="N", help="Stop after N samples.")
@click.option("--live", is_flag=True, help="Also print a wrench's values during each pull.")
@json_option
def command(driver: str, port: str, count: int | None, live: bool, as_json: bool) -> None:
    """Print what an instrument sends.

    DRIVER is a name or the path of a profile. PORT is a device or a pyserial URL.
    """
    printed, last_notice = 0, ""
    with suppress(KeyboardInterrupt), Session(make_driver(driver), port) as session:
        while printed != count:
            for sample in session.poll():
                if isinstance(sample, Notice):
                    if sample.text != last_notice:
                        click.echo(sample.text, err=True)
                    last_notice = sample.text
                elif printed != count and (live or not isinstance(sample, Torque) or sample.final):
                    printed, last_notice = printed + 1, ""
                    if as_json:
                        print_json(_record(sample))
                    else:
                        click.echo(_line(sample))


def _record(sample: Value | Waveform | Torque) -> dict[str, object]:
    if isinstance(sample, Torque):
        return {
            "torque_nm": sample.torque,
            "angle_deg": sample.angle,
            "final": sample.final,
            "loosening": sample.loosening,
        }
    temperature = {} if sample.temperature is None else {"temperature_c": sample.temperature}
    if isinstance(sample, Waveform):
        trace = sample.trace
        return {
            "sample_rate_mhz": 1e-6 / trace.step,
            "start_us": trace.start * 1e6,
            "amplitude": trace.samples.tolist(),
            **temperature,
        }
    return value_keys(sample.quantity, sample.value) | temperature


def _line(sample: Value | Waveform | Torque) -> str:
    units = Units.METRIC
    if isinstance(sample, Torque):
        kind = "loosening" if sample.loosening else "result" if sample.final else "live"
        return f"{kind} {wording.wrench(sample.torque, sample.angle, units)}"
    if isinstance(sample, Waveform):
        trace = sample.trace
        line = f"waveform of {len(trace.samples):,} samples, {1e-6 / trace.step:.4g} MS/s"
    else:
        line = f"{sample.quantity.label} {units.show(sample.value, sample.quantity.measure)}"
    if sample.temperature is not None:
        line += f" at {units.show(sample.temperature, Measure.TEMPERATURE)}"
    return line

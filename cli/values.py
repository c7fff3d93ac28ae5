"""The JSON keys of what instruments send."""

from boltwright.core.quantities import Quantity

_KEYS = {
    Quantity.ROUND_TRIP: ("tof_us", 1e6),
    Quantity.ONE_WAY: ("one_way_us", 1e6),
    Quantity.LENGTH: ("ultrasonic_length_mm", 1e3),
    Quantity.COMPENSATED_LENGTH: ("compensated_length_mm", 1e3),
    Quantity.ELONGATION: ("elongation_mm", 1e3),
    Quantity.LOAD: ("load_kn", 1e-3),
    Quantity.DISPLACEMENT: ("displacement_um", 1e6),
    Quantity.RESISTANCE: ("resistance_ohm", 1.0),
    Quantity.TWO_WAVES: ("tof_long_us", 1e6),
    Quantity.CLAMP_ANGLE: ("clamp_angle_deg", 1.0),
    Quantity.PAST_SNUG: ("past_snug_um", 1e6),
    Quantity.TORQUE: ("torque_nm", 1.0),
    Quantity.TEMPERATURE: ("temperature_c", 1.0),
}


def value_keys(quantity: Quantity, value: float, shear: float | None = None) -> dict[str, object]:
    key, factor = _KEYS[quantity]
    # Fifteen digits drop only the binary noise of converting to SI and back.
    keys: dict[str, object] = {key: float(f"{value * factor:.15g}")}
    if quantity is Quantity.ONE_WAY:
        keys |= value_keys(Quantity.ROUND_TRIP, 2 * value)
    if shear is not None:
        keys["tof_shear_us"] = float(f"{shear * 1e6:.15g}")
    return keys

"""The energy to compress hydrogen, as an ideal gas, in one stage (Jovan, 2024, chapter 3)."""

from typing import NamedTuple

from h2opt.simulator.compiled import Real, exp, inlined, log, maximum
from h2opt.simulator.components.gas import SPECIFIC_GAS_CONSTANT_J_PER_KG_K, ZERO_CELSIUS_K

HEAT_CAPACITY_RATIO = 1.41
_J_PER_KWH = 3.6e6


class Compressor(NamedTuple):
    """Energy at pressure ratio r is adiabatic x (r^exponent - 1) + isothermal x ln r."""

    adiabatic_kwh_per_kg: Real
    isothermal_kwh_per_kg: Real
    exponent: Real


def compressor(
    kind: str,
    inlet_temperature_c: Real,
    efficiency: Real,
    heat_capacity_ratio: Real = HEAT_CAPACITY_RATIO,
) -> Compressor:
    """An "adiabatic" compressor, an "electrochemical" one, which is isothermal, or "none"."""
    temperature_k = inlet_temperature_c + ZERO_CELSIUS_K
    work_kwh_per_kg = SPECIFIC_GAS_CONSTANT_J_PER_KG_K * temperature_k / _J_PER_KWH / efficiency
    exponent = (heat_capacity_ratio - 1) / heat_capacity_ratio
    return {
        "adiabatic": Compressor(work_kwh_per_kg / exponent, 0.0, exponent),
        "electrochemical": Compressor(0.0, work_kwh_per_kg, 0.0),
        "none": Compressor(0.0, 0.0, 0.0),
    }[kind]


@inlined
def compression_kwh_per_kg(pressure_ratio: Real, machine: tuple[Real, Real, Real]) -> Real:
    """Electricity per kg compressed. Gas that flows downhill needs none."""
    adiabatic, isothermal, exponent = machine
    log_ratio = log(maximum(pressure_ratio, 1.0))
    return adiabatic * (exp(exponent * log_ratio) - 1) + isothermal * log_ratio

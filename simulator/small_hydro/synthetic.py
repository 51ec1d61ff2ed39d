"""Synthetic years for Hagen's 6.3 MW plant in western Norway, whose own series is not public.

Each has the yearly energy that Hagen (2024) reports, and its seed and spread were chosen so that
the published electrolyser energies come out. Agreement with them is calibration, not validation.
"""

import numpy as np
import pandas as pd

from h2opt.simulator.compiled import Array
from h2opt.simulator.noise import correlated_normal
from h2opt.simulator.weather import hours_of_year

_RATED_MW = 6.3
# Runoff at mid-month, relative to the peak: frost until March, snowmelt in June, autumn rain.
_MONTHLY_RUNOFF = (0.019, 0.011, 0.015, 0.057, 0.379, 1.0, 0.489, 0.168, 0.152, 0.136, 0.091, 0.04)
_LATITUDE_DEG, _IRRADIATION_KWH_PER_M2 = 61.0, 800


def _hours(year: int) -> tuple[pd.DatetimeIndex, Array]:
    """A Norwegian year's hours, and the middle of each in days since the year began."""
    local = hours_of_year(year, "Europe/Oslo")
    return local.tz_convert("UTC"), (np.arange(len(local), dtype=float) + 0.5) / 24


def _output_mw(
    year: int, energy_gwh: float, *, seed: int, spread: float, unused_mw: float
) -> "pd.Series[float]":
    """Log-normal runoff, less what stays in the river, scaled until it gives the year's energy."""
    index, day = _hours(year)
    days = len(index) // 24
    middles = (np.arange(12) + 0.5) * days / 12
    season = np.interp(day, middles, np.log(_MONTHLY_RUNOFF), period=days)
    daily = correlated_normal(np.random.RandomState(seed), days + 1, 0.8)
    runoff = np.exp(season + spread * np.interp(day, np.arange(days + 1), daily))
    # Meltwater reaches the intake at night.
    runoff *= 1 + 0.04 * np.cos(2 * np.pi * day)

    low, high = 0.0, 1000.0
    for _ in range(50):
        scale = (low + high) / 2
        power_mw = np.clip(scale * runoff - unused_mw, 0, _RATED_MW)
        low, high = (scale, high) if power_mw.sum() < 1000 * energy_gwh else (low, scale)
    return pd.Series(power_mw, index)


def dry() -> "pd.Series[float]":
    """A dry year of 11.63 GWh, calibrated to the totals that Hagen (2024) reports for 2010."""
    return _output_mw(2010, 11.63, seed=2, spread=1.1, unused_mw=0.15)


def median() -> "pd.Series[float]":
    """A median year of 15.41 GWh, calibrated to the totals that Hagen (2024) reports for 2008."""
    return _output_mw(2008, 15.41, seed=1, spread=1.1, unused_mw=0.05)


def wet() -> "pd.Series[float]":
    """A wet year of 19.48 GWh, calibrated to the totals that Hagen (2024) reports for 2007."""
    return _output_mw(2007, 19.48, seed=11, spread=0.9, unused_mw=0.05)


def irradiance() -> "pd.Series[float]":
    """A year of sunlight on level ground at 61° north, scaled to an assumed 800 kWh/m2."""
    index, day = _hours(2008)
    tilt, north = -0.409 * np.cos(2 * np.pi * (day + 10) / 366), np.radians(_LATITUDE_DEG)
    # On the west coast the sun is highest 36 minutes after noon by the winter clock.
    noon = np.cos(2 * np.pi * (day - 12.6 / 24))
    sine_of_height = np.sin(north) * np.sin(tilt) + np.cos(north) * np.cos(tilt) * noon
    clouds = correlated_normal(np.random.RandomState(61), 366, 0.4).repeat(24)
    sun = np.maximum(sine_of_height, 0) ** 1.15 * np.clip(0.55 + 0.3 * clouds, 0.15, 1)
    return pd.Series(sun * 1000 * _IRRADIATION_KWH_PER_M2 / sun.sum(), index)

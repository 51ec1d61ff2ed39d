"""Recognise a unit, in a setting or in a column's name, and convert to the product's."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.series.clock import DAY, HOUR, Floats, Seconds
from h2opt.simulator.series.source import Quantity

PRODUCT_UNITS: dict[Quantity, str] = {
    "flow": "m3/s",
    "power": "MW",
    "irradiance": "W/m2",
    "yield": "MW/MW",
    "wind_speed": "m/s",
    "energy_price": "money/MWh",
    "carbon_intensity": "kg/MWh",
    "mass_flow": "kg/h",
    "mass_price": "money/kg",
    "temperature": "degC",
}

_FOOT, _PREFIXES = Fraction("0.3048"), {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}
_CURRENCIES = "money eur euro € usd $ gbp £ chf nok sek dkk kr pln czk huf ron bgn aud cad nzd jpy"
# Each dimension's units in SI. They are matched in lower case, so "m" in front of W is mega.
_ATOMS: dict[str, dict[str, Fraction | int]] = {
    "volume": {
        "m3": 1,
        "hm3": 10**6,
        "l liter liters litre litres": Fraction(1, 1000),
        "ml": 1000,
        "ft3 cf": _FOOT**3,
    },
    "time": {"s sec sek second": 1, "min minute": 60, "h hr hour": HOUR, "d day tag dan": DAY},
    "power": {f"{p}w {p}wp {p}wel {p}wac {p}wdc": size for p, size in _PREFIXES.items()},
    "energy": {f"{p}wh": size * HOUR for p, size in _PREFIXES.items()}
    | {f"{p}j": size for p, size in _PREFIXES.items()},
    "area": {"m2": 1, "cm2": Fraction(1, 10**4)},
    "length": {"m": 1, "km": 1000, "ft": _FOOT, "mi": 5280 * _FOOT, "nmi": 1852},
    "mass": {
        "g": Fraction(1, 1000),
        "kg": 1,
        "t tonne tonnes": 1000,
        "lb lbs": Fraction("0.45359237"),
    },
    "money": {
        f"{_CURRENCIES} cny inr brl zar try mxn clp krw ¥ ?": 1,
        "c ct cent cents €ct €c ¢ p ore øre öre rp": Fraction(1, 100),
    },
    "interval": {"interval step": 1},
}
_ATOM = {
    name: (dimension, Fraction(size))
    for dimension, units in _ATOMS.items()
    for names, size in units.items()
    for name in names.split()
}
# The dimensions above and below the line, the quantity, and whether a value is an interval's sum.
_MEANINGS: dict[str, tuple[Quantity, bool]] = {
    "volume time": ("flow", False),
    "volume": ("flow", True),
    "power": ("power", False),
    "energy time": ("power", False),
    "energy": ("power", True),
    "power area": ("irradiance", False),
    "energy area time": ("irradiance", False),
    "energy area": ("irradiance", True),
    "power power": ("yield", False),
    "energy power": ("yield", True),
    "length time": ("wind_speed", False),
    "money energy": ("energy_price", False),
    "money power time": ("energy_price", False),
    "money power": ("energy_price", True),
    "mass energy": ("carbon_intensity", False),
    "mass time": ("mass_flow", False),
    "mass": ("mass_flow", True),
    "money mass": ("mass_price", False),
}
_ALIASES = {
    "cfs|cusecs?|ft3s|cubicfeet/second": "ft3/s",
    "cms|cumecs?|m3s|cubicmet(er|re)s/second": "m3/s",
    "m3h": "m3/h",
    "wm2": "w/m2",
    "mps": "m/s",
    "kmh|kph": "km/h",
    "mph": "mi/h",
    "kn|kts?|knots?": "nmi/h",
    r"p\.?u\.?|/unit|fraction": "w/w",
    "%|/cent|percent": "0.01w/w",
}
_TEMPERATURES = {
    "c|celsius": (Fraction(1), 0.0),
    "f|fahrenheit": (Fraction(5, 9), -160 / 9),
    "k|kelvin": (Fraction(1), -273.15),
}
_SPELLINGS = (
    (r"[\^*]|(?<=[gt])[ _-]?(co.?(-?eq?\.?)?|h2)(?=[ /]|$)", ""),
    (r"[ .·]([a-z]+)[-\u2212]1", r"/\1"),
    (r"[ .·]?(c?m)[-\u2212]2", r"/\g<1>2"),
    (r"\bper\b", "/"),
    (r"\s", ""),
    # What a wrong code page makes of the raised digits and the euro sign.
    (r"^m(â3|[^\0-\x7f]+|\?)/", "m3/"),
    (r"/m(â2|[^\0-\x7f]+|\?)$", "/m2"),
    (r"^(?![€¢]|øre|öre)[^\0-\x7f]+(?=/[km]wh)", "€"),
    (r"/(w|kw|mw)[.·]h$", r"/\1/h"),
)
_FOREIGN = re.compile(
    r"[cmk]?m|ft|feet|[hk]?pa|m?bar|deg(rees?)?|°|k?v|k?a|hz|[km]?var?h?|gpm|mgd|mio.*"
)


@dataclass(frozen=True)
class Unit:
    """What a unit measures, and how its values become the product's."""

    text: str
    quantity: Quantity
    factor: Fraction = Fraction(1)
    is_sum: bool = False
    """Whether a value is an amount in its interval, as kWh are, and not a rate."""
    offset: float = 0

    def convert(self, values: Floats, lengths: Seconds) -> Floats:
        converted = values * float(self.factor.numerator) / float(self.factor.denominator)
        if not self.is_sum:
            return converted + self.offset
        is_open = self.quantity == "energy_price" and not re.search("interval|step", self.text)
        if is_open and (lengths[~np.isnan(values)] != HOUR).any():
            raise H2optError(
                f"a price in {self.text} may be for an hour or for a whole interval. "
                f'Set unit to "{self.text}/h" or "{self.text}/interval".'
            )
        return converted * (HOUR / lengths)


def _in_si(text: str) -> tuple[str, Fraction] | None:
    parts = text.split("/")
    if not all(part in _ATOM for part in parts):
        return None
    size = _ATOM[parts[0]][1]
    for part in parts[1:]:
        size /= _ATOM[part][1]
    return " ".join(_ATOM[part][0] for part in parts).removesuffix(" interval"), size


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """The unit written as "m³/s", "0.1 m/s", "W m-2", "ct/kWh" and so on, if it is one."""
    if len(text) > 40:
        return None
    plain = unicodedata.normalize("NFKC", text).casefold().strip(" []()")
    for pattern, spelling in _SPELLINGS:
        plain = re.sub(pattern, spelling, plain)
    plain = next((to for pattern, to in _ALIASES.items() if re.fullmatch(pattern, plain)), plain)
    times = Fraction(1)
    if multiple := re.match(r"(0[.,]0*1|10*)x?(?=\D)", plain):
        times, plain = Fraction(multiple[1].replace(",", ".")), plain[multiple.end() :]
    for names, (size, offset) in _TEMPERATURES.items():
        if re.fullmatch(rf"([^\0-\x7f]{{1,2}}|o|deg(rees?)?)?({names})", plain):
            return Unit(text, "temperature", times * size, offset=offset)
    found = _in_si(plain)
    if found is None or found[0] not in _MEANINGS:
        return None
    quantity, is_sum = _MEANINGS[found[0]]
    product = _in_si(PRODUCT_UNITS[quantity].lower())
    assert product is not None
    return Unit(text, quantity, times * found[1] / product[1] / (HOUR if is_sum else 1), is_sum)


def stated_unit(text: str) -> Unit:
    """The unit that the user has set."""
    if unit := parse_unit(text.strip()):
        return unit
    raise H2optError(
        f"the unit {text!r} is not known. Write it like m3/s, l/s, ft3/s, kW, kWh, W/m2, kW/kWp, "
        "m/s, EUR/MWh, g/kWh, kg/h or degC; or give one of those, and scale for the factor."
    )


def unit_in_name(name: str) -> str:
    """The unit that a column's name gives, known or not. Empty if it gives none."""
    name = name[:300]
    bracketed = [each.strip() for each in re.findall(r"[(\[{]([^()\[\]{}]*)[)\]}]", name)]
    bracketed = [each for each in bracketed if not re.match(r"(?!1000\D)[1-9]", each)]  # "5 MW"
    for text in reversed(bracketed):
        if parse_unit(text) and (len(text) > 1 or text.upper() in "WC%" or text in "KF"):
            return text
    tokens = re.findall(r"[^\s_,;:()\[\]]+", name)[-12:]
    for length in (4, 3, 2, 1):
        for start in reversed(range(len(tokens) - length + 1)):
            run = tokens[start : start + length]
            if run[0][0].isdigit() and not run[0].startswith("0."):
                continue  # a size, as in "PV 110MW"
            is_last = start + length == len(tokens) > 1
            is_slight = length == 1 and len(run[0]) == 1 and not (is_last and run[0] in "Ww%")
            for text in (" ".join(run), "/".join(each for each in run if each.lower() != "per")):
                if not is_slight and parse_unit(text):
                    return text
    for text in reversed(bracketed):
        if _FOREIGN.fullmatch(text.lower()) or re.fullmatch(r"[^\s/]{1,6}/[^\s/]{1,6}", text):
            return text
    last = tokens[-1] if len(tokens) > 1 else ""
    return last if last != "a" and _FOREIGN.fullmatch(last) else ""

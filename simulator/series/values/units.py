"""Recognise a unit, in a setting or in a column's name, and convert to the product's."""

import math
import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.quantities import Quantity
from h2opt.simulator.series.clock import DAY, HOUR, Floats, Seconds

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
_JOULES = (("j", 1), ("wh", HOUR))
_CURRENCY_CODES = (
    "eur usd gbp chf nok sek dkk pln czk huf ron bgn aud cad nzd jpy cny inr brl zar try mxn clp "
    "krw rsd bam mkd isk uah gel cop ars pen idr thb vnd php myr sgd aed sar egp"
)
_CURRENCY_SIGNS = {
    "euro": "EUR", "€": "EUR", "€ct": "EUR", "€c": "EUR", "£": "GBP", "p": "GBP", "rp": "CHF",
    "$": "$", "¥": "¥", "kr": "kr", "ore": "kr", "øre": "kr", "öre": "kr",
}  # fmt: skip
_SHARED_SIGNS = {
    "$": "USD AUD CAD NZD SGD MXN CLP COP ARS BRL",
    "kr": "NOK SEK DKK ISK",
    "¥": "JPY CNY",
}
# Each dimension's units in SI. They are matched in lower case, so "m" in front of W is mega.
_ATOMS: dict[str, dict[str, Fraction | int]] = {
    "volume": {
        "m3 mc": 1,
        "hm3 mm3 miom3 mio.m3": 10**6,
        "l liter liters litre litres": Fraction(1, 1000),
        "ml": 1000,
        "ft3 cf": _FOOT**3,
        "kcf": 1000 * _FOOT**3,
    },
    "time": {
        "s sec sek second": 1,
        "min minute": 60,
        **{f"{count}min": 60 * count for count in (5, 10, 15, 30)},
        "h hr hour": HOUR,
        "d day tag dan": DAY,
        "year yr a": 365 * DAY,
    },
    "power": {f"{p}w {p}wp {p}wel {p}wac {p}wdc": size for p, size in _PREFIXES.items()},
    "energy": {
        p + unit: size * joules for p, size in _PREFIXES.items() for unit, joules in _JOULES
    },
    "area": {"m2": 1, "cm2": Fraction(1, 10**4)},
    "length": {"m": 1, "km": 1000, "ft": _FOOT, "mi": 5280 * _FOOT, "nmi": 1852},
    "mass": {
        "g": Fraction(1, 1000),
        "kg": 1,
        "t tonne tonnes": 1000,
        "lb lbs": Fraction("0.45359237"),
    },
    "money": {
        f"{_CURRENCY_CODES} money currency euro € $ £ kr ¥ ?": 1,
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
    "kcfs": "kcf/s",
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
    (r"w[-.·]hr?\b|whr\b", "wh"),
)
_CYRILLIC = {"м": "m", "л": "l", "с": "s", "вт": "w", "квт": "kw", "мвт": "mw", "ч": "h"}  # noqa: RUF001
_FOREIGN = re.compile(
    r"[cmk]?m|ft|feet|[hk]?pa|m?bar|deg(rees?)?|°|k?v|k?a|hz|[km]?var?h?|gpm|mgd|acre.*|(mio|mill).*m3"
)
_NAMEPLATE = re.compile(r"(?<![a-z\d])[1-9][\d.,]* ?[kmg]wp?(?![a-z/])", re.IGNORECASE)
_MULTIPLE = re.compile(r"[x*]? ?\d|in \d|mill|thous|tsd|tis", re.IGNORECASE)


@dataclass(frozen=True)
class Unit:
    """What a unit measures, and how its values become the product's."""

    text: str
    quantity: Quantity
    factor: Fraction = Fraction(1)
    is_sum: bool = False
    """Whether a value is an amount in its interval, as kWh are, and not a rate."""
    offset: float = 0

    def factor_at(self, step: int) -> float:
        """What a value is multiplied by, in intervals of so many seconds."""
        return float(self.factor) * (HOUR / step if self.is_sum else 1)

    def is_like(self, other: "Unit", step: int) -> bool:
        """Whether both give the same values, in intervals of so many seconds."""
        is_same_kind = (self.quantity, self.offset) == (other.quantity, other.offset)
        return is_same_kind and math.isclose(self.factor_at(step), other.factor_at(step))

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
    plain = re.sub(r"[\u0430-\u044f]+", lambda word: _CYRILLIC.get(word[0], word[0]), plain)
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


def currency_in(text: str) -> str | None:
    """The currency that a unit or a label begins with: its code, or a sign that several share."""
    first = text.split("/")[0].strip(" [(").casefold()
    return first.upper() if first in _CURRENCY_CODES.split() else _CURRENCY_SIGNS.get(first)


def may_be_same_currency(one: str, other: str) -> bool:
    """Whether two results of `currency_in` can mean one currency, as "$" and "CAD" can."""
    first, second = (set(_SHARED_SIGNS.get(each, each).split()) for each in (one, other))
    return not first.isdisjoint(second)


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
    name = re.sub(r"(?<=[a-z]{3})(?=[kKMG]Wh?$)", " ", name[:300])
    # Part of a unit would be worse than none: l/(s km2) is not l/s, nor "m3 x 1000" m3.
    quotient = re.search(r"([^\s(\[/]+)/\((\w+)[\s*.·]+(\w+)\)", name)
    if quotient and all(part.lower() in _ATOM or part == "km2" for part in quotient.groups()):
        return "/".join(quotient.groups())
    scaled = re.search(r"([^\s(\[]+) ?[x*\u00d7] ?(?:10+|0[.,]0*1)\b", name)
    if scaled and parse_unit(scaled[1]):
        return scaled[0]
    bracketed: list[str] = re.findall(r"[(\[{]\s*([^()\[\]{}]*?)\s*[)\]}]", name)[::-1]
    bracketed = [each for each in bracketed if not _NAMEPLATE.fullmatch(each)]
    for text in bracketed:
        if parse_unit(text) and (len(text) > 1 or text in "WwCc%KF"):
            return text
    for text in bracketed:
        first, *others = text.split(", ")  # a chart's axis: "EUR/MWh, EUR/tCO2"
        if others and "/" in first and parse_unit(first):
            return first
    for text in bracketed:
        if _MULTIPLE.match(text) and _unit_in_words(text):  # such as 10^3 m3/s
            return text
    if found := _unit_in_words(_NAMEPLATE.sub("", name) if _is_sized(name) else name):
        return found
    for text in bracketed:
        if _FOREIGN.fullmatch(text.lower()) or re.fullmatch(r"[^\s/]{1,6}(/[^\s/]{1,6})+", text):
            return text
    last = re.split(r"[\s_]", name)[-1]
    return last if last not in (name, "a") and _FOREIGN.fullmatch(last) else ""


def _is_sized(name: str) -> bool:
    """Whether the name holds a plant's size. At its end, "Unit 2 kW" is a number and a unit."""
    return any(each.end() < len(name) or " " not in each[0] for each in _NAMEPLATE.finditer(name))


def _unit_in_words(name: str) -> str:
    """The longest run of words that is a unit, as in "price_eur_per_mwh"."""
    tokens: list[str] = re.findall(r"[^\s_,;:()\[\]]+", name)[-12:]
    for length in (4, 3, 2, 1):
        for start in reversed(range(len(tokens) - length + 1)):
            run, following = tokens[start : start + length], tokens[start + length :][:1]
            is_last = not following and len(tokens) > 1
            is_slight = length == 1 and len(run[0]) == 1 and not (is_last and run[0] in "Ww%")
            # "P_kW" is no price in pence, "T_min" no tonnes a minute, and "CF" no cubic feet.
            is_symbol = len(run[0]) == 1 < length and (not start or run[0] in "PpCcTG")
            is_word = length == 1 and run[0].lower() in ("of", "ok", "cf", "ml", "kn", "fraction")
            if is_slight or is_symbol or is_word or re.match("[1-9]", run[0]):
                continue
            for text in (" ".join(run), "/".join(each for each in run if each.lower() != "per")):
                if parse_unit(text):
                    is_cut = following and following[0].lower() in ("per", "km2", "ha", "year")
                    return "/".join([text, *following]) if is_cut else text
    return ""

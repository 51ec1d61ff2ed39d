"""Notes name what is in the study file. This words them for a reader who has not seen it."""

import re
from collections.abc import Mapping

from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.formatting import about
from h2opt.presentation.report.labels import STATISTIC, STATISTIC_WORDS, Label, study_labels
from h2opt.simulator.components.component import SIZES

_SETTINGS = {"max_evaluations": "the search's budget", "n_jobs": "the number of cores"}
_OWN_WORDS = {
    "capex_factor": "cost of all equipment",
    "demand_kg_per_day": "daily demand",
    "hydrogen_price_factor": "hydrogen price",
}
# Before a number, and before another name.
_SIGNS = {
    ">=": ("of at least", "no less than"),
    "<=": ("of at most", "no more than"),
    ">": ("above", "higher than"),
    "<": ("below", "lower than"),
    "=": ("of", "equal to"),
}
# What a name measures, where its unit alone said so.
_MEASURES = {"bar": "pressure", "m3": "volume", "MW": "rating", "kWh/kg": "consumption"}
_PERIOD_LAST = re.compile(r"(.+) (hourly|monthly|annual)")

# Not a part of a path or of a file's name.
_NAME = r"(?<![\w./\\-])(?:inputs\.|by_year\.)?[a-z][a-z0-9_]*(?![\w/\\]|[.-]\w)"
_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]?\d+)?"
_ASIDE = re.compile(r" \([a-z]+(?:_[a-z0-9]+)+\)")
_TERM = re.compile(rf"({_NAME})(?: ?(>=|<=|>|<|=) ?({_NUMBER}(?: ?%)?|{_NAME}))?")
_SENTENCE_START = re.compile(r"(?:^|[.?] )$")


class Prose:
    """Knows the words for a study's names."""

    def __init__(self, study: RunnableStudy) -> None:
        self._currency, plant = study.currency, study.model.plant
        self.labels: Mapping[str, Label] = study_labels(study)
        self._sizes = {name for name, each in plant.parameters.items() if each.topic == SIZES}
        self._unlabelled = {*(each.name for each in plant.inputs), *plant.keys, *_SETTINGS}

    def words(self, name: str) -> str:
        """What a parameter, KPI or input is called within a sentence."""
        name = name.rpartition(".")[2]
        if name in _OWN_WORDS or name in _SETTINGS:
            return {**_OWN_WORDS, **_SETTINGS}[name]
        label = self.labels.get(name) or Label.of(name, "", "")
        words = _PERIOD_LAST.sub(r"\2 \1", label.within_sentence)
        if label.declared_unit == "money/MWh" and words.endswith((" below", " above")):
            return f"the price to {words}"
        if name in self._sizes and len(words.split()) == 1 and label.unit:
            return f"{words} size"
        measure = _MEASURES.get(label.declared_unit, "")
        is_implied = measure and name.endswith(label.declared_unit.lower().replace("/", "_per_"))
        return f"{words} {measure}" if is_implied and measure not in words else words

    def amount(self, name: str, value: float) -> str:
        """A value of a parameter or a KPI, with its unit."""
        label = self.labels[name]
        is_share = not label.unit and name.endswith(("_share", "_rate", "_escalation"))
        return about(value, "share" if is_share else label.declared_unit, self._currency)

    def plain(self, text: str) -> str:
        """The text with words in place of names, and comparisons spelt out."""
        while STATISTIC.search(text):
            text = STATISTIC.sub(lambda of: f"{STATISTIC_WORDS.get(of[1], of[1])} {of[2]}", text)
        return _TERM.sub(self._term, _ASIDE.sub("", text))

    def _is_name(self, name: str) -> bool:
        if "." in name:
            return True
        return name in self.labels or name in self._unlabelled

    def _term(self, found: re.Match[str]) -> str:
        name, sign, other = found.groups()
        is_plain_word = name.isalpha() and name not in {"npv", "irr", "capex"} and not sign
        if is_plain_word or not self._is_name(name):
            return found[0]
        words = self.words(name)
        if "." in name:
            words = f"the {words} {'series' if name.startswith('inputs.') else 'path'}"
        before = found.string[: found.start()]
        if sign and other:
            link = "to" if sign == "=" and before.endswith(("set ", "Set ")) else _SIGNS[sign][0]
            if re.fullmatch(_NUMBER, other) and name in self.labels:
                label = self.labels[name]  # A limit keeps all its digits.
                other = f"{label.scale * float(other.replace(',', '')):,.10g} {label.unit}".rstrip()
            elif self._is_name(other):
                link, other = _SIGNS[sign][1], self.words(other)
            words += f" {link} {other}"
        if _SENTENCE_START.search(before):
            return words[:1].upper() + words[1:]
        return words

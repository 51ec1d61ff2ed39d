"""Puts the page together."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from h2opt.report.notebook import result_html

if TYPE_CHECKING:
    from h2opt.result import Result


def render_page(result: "Result", beside: Sequence["Result"]) -> str:
    """The whole page."""
    return f'<!doctype html><meta charset="utf-8">{result_html(result)}'

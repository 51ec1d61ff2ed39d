"""Tables of settings, and the one way that a wrong entry is reported."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from h2opt.errors import H2optError, unknown

Model = TypeVar("Model", bound=BaseModel)


def _not_true_or_false(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def _as_text(value: Any) -> Any:
    if isinstance(value, dt.date):
        return value.isoformat()
    return str(value) if type(value) is int else value


Number = Annotated[float, BeforeValidator(_not_true_or_false)]
Whole = Annotated[int, BeforeValidator(_not_true_or_false)]
Text = Annotated[str, BeforeValidator(_as_text)]
"""Text that may be typed with no quotes, such as a date or a sheet called 2019."""


class Settings(BaseModel):
    """A table of settings that cannot change and has no room for a mistyped key."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def checked(model: type[Model], given: Mapping[str, Any], place: str = "") -> Model:
    """The settings, or one error that names the first wrong one under `place`."""
    for key in given:
        if key not in model.model_fields:
            error = unknown("key", key, model.model_fields)
            raise H2optError(f"{place}: {error}" if place else str(error))
    try:
        return model(**given)
    except ValidationError as error:
        fault = error.errors()[0]
        path = ".".join(filter(None, [place, *map(str, fault["loc"][:1])]))
        reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        reason = reason.replace("dictionary", "table").rstrip(".")
        value = " ".join(repr(fault["input"])[:60].split())
        message = f"{value} is not allowed: {reason}" if fault["loc"] else reason
        message += "" if message.endswith("?") else "."
        raise H2optError(f"{path}: {message}" if path else message) from None

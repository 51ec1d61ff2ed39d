"""What a study file may hold. A study built in Python takes the same keys."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from h2opt.errors import H2optError, unknown

STUDY_FORMAT = 1

Model = TypeVar("Model", bound=BaseModel)


def _not_true_or_false(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def _as_text(value: Any) -> Any:
    return value.isoformat() if isinstance(value, dt.date) else value


def _one_or_many(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value or ()


Texts = Annotated[tuple[str, ...], BeforeValidator(_one_or_many)]
Whole = Annotated[int, BeforeValidator(_not_true_or_false)]
Moment = Annotated[str | None, BeforeValidator(_as_text)]


class Settings(BaseModel):
    """A table of settings that cannot change and has no room for a mistyped key."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class StudySettings(Settings):
    """The top level of a study file. See docs/study-file.md."""

    format: Whole = STUDY_FORMAT
    name: str = "study"
    plant: Any = "river"
    preset: str | None = None
    currency: str | None = Field(default=None, min_length=1, max_length=12)
    step_minutes: Whole | None = Field(default=None, ge=5, le=60)
    timezone: str = "UTC"
    start: Moment = None
    end: Moment = None
    inputs: dict[str, Any] = {}
    parameters: dict[str, Any] = {}
    variables: dict[str, Any] = {}
    what_if: dict[str, Any] = {}
    search: dict[str, Any] = {}
    scenarios: dict[str, Any] = {}
    sweep: dict[str, Any] = {}
    uncertainty: dict[str, Any] = {}
    baseline: Texts = ()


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
        shown = f"{fault['input']!r:.60} is not allowed: " if fault["loc"] else ""
        raise H2optError(f"{path}: {shown}{reason.replace('dictionary', 'table')}.") from None

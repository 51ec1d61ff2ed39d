"""What a study file may hold. A study built in Python takes the same keys."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from h2opt.simulator.settings import Settings, Text, Whole, checked

__all__ = ["STUDY_FORMAT", "Moment", "Settings", "StudySettings", "Texts", "Whole", "checked"]

STUDY_FORMAT = 1


def _one_or_many(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value or ()


Texts = Annotated[tuple[str, ...], BeforeValidator(_one_or_many)]
Moment = Text | None


class StudySettings(Settings):
    """The top level of a study file. See docs/study-file.md."""

    format: Whole = STUDY_FORMAT
    name: Text = "study"
    plant: Any = "river"
    preset: str | None = None
    currency: str | None = Field(default=None, min_length=1, max_length=12)
    step_minutes: Whole | None = Field(default=None, ge=5, le=60)
    timezone: str = "UTC"
    start: Moment = None
    end: Moment = None
    inputs: dict[str, Any] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)
    variables: dict[str, Any] = Field(default_factory=dict)
    what_if: dict[str, Any] = Field(default_factory=dict)
    search: dict[str, Any] = Field(default_factory=dict)
    scenarios: dict[str, Any] = Field(default_factory=dict)
    sweep: dict[str, Any] = Field(default_factory=dict)
    uncertainty: dict[str, Any] = Field(default_factory=dict)
    baseline: Texts = ()

"""What a study file may hold. A study built in Python takes the same keys."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from h2opt.simulator.settings import Settings, Text, Whole

STUDY_FORMAT = 1
EARLIEST_YEAR, LATEST_YEAR = 1900, 2199


def _one_or_many(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value or ()


def _in_lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _in_full(year: int) -> int:
    if not EARLIEST_YEAR <= year <= LATEST_YEAR:
        raise ValueError("give a calendar year in full, like 2028")
    return year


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
    horizon: Annotated[Literal["life", "period"] | None, BeforeValidator(_in_lower_case)] = None
    first_year: Annotated[Whole, AfterValidator(_in_full)] | None = None
    components: dict[Any, Any] = Field(default_factory=dict)
    bid: Any = None
    inputs: dict[str, Any] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)
    by_year: dict[str, Any] = Field(default_factory=dict)
    variables: dict[str, Any] = Field(default_factory=dict)
    what_if: dict[str, Any] = Field(default_factory=dict)
    search: dict[str, Any] = Field(default_factory=dict)
    scenarios: dict[str, Any] = Field(default_factory=dict)
    sweep: dict[str, Any] = Field(default_factory=dict)
    uncertainty: dict[str, Any] = Field(default_factory=dict)
    baseline: Texts = ()


class SearchSettings(Settings):
    """The `[search]` table, and the keywords of `Study.optimise`. See docs/searches.md."""

    method: str | None = None
    objective: Any = None
    constraints: Texts = ()
    scales: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    seed: Whole = Field(default=0, ge=0, lt=2**32)
    max_evaluations: Whole | None = Field(default=None, ge=1, le=2_000_000)
    population: Whole | None = Field(default=None, ge=2, le=100_000)
    stall_iterations: Whole = Field(default=20, ge=1)
    tolerance: float = Field(default=1e-6, ge=0)
    initial: Any = None
    inertia: float = Field(default=0.5, ge=0, le=1)
    cognitive: float = Field(default=1.5, ge=0, le=4)
    social: float = Field(default=1.5, ge=0, le=4)
    every_year: bool = False
    n_jobs: Whole = -1

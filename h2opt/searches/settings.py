"""The settings of a search."""

from typing import Annotated, Any

from pydantic import Field

from h2opt.settings import Settings, Texts, Whole


class SearchSettings(Settings):
    """The `[search]` table, and the keywords of `Study.optimise`. See docs/searches.md."""

    method: str | None = None
    objective: Any = None
    constraints: Texts = ()
    scales: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    seed: Whole = Field(default=0, ge=0, lt=2**32)
    max_evaluations: Whole = Field(default=5000, ge=1, le=2_000_000)
    population: Whole | None = Field(default=None, ge=2, le=100_000)
    stall_iterations: Whole = Field(default=20, ge=1)
    tolerance: float = Field(default=1e-6, ge=0)
    initial: Any = None
    inertia: float = Field(default=0.5, ge=0, le=1)
    cognitive: float = Field(default=1.5, ge=0, le=4)
    social: float = Field(default=1.5, ge=0, le=4)
    n_jobs: Whole = -1

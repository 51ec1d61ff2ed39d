"""Which studies can be planned with perfect foresight."""

from collections.abc import Iterable, Mapping

from h2opt.errors import H2optError
from h2opt.evaluation.life_notes import life_differences
from h2opt.evaluation.runnable_study import Runnable, RunnableStudy, extremes, period_of
from h2opt.formatting import listed
from h2opt.objectives import parse_constraint
from h2opt.simulator.planning import Planner, Sizer, refuse_extended


def sizer(study: RunnableStudy) -> Sizer:
    """The study's plant, if a linear program can size it."""
    if isinstance(plant := study.model.plant, Sizer):
        refuse_scenarios(study, "Planning with foresight")
        refuse_extended(plant, "relax")
        return plant
    raise H2optError(
        f"The {study.model.plant.name} plant has no optimal plan. Leave the method out, or see "
        "whether `h2opt bound` has a limit for its income."
    )


def planner(study: RunnableStudy) -> Planner:
    """The study's plant, if its plans can be compared."""
    if isinstance(plant := sizer(study), Planner):
        return plant
    raise H2optError(
        f"The {study.model.plant.name} plant has no cleanest plan to compare. `h2opt bound` shows "
        'what foresight is worth, and dispatch = "cheapest" runs it on its best plan.'
    )


def period_notes(study: RunnableStudy) -> tuple[str, ...]:
    """What a plan leaves out by seeing only the period of a life, if anything."""
    if not (lacks := life_differences(study.model, extremes(study))):
        return ()
    first = f", with the values of {study.settings.first_year}" if study.settings.by_year else ""
    return (
        f'Planning with foresight sees one period, as with horizon = "period"{first}. The life '
        "also has "
        f"{listed(lacks)}, so its figures differ from these, and it may break a constraint that is "
        "kept here.",
    )


def planned_period(study: Runnable) -> Runnable:
    """The study's period, which is all that a plan sees, with a note where its life differs."""
    return period_of(study, notes=period_notes(study))


def split_constraints(
    study: RunnableStudy, texts: Iterable[str]
) -> tuple[dict[str, float], list[str]]:
    """The constraints that the plant's program can hold, as limits by KPI, and the others."""
    signs, limits, others = limit_signs(study), dict[str, float](), []
    equal = study.model.plant.equal_kpis(study.model.fixed)
    for text in texts:
        each = parse_constraint(text, study.model.vocabulary)
        kpi = equal.get(each.column, each.column)
        if each.sign[0] in signs.get(kpi, "") and not isinstance(each.limit, str):
            stricter = max if ">" in each.sign else min
            limits[kpi] = stricter(each.limit, limits.get(kpi, each.limit))
        else:
            others.append(text)
    return limits, others


def limit_signs(study: RunnableStudy) -> Mapping[str, str]:
    """The KPIs that the plant's program can hold to a number, each with its sign."""
    return plant.limits if isinstance(plant := study.model.plant, Sizer) else {}


def refuse_scenarios(study: RunnableStudy, what: str) -> None:
    """Raise if a study's KPIs summarise several scenarios, which one program cannot foresee."""
    if study.scenarios:
        raise H2optError(
            f"{what} is for one set of inputs, and this study has scenarios. Remove them, and take "
            "one at a time."
        )

"""The generated parts of the manual. `python -m docs.pages` rewrites the reference and README."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from h2opt.presentation.reference import kinds, sections
from h2opt.simulator.kinds.registry import KINDS
from h2opt.simulator.plants.registry import CUSTOM, PLANTS, find_plant

DOCS = Path(__file__).parent
README = DOCS.parent / "README.md"
_HEADLINE = "<!-- Headline figures, generated. -->\n", "<!-- End of the headline figures. -->\n"
MARK = "<!-- Generated from here on. -->\n"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines
    )


def rewrite(page: str, generated: str) -> None:
    """Replace what follows a page's mark, and keep the text written above it."""
    written = (DOCS / page).read_text("utf-8").partition(MARK)[0]
    (DOCS / page).write_text(f"{written}{MARK}\n{generated}", "utf-8", newline="\n")


def _section(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    names = [name.replace("value", "default").capitalize() for name in header]
    return f"### {title}\n\n" + table(names, ((f"`{name}`", *rest) for name, *rest in rows))


def _custom() -> Iterator[str]:
    """Each kind's keys, and then what the whole plant has."""
    plant = find_plant(CUSTOM).composed({f"my_{kind}": kind for kind in KINDS}, None, None)
    yield (
        f"## {plant.name}\n\n{plant.summary}. The first tables have the keys of each kind, for "
        "`[components.NAME]`. The rest are the whole plant's, with a component of each kind that "
        "is named like `my_wind`.\n"
    )
    yield from (_section(*each) for each in kinds(plant.currency))
    keys = {name for each in plant.keys.values() for name in each.values()}
    defaults = {name: each.default for name, each in plant.parameters.items()}
    for title, header, rows in sections(plant, defaults, plant.currency):
        if others := [row for row in rows if row[0] not in keys]:
            yield _section(title, header, others)


def reference() -> str:
    """Every plant's inputs, parameters, presets and KPIs."""
    parts = []
    for plant in map(find_plant, PLANTS):
        parts.append(f"## {plant.name}\n\n{plant.summary}.\n")
        defaults = {name: each.default for name, each in plant.parameters.items()}
        parts += (_section(*each) for each in sections(plant, defaults, plant.currency))
    return "\n".join([*parts, *_custom()])


def readme() -> str:
    """The README, with the rows of the performance page that set our time against a peer's."""
    lines = (DOCS / "performance.md").read_text("utf-8").partition(MARK)[2].splitlines()
    rows = (line.strip("| ").split(" | ") for line in lines if line.startswith("|"))
    peers = (row for row in rows if re.search("sizing over PyPSA|over H2Integrate", row[0]))
    ratios = [row for row in peers if row[1][-2:] == " x"]
    headline = table(("Speed", "Ratio", "From"), ((*row[:2], row[-1]) for row in ratios))
    before, _, rest = README.read_text("utf-8").partition(_HEADLINE[0])
    return f"{before}{_HEADLINE[0]}\n{headline}\n{rest[rest.index(_HEADLINE[1]) :]}"


def rewrite_readme() -> None:
    """Bring the README's headline figures up to date."""
    README.write_text(readme(), "utf-8", newline="\n")


if __name__ == "__main__":
    rewrite_readme()
    rewrite("reference.md", reference())

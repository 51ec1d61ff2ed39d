"""What the h2opt on the path offers, as JSON data. It asks only in ways that every release knows.

At a release, print it into a new fixture: python tests/release/offered.py > tests/release/N.json
"""

import inspect
import json
import re
from functools import reduce
from importlib import import_module
from pathlib import Path

import typer

import h2opt

PUBLIC = ("h2opt", "h2opt.analysis", "h2opt.planning")
RUN = ["progress", "cluster", "out", "resume", "overwrite", "report"]


def fields(module, name):
    return list(getattr(import_module(f"h2opt.{module}"), name).model_fields)


def objects():
    """One of each kind of object that users hold."""
    study = h2opt.load("river").set(end="2019-01-08")
    result = study.optimise(max_evaluations=32, population=16)
    station = h2opt.load("station")
    station = station.set(end=str(station.inputs.index[48].date()))
    return {
        "study": study,
        "result": result,
        "simulation": study.simulate(),
        "comparison": h2opt.compare([result]),
        "answer": import_module("h2opt.analysis").tornado(study),
        "plans": import_module("h2opt.planning").compare_plans(station),
    }


def callables(held):
    """Every public function, class and method, by name."""
    found = {}
    for module in map(import_module, PUBLIC):
        found |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    for kind in map(type, held.values()):
        for name, member in inspect.getmembers(kind, callable):
            if not name.startswith("_"):
                found[f"{kind.__name__}.{name}"] = member
    del found["h2opt.H2optError"]
    return found


def signature(name, function):
    search = fields("searches.settings", "SearchSettings")
    unnamed = {  # What a release took as **options.
        "h2opt.Study": fields("settings", "StudySettings"),
        "h2opt.compare": [*search[1:], *RUN[:2]],
        "h2opt.read_series": fields("simulator.series", "Source"),
        "h2opt.analysis.near_optimum": [*search, *RUN],
        "h2opt.analysis.regret": [*search, *RUN],
        "Study.optimise": [*search, *RUN],
        "Study.explore": [*search[1:], *RUN],
        "Result.report": ["beside", "overwrite"],
        "Result.bound": ["free_sizes", "blocks", "time_limit_s"],
    }.get(name, [])
    if name == "h2opt.read_series":
        unnamed = [each for each in unnamed if each not in ("file", "series")]
    all_ = [e for e in inspect.signature(function).parameters.values() if e.name != "self"]
    named = [each for each in all_ if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
    is_open = len(named) < len(all_)
    keywords = [each.name for each in named if each.kind is not each.POSITIONAL_ONLY]
    return {
        "positions": dict(enumerate(e.name for e in named if e.kind is not e.KEYWORD_ONLY)),
        "keywords": sorted({*keywords, *unnamed * is_open, *["**"] * (is_open and not unnamed)}),
        "defaults": {e.name: repr(e.default) for e in named if e.default is not e.empty},
        "required": sum(each.default is each.empty for each in named),
    }


def commands():
    group = typer.main.get_command(import_module("h2opt.cli").app)
    return {
        name: {
            "flags": [f for p in each.params for f in p.opts + p.secondary_opts if f[0] == "-"],
            "arguments": dict(enumerate(p.name for p in each.params if p.opts[0][0] != "-")),
        }
        for name, each in {"": group, **group.commands}.items()
    }


def plant(found):
    return {
        "parameters": list(found.parameters),
        "choices": {k: list(each.choices) for k, each in found.parameters.items() if each.choices},
        "presets": list(found.presets),
        "inputs": {each.name: list(each.synthetic) for each in found.inputs},
        "kpis": [each.name for each in found.kpis],
    }


def offered(held):
    """Lists hold names in any order, and tables hold more of the same."""
    studies = {n: h2opt.load(n) for n in import_module("h2opt.study_file").bundled_studies()}
    plants = {study.model.plant.name: study.model.plant for study in studies.values()}
    found = {
        "signatures": {name: signature(name, each) for name, each in callables(held).items()},
        "attributes": {k: [n for n in dir(each) if n[0] != "_"] for k, each in held.items()},
        "commands": commands(),
        "keys": {
            "study": fields("settings", "StudySettings"),
            "search": fields("searches.settings", "SearchSettings"),
            "scenarios": fields("scenarios", "ScenarioSettings"),
            "inputs": fields("simulator.series", "Source"),
        },
        "studies": {
            name: {"variables": list(each.variables), "series": list(each.simulate().series)}
            for name, each in studies.items()
        },
        "plants": {name: plant(each) for name, each in plants.items()},
        "results": {
            "methods": list(import_module("h2opt.searches").METHODS),
            "figures": list(import_module("h2opt.plots.design").KINDS),
            "tables": list(import_module("h2opt.storage.export").TABLES),
            "evaluations": list(held["result"].evaluations),
            "history": list(held["result"].history),
        },
    }
    return json.loads(json.dumps(found))


def follow(path, held):
    """What a dotted name leads to: from one of the objects held, or else from a module."""
    first, *rest = parts = path.split(".")
    if first in held:
        return reduce(getattr, rest, held[first])
    try:
        return import_module(path)
    except ModuleNotFoundError:
        if not rest:
            raise
        return getattr(follow(".".join(parts[:-1]), held), parts[-1])


def shown(root, held):
    """The engine's modules, and each dotted name in the manual and the scripts."""
    files = [root / "README.md", *root.glob("docs/*.md"), *root.glob("studies/*.py")]
    text = "\n".join(file.read_text("utf-8") for file in files)
    paths = set(re.findall(rf"\b(?:h2opt|{'|'.join(held)})(?:\.[A-Za-z_]\w*)+", text))
    for module, names in re.findall(r"from (h2opt[\w.]*) import (.+)", text):
        paths |= {f"{module}.{name.strip()}" for name in names.split(",")}
    paths |= {"h2opt.simulator.registry.PLANTS", "h2opt.simulator.economics.appraise"}
    paths |= {f"h2opt.studies.{file.stem}.main" for file in root.glob("studies/[a-z]*.py")}
    for file in [*root.glob("h2opt/**/*.py"), *root.glob("objectives/*.py")]:
        parts = [part for part in file.relative_to(root).with_suffix("").parts if part != "h2opt"]
        paths.add(".".join(["h2opt", *parts]).removesuffix(".__init__"))
    for path in sorted(paths):
        try:
            follow(path, held)
        except AttributeError:  # A file's name, such as study.toml.
            continue
        yield path


if __name__ == "__main__":
    held = objects()
    names = list(shown(Path(h2opt.__file__).resolve().parents[1], held))
    print(json.dumps({**offered(held), "shown": names}, indent=1))

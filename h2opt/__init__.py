"""Size green-hydrogen plants. Start with `load`, or build a `Study` from pandas objects."""

from pathlib import Path

from h2opt.errors import H2optError

__version__ = "0.1.0"

# A wheel nests simulator/, objectives/ and studies/ in this folder; a checkout has them beside it.
if not (Path(__file__).parent / "simulator").is_dir():
    __path__.append(str(Path(__file__).parent.parent))

__all__ = ["H2optError"]

"""The `h2opt` command. Each subcommand has a module, and imports the engine only when it runs."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

import h2opt
from h2opt.cli import (
    analyse,
    cash_flow,
    compare,
    describe,
    export,
    fit,
    init,
    inspect,
    plan,
    report,
    reproduce,
    run,
    simulate,
)
from h2opt.errors import H2optError

BAD_INPUT = 2

app = typer.Typer(
    help="Size a green-hydrogen plant. Try: h2opt run river",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for _command in (
    run.run,
    run.explore,
    simulate.simulate,
    cash_flow.cash_flow,
    compare.compare,
    compare.pick,
    analyse.sweep,
    analyse.sensitivity,
    analyse.scenarios,
    analyse.sizes,
    analyse.gain,
    analyse.exergy,
    plan.plan,
    plan.bound,
    report.report,
    export.export,
    reproduce.reproduce,
    describe.describe,
    init.init,
    inspect.inspect,
    fit.fit,
):
    # Left to itself, the list of commands cuts each summary to one line.
    app.command(short_help=(_command.__doc__ or "").partition("\n")[0])(_command)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"h2opt {h2opt.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run the command line. Bad input ends with one message and exit status 2."""
    if arguments is None:
        # The process is ours. Collecting while libraries load, and at exit, costs a sixth of a run.
        gc.set_threshold(500_000)
        atexit.register(gc.freeze)
        # Our matrices are tiny, and OpenBLAS's idle threads would spin while the libraries load.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page cannot show every name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="h2opt")
    except H2optError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(BAD_INPUT)

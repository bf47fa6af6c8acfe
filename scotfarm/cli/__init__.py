"""The command line. It imports the model only when a command runs."""

import io
import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import scotfarm
from scotfarm.cli import engines, farms, markets, risk, runs, trials, validation
from scotfarm.cli.options import BAD_INPUT, FAILED
from scotfarm.errors import InputError, Interrupted, printable

_CAN_RESUME = ("run", "engines", "sweep", "emulate", "validate")


class _Commands(TyperGroup):
    """The commands, with one answer to Ctrl-C."""

    def invoke(self, ctx: Any) -> Any:
        """Run a command, and say whether it can resume if it is interrupted."""
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            again = "Run the same command to start again."
            if ctx.invoked_subcommand in _CAN_RESUME:
                again = "The run can resume: the same command goes on from where it stopped."
            typer.echo(f"Interrupted. {again}", err=True)
            raise typer.Exit(FAILED) from None


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for group in (runs, farms, markets, engines, risk, trials, validation):
    app.add_typer(group.commands)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"scotfarm {scotfarm.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A farm policy model: a 15-year linear programme for every farm in a survey."""


def main() -> None:
    """Run the command line, and turn a user's mistake into a message and an exit code."""
    # The matrices are small, and idle BLAS threads would only compete with the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        import resource

        # Arrow's own allocator reserves a gigabyte, which counts against `ulimit -v`.
        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A console may lack a letter in a farm's name.
    try:
        app(prog_name="scotfarm")
    except (InputError, Interrupted) as error:
        typer.echo(f"Error: {printable(str(error))}", err=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)

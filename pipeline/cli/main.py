"""The `boxgirder` command: its list of commands, and how an error reaches the user."""

import io
import signal
import sys
from collections.abc import Sequence
from types import FrameType
from typing import Annotated, NoReturn

import typer

from .machine_commands import doctor_command, verify_command
from .model_commands import export_command, view_command
from .options import FAILED
from .run_commands import converge_command, mesh_command, run_command
from .study_commands import init_command, list_command, schema_command, validate_command
from .sweep_commands import size_command, sweep_command

# By the shells' convention, a process that a signal ends has this exit status plus the signal's number.
_SIGNAL_STATUS_OFFSET = 128

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
# The help lists the commands in this order.
app.command("run")(run_command)
app.command("converge")(converge_command)
app.command("sweep")(sweep_command)
app.command("size")(size_command)
app.command("mesh")(mesh_command)
app.command("export")(export_command)
app.command("view")(view_command)
app.command("validate")(validate_command)
app.command("list")(list_command)
app.command("init")(init_command)
app.command("schema")(schema_command)
app.command("verify")(verify_command)
app.command("doctor")(doctor_command)


def _print_version(is_wanted: bool) -> None:
    if is_wanted:
        from importlib.metadata import version

        print(f"boxgirder {version('boxgirder')}")
        raise typer.Exit


# `--debug` is declared here only for the help. `main` takes it out of the arguments, so that it may stand anywhere.
@app.callback()
def _general_options(
    show_version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")] = False,
) -> None:
    """Shell models of steel box-girder bridges, from parameters to Eurocode checks.

    Exit status: 0 done, 1 the analysis failed, 2 bad input, 3 a check is not met (with --strict).
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command, and exit with its status. An error is printed as one line, unless `--debug` is given.

    Args:
        arguments: The words after `boxgirder`. The default is those of this process.
    """
    words = list(sys.argv[1:] if arguments is None else arguments)
    _escape_unprintable_characters()
    previous_handler = signal.signal(signal.SIGTERM, _exit_on_signal)
    try:
        app([word for word in words if word != "--debug"], prog_name="boxgirder")
    except Exception as error:
        if "--debug" in words:
            raise
        _exit_with_error(error)
    finally:
        signal.signal(signal.SIGTERM, previous_handler)


def _escape_unprintable_characters() -> None:
    """A character that the terminal's encoding lacks is printed as an escape sequence, and raises no error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _exit_on_signal(signal_number: int, _frame: FrameType | None) -> NoReturn:
    """Exit by an exception, so that scratch files and child processes are removed on the way out."""
    sys.exit(_SIGNAL_STATUS_OFFSET + signal_number)


def _exit_with_error(error: Exception) -> NoReturn:
    from ...core.errors import BoxgirderError, one_line

    if isinstance(error, BoxgirderError):
        print(f"error: {one_line(error)}", file=sys.stderr)
        sys.exit(error.exit_status)
    print(f"error: {one_line(error)}; --debug shows where", file=sys.stderr)
    sys.exit(FAILED)

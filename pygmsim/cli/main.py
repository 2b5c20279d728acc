"""The list of commands, and what becomes of their errors."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from .._errors import InputError
from .._parallel.threads import limited_cores
from .._version import __version__
from .terminal import printed_warnings, say, tolerate_any_text

COMMANDS = (
    "demo",
    "simulate",
    "validate",
    "map",
    "deform",
    "measure",
)
"""Modules of this package, each with `add_arguments(parser)` and `run(arguments)`.

A module's docstring is its help. `arguments.warnings` lists the warnings given so far.
"""

_MISTAKE, _FAILURE, _INTERRUPTED, _PIPE_CLOSED = 2, 1, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status: 0, or 2 for a mistake in the input."""
    tolerate_any_text()
    if argv is None:
        # The process ends with the command. Collecting its garbage first takes a third of a second.
        atexit.register(gc.freeze)
    try:
        run_command(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except InputError as error:
        say(f"pygmsim: error: {error}")
        return _MISTAKE
    except KeyboardInterrupt as interrupt:
        say(" ".join(["pygmsim: interrupted.", *getattr(interrupt, "__notes__", ())]))
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain of the pipe again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except OSError as error:
        say(f"pygmsim: error: {error}")
        return _FAILURE
    except MemoryError:
        say("pygmsim: error: out of memory. Try fewer sites or realizations at a time.")
        return _FAILURE
    return 0


def run_command(argv: Sequence[str]) -> None:
    """Run one command, and let its errors rise."""
    # Only the help needs every command's modules.
    parser = _parser(argv[:1] if argv and argv[0] in COMMANDS else COMMANDS)
    arguments = parser.parse_args(argv)
    if arguments.command is None:
        parser.print_help()
        return
    with printed_warnings() as arguments.warnings, limited_cores(vars(arguments).get("workers")):
        import_module(f".{arguments.command}", __package__).run(arguments)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See '{self.prog} --help'.")


def _parser(names: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pygmsim",
        description="Accelerograms at sites that recorded nothing, from an earthquake's records.",
        epilog="'pygmsim COMMAND --help' lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"pygmsim {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    for name in names:
        module = import_module(f".{name}", __package__)
        text = module.__doc__ or ""
        summary = text.partition("\n")[0].replace("%", "%%")
        # An abbreviation that works today would break when an option is added.
        command = commands.add_parser(name, help=summary, description=text, allow_abbrev=False)
        module.add_arguments(command)
    return parser

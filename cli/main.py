"""Parse the command line. Nothing heavy is imported before a command runs, so help is instant."""

import argparse
import atexit
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from typing import Any

from ..templates.errors import InputError, shortage
from ..templates.words import tell
from .arguments import Arguments

COMMANDS = (
    "demo",
    "init",
    "list",
    "sheet",
    "mark",
    "handout",
    "check",
    "grade",
    "ci",
    "catalogue",
    "stress",
)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"talweg {version('talweg')}")
        parser.exit()


def _parser(wanted: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="talweg", description=tell("help.talweg"), epilog=tell("help.epilogue")
    )
    parser.add_argument("--version", action=_Version, nargs=0, help=tell("help.version"))
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name in COMMANDS:
        summary = tell(f"help.{name}")
        own = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == wanted:
            module = importlib.import_module(f".commands.{name}", __package__)
            module.declare(Arguments(own, name))
            own.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    # Our matrices are tiny, and a second BLAS thread only slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage: collecting among them takes a fifth of the start.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = _parser(next(iter(arguments), None))
    options = parser.parse_args(arguments)
    if options.command is None:
        parser.print_help()
        return 0
    try:
        status: int = options.run(options)
    except InputError as error:
        print(f"talweg: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (MemoryError, OSError) as error:
        if (cause := shortage(error)) is None:
            raise
        print(f"talweg: {cause}", file=sys.stderr)
        return 2
    return status

"""The options that contrib/reproduce, verify and benchmark share."""

import argparse
from collections.abc import Collection, Mapping
from pathlib import Path

from .machine import ROOT


def parser_listing(description: str, title: str,
                   choices: Mapping[str, object]) -> argparse.ArgumentParser:
    """A parser whose help ends with each of the `choices` and its docstring."""
    width = max(map(len, choices)) + 2
    lines = (f"  {name:{width}}{choice.__doc__}"
             for name, choice in choices.items())
    return argparse.ArgumentParser(
        description=description, epilog="\n".join([f"{title}:", *lines]),
        formatter_class=argparse.RawDescriptionHelpFormatter)


def parse_study_options(parser: argparse.ArgumentParser, command: str,
                        known: Collection[str], *, quick: str,
                        missing: str | None = None) -> argparse.Namespace:
    """Add the shared options to `parser`, and read the command line.

    The parser's positional `names` must be among those `known`. `quick` and
    `missing` are the help for these options. A command without the latter
    skips nothing, and gets neither --missing nor --list.

    In the result, `output` is the directory for the runs, and `documents` that
    for the summaries and the page.
    """
    parser.add_argument(
        "--quick", action="store_true",
        help=f"{quick}; leaves doc/ alone and writes the page to "
             f"output/{command}-quick/")
    parser.add_argument("-o", "--output", type=Path, metavar="DIRECTORY",
                        help=f"instead of output/{command}/")
    instead = parser.add_mutually_exclusive_group()
    if missing:
        parser.add_argument("--missing", action="store_true", help=missing)
        instead.add_argument("--list", action="store_true",
                             help="show what has been run; run nothing")
    instead.add_argument("--redraw", action="store_true",
                         help="make the page from the summaries; run nothing")

    options = parser.parse_intermixed_args()
    for name in options.names:
        if name not in known:
            parser.error(f"{name} is not one of: {', '.join(known)}")
    options.output = options.output or ROOT / "output" / (
        f"{command}-quick" if options.quick else command)
    options.documents = options.output if options.quick else ROOT / "doc"
    return options

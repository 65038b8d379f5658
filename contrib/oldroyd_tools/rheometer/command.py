"""Measure an input's viscosity and normal stresses, with error bars.

Every combination of the rates or stresses, fractions and seeds is run:

  %(prog)s prm/suspension.prm --rates 0.5 1 2 --fractions 0.1 0.2

It states the cost first. The same command again skips complete runs and
resumes the others, and a larger --strain continues them.

Exit status: 0 all runs are complete, 1 one failed, 2 bad input, 3 stopped.
"""

import argparse
import re
import sys
from pathlib import Path

from .. import machine, viscometry
from ..launch import UserError, require
from ..runner import Runner, exit_status

require("scipy")

from . import stages  # noqa: E402
from .cost import describe_cost  # noqa: E402
from .plan import RATE, STRESS, Request, make_plan  # noqa: E402
from .points import collect  # noqa: E402
from .report import report  # noqa: E402


class Values(argparse.Action):
    """A list whose numbers may also be joined by commas."""

    def __call__(self, parser: argparse.ArgumentParser,
                 options: argparse.Namespace, words: object,
                 option: str | None = None) -> None:
        assert isinstance(words, list)
        values = list(getattr(options, self.dest))
        for word in words:
            is_list = re.fullmatch(r"[\d\s.,eE+-]+", word)
            values += word.replace(",", " ").split() if is_list else [word]
        setattr(options, self.dest, list(dict.fromkeys(values)))


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        usage="%(prog)s FILE [options]\n       %(prog)s [STAGE ...] [options]",
        epilog="Without a file, it measures the manual's own curves, in the "
               f"stages\n{', '.join(stages.STAGES)}.\n"
               "`%(prog)s curves --help` describes those.")
    add = parser.add_argument
    add("names", nargs="*", metavar="FILE", help="a parameter file")
    for flag, metavar, text in (
            ("--rates", "RATE", "shear rates, or expressions in t such as "
             '"0.5*cos(2*t)"'),
            ("--stresses", "STRESS", "shear stresses, in place of rates"),
            ("--fractions", "PHI", "volume fractions of random bodies"),
            ("--seeds", "SEED", "random seeds, whose results are pooled")):
        add(flag, nargs="+", action=Values, default=[], metavar=metavar,
            help=text)
    add("--strain", type=machine.positive_number,
        help="at which each run ends (default: the file's own end)")
    add("--wall-layer", type=machine.positive_number, metavar="DIAMETERS",
        default=viscometry.WALL_LAYER,
        help="left out of the core at each wall (default: %(default)g)")
    add("--set", action="append", default=[], metavar='"Section/Key=value"',
        help="override a key of the file")
    add("--cost", action="store_true", help="state the cost and stop")
    add("-o", "--output", type=Path, metavar="DIRECTORY",
        help="default: the run's own directory with -rheometer appended")
    machine.add_core_options(parser)
    return parser


def asks_for_stages(parser: argparse.ArgumentParser) -> bool:
    """Whether the command line has no file, and none of a file's options."""
    words = sys.argv[1:]
    is_for_help = {"-h", "--help"} & set(words)
    options, _ = parser.parse_known_intermixed_args(
        [word for word in words if word not in is_for_help])
    if options.names:
        return all(name in stages.STAGES for name in options.names)
    return not (is_for_help or options.rates or options.stresses
                or options.fractions or options.seeds or options.strain
                or options.set or options.cost)


def main() -> int:
    parser = make_parser()
    if asks_for_stages(parser):
        return stages.main()

    options = parser.parse_intermixed_args()
    if len(options.names) != 1:
        parser.error("give one parameter file, before the options")
    if options.rates and options.stresses:
        parser.error("give --rates or --stresses, as each follows the other")
    if not (file := Path(options.names[0])).is_file():
        raise UserError(f"There is no file {file}. Give a parameter file, or "
                        f"any of the stages {', '.join(stages.STAGES)}.")

    plan = make_plan(file, options.set, Request(
        STRESS if options.stresses else RATE, options.stresses or options.rates,
        options.fractions, options.seeds, options.strain),
        options.output, options.ranks)
    print(describe_cost(plan), flush=True)
    if options.cost:
        return 0

    plan.write_inputs()
    runner = Runner(options.jobs, options.ranks, machine.available_memory())
    statuses = runner.run([sample.case for sample in plan.samples],
                          lambda *_: None)
    if not runner.interrupted:
        report(plan, collect(plan, statuses, options.wall_layer),
               options.wall_layer)
    if (status := exit_status(statuses)) == 3:
        print("Stopped early. The same command resumes the runs.",
              file=sys.stderr)
    return status

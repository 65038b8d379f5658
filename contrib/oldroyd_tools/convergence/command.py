"""Repeat a run on three grids and with a shorter step, and give error bars.

  %(prog)s prm/quick.prm --set "Time/End time=2"

It states the cost first. The same command again skips complete runs and
resumes the others.

Exit status: 0 all converged, 1 a run failed, 2 bad input, 3 stopped early,
4 a result has not converged.
"""

import argparse
import sys
from pathlib import Path

from .. import machine
from ..drawing import save
from ..runner import Runner, exit_status
from . import figure, tables
from .cost import describe_cost, require_memory
from .estimate import ACCURACY
from .plan import make_plan
from .study import Incomplete, Request, conduct

NOT_CONVERGED = 4
REMEDIES = {
    1: "A run failed, so there are no bars. Mend what its log says. If only "
       "one grid or step fails, choose others with --cells or --step.",
    2: "A run was refused, so there are no bars. Mend what its log says.",
    3: "Stopped early. The same command resumes the runs.",
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("file", type=Path, help="a parameter file")
    add("--set", action="append", default=[], metavar='"Section/Key=value"',
        help="override a key of the file")
    add("--cost", action="store_true", help="state the cost and stop")
    add("--cells", nargs=3, type=machine.positive_integer, metavar="N",
        help="the three grids' cells across the gap")
    add("--step", type=machine.positive_number, metavar="DT",
        help="the shorter step (default: at most half the middle grid's)")
    add("--mean-from", type=float, metavar="TIME",
        help="judge means and displacements from this time to the end")
    add("--only", nargs="+", default=[], metavar="NAME",
        help="judge only these results, such as dz wy n1")
    add("--accuracy", type=machine.positive_number, default=100 * ACCURACY,
        metavar="PERCENT", help="the widest bar that counts as converged "
        "(default: %(default)g)")
    add("-o", "--output", type=Path, metavar="DIRECTORY",
        help="default: the run's own directory with -converge appended")
    machine.add_core_options(parser)
    return parser.parse_args()


def main() -> int:
    options = parse_arguments()
    plan = make_plan(options.file, options.set, cells=options.cells,
                     output=options.output, ranks=options.ranks)
    request = Request(options.only, options.accuracy / 100, options.mean_from,
                      options.step)
    request.check(plan)
    print(describe_cost(plan, options.step), flush=True)
    require_memory(plan)
    if options.cost:
        return 0

    print()
    table = plan.output / "convergence.csv"
    picture = plan.output / "convergence.png"
    for file in table, picture:  # They may be those of another input.
        file.unlink(missing_ok=True)
    try:
        study = conduct(plan, request, Runner(options.jobs, options.ranks,
                                              machine.available_memory()))
    except Incomplete as error:
        status = exit_status(error.statuses)
        print(REMEDIES[status], file=sys.stderr)
        return status

    tables.write_csv(study, table)
    print(f"\n{tables.describe(study)}\n", flush=True)
    save(figure.draw(study), picture)
    print(f"Wrote {table} and {picture.name}")
    return 0 if study.converged else NOT_CONVERGED

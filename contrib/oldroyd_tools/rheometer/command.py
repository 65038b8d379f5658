"""Shear prm/suspension.prm at several volume fractions and Weissenberg numbers.

Each run leaves its time averages in doc/results/suspension.json, from which the
figure and the table of doc/cookbook/suspension.md are made. The same command
again skips complete runs and resumes the others.
"""

import argparse
import json

from .. import machine
from ..cases import Case, write_text
from ..results import Results
from ..runner import COMPLETE, Runner, Status, exit_status
from ..study_options import parse_study_options, parser_listing
from .averages import summarize
from .page import Summaries, redraw
from .plan import STAGES

QUICK = {"Domain/Size": "0.75, 0.75, 1", "Spheres/Radii": "0.16",
         "Domain/Cells across the gap": "16", "Time/End time": "1"}


def parse_arguments() -> argparse.Namespace:
    parser = parser_listing(__doc__, "stages", STAGES)
    parser.add_argument("names", nargs="*", metavar="STAGE",
                        help="default: both")
    machine.add_core_options(parser)
    return parse_study_options(parser, "rheometer", STAGES,
                               quick="a few spheres on a coarse grid")


def main() -> int:
    options = parse_arguments()
    record = options.documents / "results/suspension.json"
    summaries: Summaries = (json.loads(record.read_bytes())
                            if record.is_file() else {})

    def keep_summary(case: Case, status: Status) -> None:
        if status in COMPLETE:
            summaries[case.name] = summarize(Results(case.directory))
            lines = (f"{json.dumps(name)}: {json.dumps(summary)}"
                     for name, summary in sorted(summaries.items()))
            write_text(record, "{\n" + ",\n".join(lines) + "\n}\n")

    statuses = []
    if not options.redraw:
        cases = [Case(machine.ROOT / "prm/suspension.prm",
                      sample.settings() | (QUICK if options.quick else {}),
                      options.output / sample.name)
                 for stage in options.names or STAGES
                 for sample in STAGES[stage]()]
        statuses = Runner(options.jobs, options.ranks).run(cases, keep_summary)
    redraw(summaries, options.documents)
    return exit_status(statuses)

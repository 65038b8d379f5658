"""Run the studies of Chiu, Pan and Glowinski (arXiv:1707.01957) again.

Runs go to output/reproduce/. Each leaves a row in its study's table in
doc/results/, from which the figures and tables of doc/paper.md are made. The
same command again skips complete runs and resumes the others.
"""

import argparse
from pathlib import Path

from . import machine
from .cases import Case
from .launch import UserError
from .paper.page import redraw
from .paper.plan import QUICK, Experiment, Plan
from .paper.stages import STAGES
from .paper.summaries import Summaries, summarize
from .runner import COMPLETE, Runner, Status, exit_status
from .study_options import parse_study_options, parser_listing


def parse_arguments() -> argparse.Namespace:
    parser = parser_listing(__doc__, "stages", STAGES)
    parser.add_argument("names", nargs="*", metavar="STAGE",
                        help="default: all, in the order below")
    machine.add_core_options(parser)
    parser.add_argument("--memory", type=float, metavar="GB",
                        help="for all runs together (default: what is free)")
    parser.add_argument("--match", default="", metavar="TEXT",
                        help="only the runs with this in their name")
    return parse_study_options(
        parser, "reproduce", STAGES, quick="a few cases on coarse grids",
        missing="only the runs without a summary, or that failed")


def run_stage(experiments: list[Experiment], runner: Runner, output: Path,
              summaries: Summaries) -> list[Status]:
    def keep_summary(case: Case, status: Status) -> None:
        if status in COMPLETE:
            summaries.add(case.name, summarize(case, status))
        elif status == Status.FAILED:
            try:
                summaries.add(case.name, summarize(case, status))
            except (UserError, FileNotFoundError, KeyError):
                pass  # It failed before its first step.

    cases = []
    for run in experiments:
        if run.memory > runner.memory:
            print(f"{run.name}: left out, as it needs {run.memory / 1e9:.1f} "
                  f"GB and there are {runner.memory / 1e9:.1f}")
        else:
            cases.append(Case(machine.ROOT / "prm" / run.file, run.settings,
                              output / run.name, run.stop_on, run.memory))
    return runner.run(cases, keep_summary)


def main() -> int:
    options = parse_arguments()
    plan = QUICK if options.quick else Plan()
    summaries = Summaries(options.documents / "results")
    stages = options.names or list(STAGES)

    def select(stage: str) -> list[Experiment]:
        print(f"Stage {stage}", flush=True)
        return [run for run in STAGES[stage](plan, summaries)
                if options.match in run.name
                and not (options.missing and summaries.sound(run))]

    if options.list:
        for stage in stages:
            for run in select(stage):
                summary = summaries.get(run)
                print(f"  {run.name:56}{run.memory / 1e9:6.1f} GB  "
                      + (summary.status if summary else "not run"))
        return 0

    statuses = []
    if not options.redraw:
        runner = Runner(options.jobs, options.ranks,
                        1e9 * options.memory if options.memory
                        else machine.available_memory())
        for stage in stages:
            if not runner.interrupted:
                statuses += run_stage(select(stage), runner, options.output,
                                      summaries)
        if runner.interrupted:
            statuses.append(Status.STOPPED)
    redraw(plan, summaries, options.documents)
    return exit_status(statuses)

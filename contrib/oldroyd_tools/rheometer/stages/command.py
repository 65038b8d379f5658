"""Measure the suspensions of the manual.

Each run leaves its means in a summary under doc/results, from which the pages
and their figures are made. The same command again skips complete runs and
resumes the others.
"""

import argparse
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from ... import machine
from ...cases import Case, write_text
from ...launch import UserError
from ...results import Results
from ...runner import COMPLETE, Runner, Status, exit_status
from ...study_options import parse_study_options, parser_listing
from .. import averages
from . import (crowds, crowds_page, summary, suspension, suspension_page,
               thickening)


class Sample(Protocol):
    @property
    def name(self) -> str: ...

    def settings(self) -> dict[str, str]: ...


Stage = Callable[[], Sequence[Sample]]


@dataclass(frozen=True)
class Study:
    """Stages that share prm/NAME.prm, doc/results/NAME.json and a page."""

    name: str
    stages: list[Stage]
    quick: dict[str, str]  # The settings of --quick.
    summarize: Callable[[Results], object]
    redraw: Callable[[dict[str, Any], Path], None]


STUDIES = [
    Study("suspension", [suspension.curves, suspension.checks],
          suspension.QUICK, averages.summarize, suspension_page.redraw),
    Study("crowd", [crowds.seeds, crowds.walls, crowds.newtonian,
                    crowds.friction], crowds.QUICK,
          summary.summarize, crowds_page.redraw),
    Study("thickening", [thickening.thickening], thickening.QUICK,
          summary.summarize, thickening.redraw)]
STAGES = {stage.__name__: stage for study in STUDIES for stage in study.stages}
USUAL = ["curves", "checks"]


def parse_arguments() -> argparse.Namespace:
    parser = parser_listing(__doc__, "stages", STAGES)
    parser.add_argument("names", nargs="*", metavar="STAGE",
                        help=f"default: {' '.join(USUAL)}")
    machine.add_core_options(parser)
    return parse_study_options(parser, "rheometer", STAGES,
                               quick="a few spheres on a coarse grid")


def conduct(study: Study, stages: list[Stage],
            options: argparse.Namespace) -> list[Status]:
    record = options.documents / f"results/{study.name}.json"
    summaries = json.loads(record.read_bytes()) if record.is_file() else {}

    def keep_summary(case: Case, status: Status) -> None:
        if status in COMPLETE:
            summaries[case.name] = study.summarize(Results(case.directory))
            lines = (f"{json.dumps(name)}: {json.dumps(summaries[name])}"
                     for name in sorted(summaries))
            write_text(record, "{\n" + ",\n".join(lines) + "\n}\n")

    statuses = []
    if not options.redraw:
        runs = {sample.name: sample.settings()
                for stage in stages for sample in stage()}
        cases = [Case(machine.ROOT / f"prm/{study.name}.prm",
                      settings | (study.quick if options.quick else {}),
                      options.output / name) for name, settings in runs.items()]
        statuses = Runner(options.jobs, options.ranks).run(cases, keep_summary)
    study.redraw(summaries, options.documents)
    return statuses


def main() -> int:
    options = parse_arguments()
    if not (machine.ROOT / "contrib/rheometer").is_file():
        raise UserError("Give a parameter file: see --help. The manual's own "
                        "curves can be measured only in a source tree.")

    statuses: list[Status] = []
    for study in STUDIES:
        stages = [STAGES[name] for name in options.names or USUAL
                  if STAGES[name] in study.stages]
        if stages and not {Status.STOPPED, Status.WAITING} & set(statuses):
            statuses += conduct(study, stages, options)
    return exit_status(statuses)

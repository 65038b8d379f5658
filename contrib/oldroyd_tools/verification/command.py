"""Compare the program with theory, and tabulate its errors.

Runs go to output/verify/. Each study leaves a summary in
doc/results/verification/, from which the tables and figures of
doc/results/verification.md are made. The same command again skips complete runs
and resumes the others, unless the program has been rebuilt.

At the end, it lists every target that the default coupling misses on the full
grids. The exit status is 1 if any result of that coupling is worse than its
committed summary, or if a run fails.
"""

import argparse
from dataclasses import dataclass, field
from pathlib import Path

from .. import machine
from ..launch import UserError, require
from ..paper.plan import PUBLISHED, TRUE_SIZE
from ..runner import Runner
from ..study_options import parse_study_options

require("scipy", "vtkmodules")

from .lab import Lab, RunFailed  # noqa: E402
from .page import redraw, tally  # noqa: E402
from .regression import regressions, stated_report  # noqa: E402
from .report import Report  # noqa: E402
from .studies import RETIRED, STUDIES, Study  # noqa: E402

COUPLINGS = {"true-size": [TRUE_SIZE], "published": [PUBLISHED],
             "both": [TRUE_SIZE, PUBLISHED]}


@dataclass
class Outcome:
    """A line for each thing that the command reports at its end."""
    missed: list[str] = field(default_factory=list)
    worse: list[str] = field(default_factory=list)
    unfinished: list[str] = field(default_factory=list)

    def conclude(self) -> int:
        """Print the lines, and return the exit status."""
        for title, lines in [("Missed targets", self.missed),
                             ("Worse than the manual states", self.worse),
                             ("Not finished", self.unfinished)]:
            if lines:
                print(f"\n{title}:", *lines, sep="\n  ")
        if self.worse or self.unfinished:
            return 1
        if self.missed:
            print("\nNothing is worse than the manual states.")
        return 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="STUDY",
                        help="default: all that --list shows")
    machine.add_core_options(parser)
    parser.add_argument("--coupling", choices=COUPLINGS, default="both",
                        type=lambda text: text.replace(" ", "-"),
                        help="default: both, with true-size first")
    return parse_study_options(
        parser, "verify", [*STUDIES, *RETIRED],
        quick="a few cases on grids too coarse for the targets",
        missing="only the studies without a summary")


def conduct(study: Study, lab: Lab, documents: Path, outcome: Outcome) -> None:
    """Run a study, keep its summary, and add to the `outcome`."""
    heading = f"{study.name}, {lab.coupling}"
    print(f"Study {heading}", flush=True)
    report, has_targets = Report(), lab.coupling == TRUE_SIZE and not lab.quick
    try:
        study.measure(lab, report)
    except UserError as error:
        print(f"{heading}: {error}", flush=True)
        outcome.unfinished.append(f"{heading}: {error}")
        return
    except RunFailed as error:
        report.state("The study's runs", str(error), "all finish", False)
        outcome.unfinished.append(f"{heading}: {error}")
    report.version, report.runs = lab.version, len(lab.costs)
    report.core_seconds = round(sum(lab.costs.values()), 1)

    summary = study.summary(documents, lab.coupling)
    if has_targets:
        outcome.missed += [f"{study.name}: {finding}"
                           for finding in report.findings
                           if finding.met is False]
        outcome.worse += [f"{study.name}: {line}" for line in
                          regressions(report, stated_report(summary))]
    report.write(summary)

    for finding in report.findings:
        print(f"  {finding.verdict:9}{finding}")
    print(f"{heading}: {tally(report)}, in {report.core_seconds:.0f} core "
          "seconds", flush=True)


def main() -> int:
    options = parse_arguments()
    output, documents = options.output, options.documents
    for name in RETIRED.keys() & options.names:
        print(f"{name} is no longer a study. {RETIRED[name]}")
    studies = [STUDIES[name] for name in options.names or STUDIES
               if name in STUDIES]
    chosen = [(study, coupling) for coupling in COUPLINGS[options.coupling]
              for study in studies if coupling in study.couplings]
    if options.missing:
        chosen = [(study, coupling) for study, coupling in chosen
                  if not study.summary(documents, coupling).exists()]

    if options.list:
        for study, coupling in chosen:
            report = study.reports(documents)[coupling]
            print(f"{study.name:20}{study.title:33}{coupling:11}{tally(report)}"
                  + (f", {report.core_seconds:.0f} s" if report else ""))
        return 0

    outcome = Outcome()
    try:
        if not options.redraw:
            runner = Runner(options.jobs, options.ranks)
            for study, coupling in chosen:
                lab = Lab(runner, output, coupling, options.quick)
                conduct(study, lab, documents, outcome)
    finally:
        redraw(documents)
    return outcome.conclude()

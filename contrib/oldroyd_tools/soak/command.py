"""Run seeded random cases for a long time, and check their health.

A case is healthy, unhealthy, or stopped: the program gave it up with a reason.
The exit status is 1 if any is unhealthy, or if over 3% are stopped.

The same command again resumes the cases that were interrupted, and checks the
others without running them. With another build of the program, all run anew.
"""

import argparse
import hashlib
import json
import re
import shlex
from collections import Counter
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any

from .. import machine
from ..cases import Case, write_text
from ..launch import UserError
from ..results import Results
from ..runner import Runner, Status, say
from .health import CHECKS, examine
from .plan import Sample

MOST_STOPPED = 0.03
SECONDS_PER_STRAIN = 20.0  # Over twenty times what a usual case takes.
STORE = machine.ROOT / "doc/results/soak.json"

Report = dict[str, Any]


class Verdict(str, Enum):
    HEALTHY = "healthy"
    STOPPED = "stopped"
    UNHEALTHY = "unhealthy"


@dataclass
class SoakCase(Case):
    """A case whose results count only for the program that gave them."""

    program_digest: str = ""

    def _file_digest(self) -> str:
        return f"{super()._file_digest()} {self.program_digest}"

    def results(self) -> Results | None:
        try:
            return Results(self.directory)
        except UserError:
            return None

    def earlier_end(self) -> Status | None:
        """How it has ended for good. A second try would hide a failure."""
        record, results = self.prepare(), self.results()
        if results and results.failure:
            return Status.FAILED
        if results and self.ran_out_of_time() and (
                results.settings.get("Time/Wall time limit")
                == self.settings["Time/Wall time limit"]):
            return Status.STOPPED
        return Status.FINISHED if results and record.finished else None

    def ran_out_of_time(self) -> bool:
        """Only the log tells that from a stop by a signal."""
        results = self.results()
        if not results or results.summary.get("status") != "stopped":
            return False
        log = self.log.read_text(errors="replace")
        stops = re.findall("^Stopped.*", log, re.MULTILINE)
        return bool(stops) and "wall time limit" in stops[-1]


def judge(case: SoakCase, status: Status) -> Report | None:
    """The verdict and what it rests on, or None if the run was interrupted."""
    results = case.results()
    out_of_time = case.ran_out_of_time()
    if status == Status.STOPPED and not out_of_time:
        return None

    try:
        worst, complaints = examine(results) if results else ({}, [])
    except UserError as error:
        worst, complaints = {}, [str(error)]
    failure = results.failure if results else None
    if out_of_time:
        complaints.append("it reached its wall time limit")
    elif status != Status.FINISHED and not failure:
        ending = "was refused" if status == Status.REFUSED else "crashed"
        complaints.append(f"it {ending}:{case.quote_log(3)}")

    verdict = (Verdict.STOPPED if failure else
               Verdict.UNHEALTHY if complaints else Verdict.HEALTHY)
    record = case.read_record()
    report = {"verdict": verdict.value, "message": failure,
              "complaints": complaints,
              "steps": results.summary.get("steps") if results else None,
              "core_seconds": round(record.core_seconds, 1) if record else None,
              "worst": {name: float(f"{value:.3g}")
                        for name, value in worst.items()}}
    return {key: value for key, value in report.items() if value}


def write_summary(path: Path, strain: float, reports: list[Report]) -> None:
    """JSON with a line for each case."""
    limits = {name: check.limit for name, check in CHECKS.items()}
    cases = ",\n".join(map(json.dumps, reports))
    write_text(path, f'{{"strain": {strain:g},\n"limits": {json.dumps(limits)},'
                     f'\n"cases": [\n{cases}\n]}}\n')
    print(f"Wrote {path}")


def seed_number(text: str) -> int:
    if not text.isdecimal() or int(text) > 1e14:
        raise argparse.ArgumentTypeError(
            f"{text} is not a whole number from 0 to 1e14")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-n", "--count", type=machine.positive_integer,
                        default=176, metavar="N", help="cases (default: 176)")
    parser.add_argument("--first", type=seed_number, default=1, metavar="SEED",
                        help="the first case's seed (default: 1)")
    parser.add_argument("--strain", type=machine.positive_number, default=20.0,
                        help="of each case, in either direction (default: 20)")
    parser.add_argument(
        "--time-limit", type=machine.positive_number, metavar="SECONDS",
        help="a run's wall time, after which it is unhealthy (default: "
             f"{SECONDS_PER_STRAIN:g} for each unit of strain)")
    machine.add_core_options(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="DIRECTORY",
                        default=machine.ROOT / "output/soak",
                        help="instead of output/soak/")
    parser.add_argument("--store", action="store_true",
                        help="also write the summary to doc/results/soak.json")
    return parser.parse_args()


def prepare_case(sample: Sample, options: argparse.Namespace,
                 program_digest: str) -> SoakCase:
    file = options.output / f"{sample.name}.prm"
    write_text(file, sample.parameter_file(options.strain))
    seconds = options.time_limit or SECONDS_PER_STRAIN * max(options.strain, 1)
    return SoakCase(file, {"Time/Wall time limit": f"{seconds:g}"},
                    options.output / sample.name, program_digest=program_digest)


def conclude(reports: list[Report], options: argparse.Namespace) -> int:
    """Write the summary, and return the exit status."""
    counts = Counter(report["verdict"] for report in reports)
    minutes = sum(report.get("core_seconds", 0) for report in reports) / 60
    print(*(f"{counts[verdict.value]} {verdict.value}," for verdict in Verdict),
          f"in {minutes:.1f} core-minutes")
    for verdict in Verdict.STOPPED, Verdict.UNHEALTHY:
        if counts[verdict.value]:
            print(f"{verdict.value.capitalize()}:", *(
                report["seed"] for report in reports
                if report["verdict"] == verdict.value))
    print(f"To repeat a case: contrib/soak --first SEED --count 1 --strain "
          f"{options.strain:g} --output DIRECTORY")

    write_summary(options.output / "soak.json", options.strain, reports)
    is_complete = len(reports) == options.count
    if not is_complete:
        print("It was interrupted. The same command goes on from here.")
    elif options.store:
        write_summary(STORE, options.strain, reports)
    if (counts[Verdict.UNHEALTHY.value]
            or counts[Verdict.STOPPED.value] > MOST_STOPPED * options.count):
        return 1
    return 0 if is_complete else 3


def main() -> int:
    options = parse_arguments()
    runner = Runner(options.jobs, options.ranks, quiet=True)
    program = machine.find_program()
    digest = hashlib.sha256(program.read_bytes()).hexdigest()
    seeds = range(options.first, options.first + options.count)
    samples = {sample.name: sample for sample in map(Sample, seeds)}
    cases = {name: prepare_case(sample, options, digest)
             for name, sample in samples.items()}
    reports: list[Report] = []

    def report_on(case: Case, status: Status) -> None:
        sample, report = samples[case.name], judge(cases[case.name], status)
        if report is None:
            return
        reports.append({"seed": sample.seed,
                        "description": sample.description, **report})
        details = [report["message"]] if "message" in report else []
        details += report.get("complaints", [])
        if details:
            details.append("repeat: " + shlex.join(
                [*runner.command, str(case.file)]))
        say("\n    ".join([
            f"[{len(reports)}/{options.count}] {case.name}: {report['verdict']}"
            f", {report.get('core_seconds', 0):g} s: {sample.description}",
            *details]))

    waiting: list[Case] = []
    for case in cases.values():
        if status := case.earlier_end():
            report_on(case, status)
        else:
            waiting.append(case)
    runner.run(waiting, report_on)
    return conclude(sorted(reports, key=lambda report: report["seed"]), options)

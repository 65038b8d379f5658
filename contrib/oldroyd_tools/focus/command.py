"""Map a body's drift over a channel's cross-section.

The body is held across the flow at a few places, and the channel's symmetry
gives the others. From that map come the stable places, the share of the bodies
that goes to each, and the length of channel in which they arrive.

The same command again skips complete runs and resumes the others.
"""

import argparse
import json
import math
import re
from pathlib import Path

import numpy as np

from .. import machine
from ..cases import Case, write_text
from ..drawing import save
from ..launch import UserError, require
from ..results import Results
from ..runner import Runner, Status, exit_status, say

require("scipy")

from .drift import Drift, measure_drift  # noqa: E402
from .figure import draw  # noqa: E402
from .paths import DriftMap, Focusing  # noqa: E402
from .plan import Plan, make_plan  # noqa: E402

MOST_UNSETTLED = 0.05


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("file", type=Path, help="a parameter file with one body")
    add("--set", action="append", default=[], metavar='"Section/Key=value"',
        help="change a setting")
    add("--points", type=machine.positive_integer, default=4, metavar="N",
        help="steps from the middle to the wall (default: %(default)s)")
    add("--share", type=machine.positive_number, default=0.9,
        help="of the bodies that are to arrive (default: %(default)s)")
    add("--within", type=machine.positive_number, metavar="DISTANCE",
        help="from its place, at which a body has arrived (default: half its "
             "radius)")
    add("--time", type=machine.positive_number,
        help="for which each run goes on (default: until the polymer and the "
             "fluid's momentum have settled)")
    add("--cost", action="store_true", help="state the cost; run nothing")
    add("-o", "--output", type=Path, metavar="DIRECTORY",
        help="default: the run's own, with -focus added")
    machine.add_core_options(parser)
    options = parser.parse_args()
    if options.share >= 1:
        parser.error("--share must be below 1, as in 0.9")
    if options.points < 2:
        parser.error("--points must be at least 2")
    return options


def run_cases(plan: Plan, jobs: int | None, ranks: int) -> int:
    """Returns the exit status. Only held runs and failures get a line."""
    held = [plan.held(point).name for point in plan.points]
    done = []

    def report(case: Case, status: Status) -> None:
        if status == Status.FINISHED:
            # They are large, and a longer --time alone could use them.
            for older in case.directory.glob("checkpoint.older.bin"):
                older.unlink()
            if case.name not in held:
                (case.directory / "checkpoint.bin").unlink(missing_ok=True)
        if status in (Status.FAILED, Status.REFUSED):
            say(f"{case.name}: {status.value}{case.quote_log(5)}")
        elif case.name in held:
            done.append(case)
            say(f"[{len(done)}/{len(held)}] {case.name}: {status.value}")

    runner = Runner(jobs, ranks, machine.available_memory(), quiet=True)
    return exit_status(runner.run(plan.cases(), report))


def collect_warnings(plan: Plan, drift: Drift) -> list[str]:
    """Of the runs' warnings that differ only in their numbers, the first."""
    kinds: dict[str, str] = {}
    for point in plan.points:
        for text in Results(plan.held(point).directory).warnings:
            kinds.setdefault(re.sub(r"-?\d[\d.e+-]*", "", text), text)
    if drift.unsettled > MOST_UNSETTLED:
        kinds[""] = (f"The forces still change by {drift.unsettled:.0%} of the "
                     f"largest. Give a --time above {plan.duration:g}.")
    return list(kinds.values())


def write_results(plan: Plan, drift: Drift, focusing: Focusing, share: float,
                  within: float) -> None:
    rows = np.hstack([plan.points, drift.velocities, drift.forces])
    write_text(plan.output / "drift.csv", "y,z,vx,vy,vz,fy,fz\n" + "".join(
        ",".join(f"{value:.8g}" for value in row) + "\n" for row in rows))

    length = focusing.length_for(share)
    warnings = collect_warnings(plan, drift)
    write_text(plan.output / "focus.json", json.dumps({
        "places": [{"y": place.point[0], "z": place.point[1],
                    "share": place.share, "at_wall": place.is_at_wall}
                   for place in focusing.places],
        "share": share, "within": within,
        "length": length if math.isfinite(length) else None,
        "warnings": warnings}, indent=2) + "\n")
    save(draw(focusing, share), plan.output / "focus.png")

    for n, place in enumerate(focusing.places):
        print(f"Place {n}: y = {place.point[0]:.4g}, z = {place.point[1]:.4g}"
              f"{', against the wall' if place.is_at_wall else ''}. With its "
              f"images it takes {place.share:.1%} of the bodies.")
    print(f"{share:.0%} come within {within:.3g} of their place in a length of "
          f"{length:.3g}." if math.isfinite(length) else
          f"Fewer than {share:.0%} of the bodies come to rest.")
    for text in warnings:
        print(f"Warning: {text}")
    print(f"Wrote drift.csv, focus.json and focus.png in {plan.output}")


def main() -> int:
    options = parse_arguments()
    if not options.file.is_file():
        raise UserError(f"There is no file {options.file}.")
    plan = make_plan(options.file, options.set, count=options.points,
                     duration=options.time, output=options.output,
                     ranks=options.ranks)
    print(plan.describe_cost(), flush=True)
    if options.cost:
        return 0
    if status := run_cases(plan, options.jobs, options.ranks):
        return status

    drift, problem = measure_drift(plan), plan.problem
    within = options.within or problem.radius / 2
    focusing = Focusing(DriftMap(problem.channel, plan.symmetry, problem.reach,
                                 plan.points, drift.velocities), within)
    write_results(plan, drift, focusing, options.share, within)
    return 0

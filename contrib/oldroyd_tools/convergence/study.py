"""Do the runs of a plan, and give each of their results an error bar."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..cases import Case
from ..classifier import classify
from ..launch import UserError
from ..results import Results
from ..runner import COMPLETE, Runner, Status
from ..stability import find_instability
from . import quantities, steps
from .estimate import ACCURACY, Estimate, Sample, estimate
from .plan import Plan


class Incomplete(Exception):
    """Not every run has reached its end."""

    def __init__(self, statuses: list[Status]) -> None:
        super().__init__("its runs: " + ", ".join(s.value for s in statuses))
        self.statuses = statuses


@dataclass(frozen=True)
class Request:
    """What to judge, and how."""

    names: Sequence[str] = ()  # Empty for all.
    accuracy: float = ACCURACY
    mean_from: float | None = None
    shorter_step: float | None = None

    def check(self, plan: Plan) -> None:
        known = _available(plan)
        for name in self.names:
            if name not in known:
                raise UserError(f"--only: this run has no result {name}. "
                                f"Choose from: {' '.join(known)}.")
        if not (self.mean_from is None or 0 <= self.mean_from < plan.end_time):
            raise UserError(
                "--mean-from needs a time from 0 to below Time/End time, which "
                f"is {plan.end_time:g}. Change one of them.")


@dataclass(frozen=True)
class Row:
    name: str
    sphere: int | None  # None for a result of the whole flow.
    values: list[float]  # In each run.
    estimate: Estimate


@dataclass(frozen=True)
class Study:
    plan: Plan
    request: Request
    runs: list[Results]  # The grids from the coarsest, then the shorter step.
    rows: list[Row]
    doubts: list[str]  # Each is a reason to trust none of the bars.
    warnings: list[str]  # The program's, on the finest grid.

    @property
    def converged(self) -> bool:
        return not self.doubts and all(row.estimate.converged
                                       for row in self.rows)

    def result(self, name: str, sphere: int | None = None) -> Estimate:
        for row in self.rows:
            if (row.name, row.sphere) == (name, sphere):
                return row.estimate
        raise KeyError((name, sphere))


def conduct(plan: Plan, request: Request = Request(),
            runner: Runner | None = None,
            on_end: Callable[[Case, Status], None] = lambda *_: None) -> Study:
    """Skips and resumes runs as a sweep does. May raise Incomplete."""
    request.check(plan)
    pool = runner or Runner(1, plan.ranks)

    def run(cases: list[Case]) -> list[Results]:
        for case in cases:
            _forget_if_past(case, plan.end_time)
        statuses = pool.run(cases, on_end)
        if not COMPLETE.issuperset(statuses):
            raise Incomplete(statuses)
        return [Results(case.directory) for case in cases]

    plan.write_common_file()
    cases = [plan.case(grid) for grid in plan.grids]
    # The cheap runs go first. They may fail, and they decide the shorter step.
    runs = run(cases[:2])
    if plan.end_time > 0:
        cases.append(plan.case(plan.grids[1], _shorter_step(runs[1], request)))
    runs += run(cases[2:])
    return Study(plan, request, runs, _judge(plan, request, runs),
                 _find_doubts(runs), _read_warnings(cases[2]))


def _available(plan: Plan) -> list[str]:
    of_spheres = [name for name in quantities.OF_SPHERES
                  if plan.end_time > 0 or name not in quantities.DISPLACEMENT]
    return ((of_spheres if plan.own.resolution else [])
            + quantities.of_flow(plan.settings))


def _forget_if_past(case: Case, end_time: float) -> None:
    """No run can resume backward. Without its record, it is moved aside."""
    if (case.directory / "flow.csv").is_file():
        if (Results(case.directory).summary.get("time") or 0) > end_time:
            (case.directory / "case.json").unlink(missing_ok=True)


def _shorter_step(run: Results, request: Request) -> float:
    if request.shorter_step is None:
        return steps.shorter_step(run)
    limit = steps.typical_step(run) / 1.25
    if request.shorter_step > limit:
        raise UserError(
            f"--step is not clearly shorter than the {1.25 * limit:.3g} that "
            f"{run.directory.name} took. Choose one below {limit:.2g}.")
    return request.shorter_step


def _judge(plan: Plan, request: Request, runs: list[Results]) -> list[Row]:
    measured = [quantities.measure(run, request.mean_from) for run in runs]
    noise = quantities.noise_levels(runs[2], measured[2], plan.own.tolerance,
                                    plan.end_time - (request.mean_from or 0),
                                    plan.own.typical_viscosity)
    sizes = [(run.cell_size, steps.typical_step(run)) for run in runs]
    step_order = 1 if plan.settings["Time/Scheme"] == "Lie" else 2

    def judge(name: str, sphere: int | None) -> Row:
        values = [float(np.take(each[name], sphere or 0)) for each in measured]
        samples = [Sample(value, *size) for value, size in zip(values, sizes)]
        return Row(name, sphere, values, estimate(
            samples[:3], samples[3] if samples[3:] else None,
            noise=float(np.take(noise[name], sphere or 0)),
            step_order=step_order, accuracy=request.accuracy))

    names = [name for name in _available(plan)
             if name in request.names or not request.names]
    return [judge(name, sphere)
            for sphere in [*range(runs[0].sphere_count), None] for name in names
            if (sphere is None) == (name in quantities.OF_FLOW)]


def _find_doubts(runs: list[Results]) -> list[str]:
    doubts = [f"{run.directory.name} is {sign}. Lower Time/Step, or refine."
              for run in runs
              if run.sphere_count and (sign := find_instability(run))]
    if len({run.summary.get("version") for run in runs}) > 1:
        doubts.append("The runs come from different versions of the program. "
                      "Start over with a new --output.")
    if runs[0].sphere_count == 2:
        outcomes = {run.directory.name: classify(run).outcome.value
                    for run in runs}
        if len(set(outcomes.values()) - {"undecided"}) > 1:
            listed = ", ".join(f"{outcomes[n]} in {n}" for n in outcomes)
            doubts.append(f"The encounter's outcome differs: {listed}. Name "
                          "finer grids with --cells.")
    return doubts


def _read_warnings(case: Case) -> list[str]:
    text = case.log.read_text(errors="replace") if case.log.exists() else ""
    return list(dict.fromkeys(line for line in text.splitlines()
                              if line.startswith("Warning:")))

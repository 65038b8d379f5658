"""From the force on a held body to the velocity of a free one."""

from dataclasses import dataclass

import numpy as np

from ..results import Array, Results
from .plan import Plan

WINDOW = 0.2  # About the share of a run over which its values are averaged.


@dataclass(frozen=True)
class Drift:
    """At each of the plan's points."""

    forces: Array  # The fluid's, along y and z.
    velocities: Array  # Of a free body. That along x is relative to the walls.
    unsettled: float  # The forces' last change, over the largest of them.


def mean_between(time: Array, values: Array, start: float, end: float) -> float:
    return float(np.interp(np.linspace(start, end, 1001), time, values).mean())


def late_means(run: Results, names: list[str], windows_back: int = 0) -> Array:
    """Forces ripple as a body crosses the grid. So a window holds a whole
    number of its crossings of a pressure cell, if the run is long enough."""
    window = WINDOW * run.time[-1]
    cells = window * abs(run.spheres["vx"][-1, 0]) / (2 * run.cell_size)
    if cells > 0.5:
        speed = abs(run.spheres["vx"][run.time > run.time[-1] - window].mean())
        window = round(cells) * 2 * run.cell_size / speed
    end = run.time[-1] - windows_back * window
    return np.array([mean_between(run.time, run.spheres[name][:, 0],
                                  end - window, end) for name in names])


def measure_drift(plan: Plan) -> Drift:
    """A slow drift is the body's mobility times the force across the flow."""
    held = [Results(plan.held(point).directory) for point in plan.points]
    forces, earlier = (np.array([late_means(run, ["fy", "fz"], back)
                                 for run in held]) for back in (0, 1))
    mobilities = np.array([
        [Results(plan.pushed(point, axis).directory).vectors("v")[0, 0, 1:]
         for axis in (0, 1)] for point in plan.points])

    # A fluid that thins lets the body through as it does the whole flow.
    thinning = (_resistance(plan, held[-1])
                / _resistance(plan, Results(plan.newtonian().directory)))
    across = np.einsum("pij,pi->pj", mobilities / thinning,
                       forces + plan.problem.weight)
    along = [late_means(run, ["vx"]) - plan.problem.number("Flow/Mean velocity")
             for run in held]
    largest = abs(forces).max() + abs(plan.problem.weight).max()
    return Drift(forces, np.hstack([along, across]),
                 float(abs(forces - earlier).max() / largest))


def _resistance(plan: Plan, run: Results) -> float:
    """In proportion to the fluid's mean viscosity."""
    problem = plan.problem
    last = {name: float(column[-1]) for name, column in run.flow.items()}
    if last["shear_rate"] != 0:
        return last["shear_stress"] / last["shear_rate"]
    gradient = last.get("pressure_gradient",
                        problem.number("Flow/Pressure gradient"))
    return gradient / (last["flow_rate"] - problem.channel.area
                       * problem.number("Flow/Mean velocity"))

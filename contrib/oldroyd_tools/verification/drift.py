"""How elasticity moves spheres across streamlines, against exact values."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from ..results import Array, Results
from . import exact, gridless
from .lab import Lab
from .mobility import SHIFTS
from .report import Report
from .setups import (NO_INERTIA, RESOLUTION, SOLVENTS, STEADY_START, WEAK,
                     Settings, lower_wall, polymer, spheres, until)

FINE = 2 * RESOLUTION
EDGE = 12.5  # At both resolutions, its middle is a node of the pressure mesh.
WIDE = 20


def settled(wi: float, solvent_fraction: float, end: float) -> Settings:
    """For effects far below the flow's speed, which need a tight solve."""
    return (polymer(wi, solvent_fraction) | STEADY_START | NO_INERTIA
            | until(end) | {"Method/Tolerance": 1e-5})


def above_wall(lab: Lab, z: float, resolution: float = RESOLUTION,
               length: float = EDGE,
               place: Sequence[float] | Array = (0.1, 0.07)) -> Settings:
    box = lab.box((length, EDGE, EDGE), resolution)
    return box | spheres((place[0], place[1], lower_wall(box) + z))


def mean_rise(run: Results, start: float) -> float:
    """The first sphere's mean velocity along z, from `start` to the end."""
    z = run.spheres["z"][:, 0]
    return float((z[-1] - np.interp(start, run.time, z))
                 / (run.time[-1] - start))


def _weak_drifts(lab: Lab, *cases: tuple[float, float, float, float]) -> Array:
    """Per m Wi, by height, solvent fraction, resolution and mean velocity."""
    runs = lab.run(*(above_wall(lab, z, resolution)
                     | settled(WEAK, s, 16 * WEAK)
                     | {"Flow/Mean velocity": speed}
                     for z, s, resolution, speed in cases))
    return np.array([mean_rise(run, 6 * WEAK) / ((1 - s) * WEAK)
                     for (_, s, _, _), run in zip(cases, runs)])


def wall_drift(lab: Lab, report: Report) -> None:
    """A free sphere's velocity away from a wall, per m·Wi, against the first
    order in Wi (derived). It is the mean from t = 0.3 to 0.8, at Wi = 0.05, in
    a cube of 12.5a."""
    bounds = {RESOLUTION: 0.004, FINE: 0.0015}
    cases = lab.some(list(product(bounds, (2.0, 3.0), SOLVENTS)))
    drifts = _weak_drifts(lab, *((z, s, grid, 0) for grid, z, s in cases))
    for (grid, z, s), drift in zip(cases, drifts):
        report.compare(f"z = {z:g}a, s = {s}, a/h = {grid}", drift,
                       exact.WALL_DRIFT[z], bounds[grid])


def frames(lab: Lab, report: Report) -> None:
    """The same drifts with a `Mean velocity` of ±10 radii per unit of strain.
    The figure is the larger of the two changes, per m·Wi. The sphere's own
    speed is about −4 without it."""
    cases = lab.some(list(product((2.0, 3.0), SOLVENTS)))
    drifts = _weak_drifts(lab, *((z, s, RESOLUTION, speed) for z, s in cases
                                 for speed in (0, 10, -10))).reshape(-1, 3)
    for (z, s), (still, *moving) in zip(cases, drifts):
        report.limit(f"z = {z:g}a, s = {s}",
                     abs(np.subtract(moving, still)).max(), 0.003)


def strong_drift(lab: Lab, report: Report) -> None:
    """The velocity away from a wall at z = 2a, per m, against the first order
    in m (derived). It is the mean from five to eight relaxation times, at m =
    0.05, in a box of 20a × 12.5a × 12.5a."""
    m = 0.05
    cases = lab.some([(0.5, 0.003), (1.0, 0.005)])
    runs = lab.run(*(above_wall(lab, 2, length=WIDE)
                     | settled(wi, 1 - m, 8 * wi) for wi, _ in cases))
    for (wi, bound), run in zip(cases, runs):
        report.compare(f"Wi = {wi:g}", mean_rise(run, 5 * wi) / m,
                       exact.WALL_DRIFT_AT_2A[wi], bound)


def held_pair(lab: Lab, separation: Array, s: float, edge: float = WIDE,
              resolution: float = RESOLUTION, place: int = 0) -> Settings:
    middle = SHIFTS[place] / lab.resolution(resolution)
    return (lab.box((edge, edge, edge), resolution)
            | settled(WEAK, s, 10 * WEAK)
            | spheres(middle - separation / 2, middle + separation / 2)
            | {"Spheres/Motion": "fixed center"})


def parting_force(run: Results, s: float) -> Array:
    """Half the force on the second sphere less that on the first, per m Wi."""
    first, second = run.vectors("f")[-1]
    return (second - first) / (2 * (1 - s) * WEAK)


def held_pairs(lab: Lab, report: Report) -> None:
    """The force that parts two spheres with held centers, per m·Wi, against the
    first order in Wi (derived). They lie along the flow, x, or the vorticity,
    y, and Wi is 0.05. At a/h = 4.8 the box is a cube of 20a, and the figure is
    the worse of two places within a cell. At 9.6 it is a cube of 12.5a. Its
    effect goes as the inverse volume, and is taken out by comparing both cubes
    at 4.8."""
    bounds = {"x": 0.08, "y": 0.02}
    for axis, r, s in lab.some(list(product(bounds, (3.0, 4.0), SOLVENTS))):
        n = np.eye(3)["xyz".index(axis)]
        runs = lab.run(held_pair(lab, r * n, s, EDGE, FINE),
                       held_pair(lab, r * n, s, EDGE), held_pair(lab, r * n, s),
                       held_pair(lab, r * n, s, place=1))
        fine, small, *wide = (parting_force(run, s) @ n for run in runs)
        of_box = (small - wide[0]) / (1 - (EDGE / WIDE)**3)

        case = f"r = {r:g}a along {axis}, s = {s}"
        force = exact.PAIR_FORCE[axis][r]
        report.compare_worst(f"{case}, a/h = {RESOLUTION}", wide, force,
                             bounds[axis])
        report.compare(f"{case}, a/h = {FINE}", fine - of_box, force,
                       round(bounds[axis] / 3, 4))


def oblique_pairs(lab: Lab, report: Report) -> None:
    """As above at s = 1/8, for pairs on which the stencils were not chosen. The
    Newtonian force is taken out by averaging over both directions of shear. The
    figure is the length of the error, and the bound is that along the flow."""
    s = SOLVENTS[0]
    separations = lab.some([(2.4, 2.4, 0), (0, 0, 3.5), (2.0, 1.5, 2.5)])
    for separation in map(np.array, separations):
        runs = lab.run(*(held_pair(lab, separation, s)
                         | {"Flow/Shear rate": rate} for rate in (1, -1)))
        force = np.mean([parting_force(run, s) for run in runs], axis=0)
        first, second = gridless.pair_forces(separation)
        report.compare_vector(f"r/a = {tuple(separation)}", force,
                              (second - first) / 2, 0.08)

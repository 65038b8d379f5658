"""Elastic forces in gaps that the grid does not resolve."""

from itertools import product

import numpy as np

from ..results import Array
from . import drift, exact, gridless
from .drift import above_wall, mean_rise, settled
from .lab import Lab
from .mobility import SHIFTS
from .report import Report
from .setups import (NO_INERTIA, RESOLUTION, STEADY_START, WEAK, approaching,
                     listed, polymer, spheres, until)

SOLVENT = 1 / 2
EDGE = 15


def _parting_forces(lab: Lab, separation: Array, wi: float, places: list[int],
                    radii: tuple[float, float] = (1, 1)) -> Array:
    """Per m Wi, for each place within a cell. The mean over both directions of
    shear leaves out the Newtonian force, and the grid's error in it."""
    runs = lab.run(*(
        lab.box((EDGE, EDGE, EDGE)) | settled(wi, SOLVENT, 8 * wi)
        | spheres(*(SHIFTS[place] / lab.resolution() + side * separation / 2
                    for side in (-1, 1)))
        | {"Spheres/Motion": "fixed center", "Spheres/Radii": listed(radii),
           "Flow/Shear rate": rate} for rate in (1, -1) for place in places))
    forces = [np.diff(run.vectors("f")[-1], axis=0) / 2 for run in runs]
    return np.reshape(forces, (2, -1, 3)).mean(axis=0) / ((1 - SOLVENT) * wi)


def close_pairs(lab: Lab, report: Report) -> None:
    """Held pairs as above, at s = 1/2 and Wi = 0.02 in a cube of 15a, against
    the reference without a grid. The Newtonian force is taken out by averaging
    over both directions of shear. The figures are for three places within a
    cell, each of which should be within 10% plus 0.02."""
    for axis, r in lab.some(list(product("xy", (2.1, 2.2, 2.5)))):
        n = np.eye(3)["xyz".index(axis)]
        forces = _parting_forces(lab, r * n, 0.02, [0, 1, 3]) @ n
        force = gridless.pair_force(r, axis)
        bound = 0.1 * abs(force) + 0.02
        report.state(f"r = {r:g}a along {axis}",
                     ", ".join(f"{value:.3f}" for value in forces),
                     f"{force:.3f} ± {bound:.3f}",
                     bool(abs(forces - force).max() <= bound))


def narrow_gaps(lab: Lab, report: Report) -> None:
    """The same at Wi = 0.005, in other directions and with unequal radii. The
    figure in brackets is the length of the error. The bound is 15% of the
    largest force at that gap."""
    directions = [(1, 0, 0), (0, 0, 1), (0.48, 0.6, 0.64)]
    for gap, radii in lab.some([(0.02, (1.0, 1.0)), (0.1, (1.5, 1.0))]):
        separations = (sum(radii) + gap) * np.array(directions)
        forces = [np.diff(gridless.pair_forces(r, radii), axis=0)[0] / 2
                  for r in separations]
        bound = round(0.15 * np.linalg.norm(forces, axis=1).max(), 1)
        for n, r, force in lab.some(list(zip(directions, separations, forces))):
            measured = _parting_forces(lab, r, 0.005, [1], radii)[0]
            report.compare_vector(
                f"Radii {listed(radii)}, gap {gap}, along ({listed(n)})",
                measured, force, bound)


def close_wall(lab: Lab, report: Report) -> None:
    """The drift from a wall as above, at s = 1/2, for gaps of 0.5 to 2.6
    cells. By default the sphere crosses the grid at about 5 radii per unit of
    strain. With its wall at rest, by `Mean velocity`, that is about 1."""
    frames = {"": 0, ", wall at rest": drift.EDGE / 2}
    cases = lab.some(list(product(frames, (1.1, 1.25, 1.5431))))
    runs = lab.run(*(above_wall(lab, z) | settled(WEAK, SOLVENT, 16 * WEAK)
                     | {"Flow/Mean velocity": frames[frame]}
                     for frame, z in cases))
    for (frame, z), run in zip(cases, runs):
        report.compare(f"z = {z:g}a{frame}",
                       mean_rise(run, 6 * WEAK) / ((1 - SOLVENT) * WEAK),
                       exact.WALL_DRIFT[z], 0.005)


def resolved_passes(lab: Lab, report: Report) -> None:
    """A pair passes at a gap of about 0.1a, which is half a cell at a/h = 4.8
    and two cells at 19.2. It starts 4a apart in a box of 10a × 5a × 7.5a, at
    s = 1/8. The first figure is the largest distance between a center's places
    on the two grids at equal times, up to t = 6. The second is the least gap,
    against that on the fine grid."""
    heights = {"Oldroyd-B": 0.82, "Giesekus": 0.87}
    for wi, model in lab.some(list(product((0.5, 1.0), heights))):
        coarse, fine = lab.run(*(
            lab.box((10, 5, 7.5), resolution) | polymer(wi, model=model)
            | STEADY_START | NO_INERTIA | approaching(4, heights[model])
            | until(6) for resolution in (RESOLUTION, 4 * RESOLUTION)))
        errors = [np.interp(coarse.time, fine.time, resolved) - path
                  for path, resolved in zip(coarse.vectors()[:, 0].T,
                                            fine.vectors()[:, 0].T)]
        case = f"{model}, Wi = {wi:g}"
        report.limit(f"{case}: path / a", np.linalg.norm(errors, axis=0).max(),
                     0.03)
        report.compare_relative(
            f"{case}: least gap / a", coarse.flow["min_gap"].min(),
            fine.flow["min_gap"].min(), 0.25)

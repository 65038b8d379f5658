"""Elastic forces in gaps that the grid does not resolve, at first order."""

from itertools import product

import numpy as np

from ..results import Array
from . import exact, gridless
from .drift import above_wall, mean_rise, settled
from .lab import Lab
from .mobility import SHIFTS
from .report import Report
from .setups import WEAK, listed, spheres

SOLVENT = 1 / 2
EDGE = 15


def _parting_forces(lab: Lab, separation: Array, wi: float, places: list[int],
                    radii: tuple[float, float] = (1, 1),
                    rate: float = 1) -> Array:
    """Per m Wi, for each place within a cell."""
    runs = lab.run(*(
        lab.box((EDGE, EDGE, EDGE)) | settled(wi, SOLVENT, 8 * wi)
        | spheres(*(SHIFTS[place] / lab.resolution() + side * separation / 2
                    for side in (-1, 1)))
        | {"Spheres/Motion": "fixed center", "Spheres/Radii": listed(radii),
           "Flow/Shear rate": rate} for place in places))
    return np.array([np.diff(run.vectors("f")[-1], axis=0)[0]
                     for run in runs]) / (2 * (1 - SOLVENT) * wi)


def close_pairs(lab: Lab, report: Report) -> None:
    """Held pairs as above, at s = 1/2 and Wi = 0.02 in a cube of 15a, against
    the reference without a grid. The figures are for three places within a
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
    Newtonian force is taken out by averaging over both directions of shear. The
    figure in brackets is the length of the error. The bound is 15% of the
    largest force at that gap."""
    directions = [(1, 0, 0), (0, 0, 1), (0.48, 0.6, 0.64)]
    for gap, radii in lab.some([(0.02, (1.0, 1.0)), (0.1, (1.5, 1.0))]):
        separations = (sum(radii) + gap) * np.array(directions)
        forces = [np.diff(gridless.pair_forces(r, radii), axis=0)[0] / 2
                  for r in separations]
        bound = round(0.15 * np.linalg.norm(forces, axis=1).max(), 1)
        for n, r, force in lab.some(list(zip(directions, separations, forces))):
            measured = np.mean([_parting_forces(lab, r, 0.005, [1], radii, rate)
                                for rate in (1, -1)], axis=(0, 1))
            report.compare_vector(
                f"Radii {listed(radii)}, gap {gap}, along ({listed(n)})",
                measured, force, bound)


def close_wall(lab: Lab, report: Report) -> None:
    """The drift from a wall as above, at s = 1/2, for gaps of 0.5 to 2.6
    cells."""
    heights = lab.some([1.1, 1.25, 1.5431])
    runs = lab.run(*(above_wall(lab, z) | settled(WEAK, SOLVENT, 16 * WEAK)
                     for z in heights))
    for z, run in zip(heights, runs):
        report.compare(f"z = {z:g}a",
                       mean_rise(run, 6 * WEAK) / ((1 - SOLVENT) * WEAK),
                       exact.WALL_DRIFT[z], 0.005)

"""Elastic forces in gaps that the grid does not resolve."""

from itertools import product

import numpy as np

from ..results import Array
from . import drift, exact, gridless
from .drift import WIDE, above_wall, mean_rise, settled
from .lab import Lab
from .mobility import PLACES, SHIFTS
from .motion import fixed_step
from .report import Report
from .setups import (NO_INERTIA, RESOLUTION, STEADY_START, WEAK, Settings,
                     approaching, listed, polymer, spheres, until)

SOLVENT = 1 / 2
EDGE = 15


def _parting_forces(lab: Lab, separation: Array, wi: float, places: list[int],
                    radii: tuple[float, float] = (1, 1),
                    edge: float = EDGE) -> Array:
    """Per m Wi, for each place within a cell. The mean over both directions of
    shear leaves out the Newtonian force, and the grid's error in it."""
    runs = lab.run(*(
        lab.box((edge, edge, edge)) | settled(wi, SOLVENT, 8 * wi)
        | spheres(*(SHIFTS[place] / lab.resolution() + side * separation / 2
                    for side in (-1, 1)))
        | {"Spheres/Motion": "fixed center", "Spheres/Radii": listed(radii),
           "Flow/Shear rate": rate} for rate in (1, -1) for place in places))
    forces = [np.diff(run.vectors("f")[-1], axis=0) / 2 for run in runs]
    return np.reshape(forces, (2, -1, 3)).mean(axis=0) / ((1 - SOLVENT) * wi)


def close_pairs(lab: Lab, report: Report) -> None:
    """Held pairs as above, at s = 1/2 and Wi = 0.02 in a cube of 15a, against
    the reference without a grid. The Newtonian force is taken out by averaging
    over both directions of shear. Along x, the box's effect is taken out by
    comparing with a cube of 20a. The figures are for several places within a
    cell. Up to r = 2.83a, the mean along x is *calibrated* by `grid-share`, and
    only its range is evidence."""
    for r in lab.some([2.1, 2.2, 2.35, 2.5, 3.0, 4.0]):
        separation = np.array([r, 0, 0])
        forces = _parting_forces(lab, separation, 0.02, PLACES)[:, 0]
        wide = _parting_forces(lab, separation, 0.02, PLACES[:1], edge=WIDE)
        forces -= (forces[0] - wide[0, 0]) / (1 - (EDGE / WIDE)**3)
        force = gridless.pair_force(r, "x")
        _judge(report, f"r = {r:g}a along x", forces, force,
               0.06 if r > 2.3 else 0.15 * abs(force) + 0.05)
        if r > 2.3:
            report.limit(f"r = {r:g}a along x: range", np.ptp(forces), 0.05)
    for r in lab.some([2.1, 2.2, 2.5], 0):
        forces = _parting_forces(lab, np.array([0, r, 0]), 0.02, [0, 1, 3])
        force = gridless.pair_force(r, "y")
        _judge(report, f"r = {r:g}a along y", forces[:, 1], force,
               0.1 * abs(force) + 0.02)


def _judge(report: Report, case: str, values: Array, reference: float,
           bound: float, digits: int = 3) -> None:
    report.judge(case, ", ".join(f"{value:.{digits}f}" for value in values),
                 f"{reference:.{digits}f} ± {bound:.3f}",
                 abs(values - reference).max(), bound)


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
    cells and at four places along the wall. By default the sphere crosses the
    grid at about 5 radii per unit of strain. With its wall at rest, by
    `Mean velocity`, that is about 1. The last rows have less solvent."""
    frames = {"": 0, ", wall at rest": drift.EDGE / 2}
    for s, frame, z in lab.some(list(product((SOLVENT, 1 / 8), frames,
                                             (1.1, 1.25, 1.5431)))):
        plain = (settled(WEAK, s, 16 * WEAK)
                 | {"Flow/Mean velocity": frames[frame]})
        runs = lab.run(*(
            above_wall(lab, z, place=SHIFTS[place] / lab.resolution()) | plain
            for place in (PLACES if s == SOLVENT else PLACES[:1])))
        drifts = np.array([mean_rise(run, 6 * WEAK) for run in runs])
        _judge(report, f"z = {z:g}a, s = {s}{frame}", drifts / ((1 - s) * WEAK),
               exact.WALL_DRIFT[z], 0.012, digits=4)


def attraction(lab: Lab, report: Report) -> None:
    """The steady force that parts a held pair along x, per m, at r = 2.2a and
    s = 1/2, in a box of 7.5a × 5a × 5a, after seven relaxation times. A
    negative one attracts. It has no reference, so each grid is judged against
    the finest: to 0.05 plus 10% where the program gives no warning, and by its
    sign elsewhere. The first two figures at a/h = 4.8 are for a gap on a plane
    of pressure nodes and for one between two. The third is with half the
    step."""
    def held(wi: float, grid: float, cells: int = 0) -> Settings:
        middle = cells / lab.resolution(grid)
        return (lab.box((7.5, 5, 5), grid) | polymer(wi, SOLVENT) | STEADY_START
                | NO_INERTIA | until(7 * wi)
                | spheres((middle - 1.1, 0, 0), (middle + 1.1, 0, 0))
                | {"Spheres/Motion": "fixed center"})

    def forces(*cases: Settings) -> Array:
        return np.array([np.diff(run.spheres["fx"][-1])[0] / 2 / (1 - SOLVENT)
                         for run in lab.run(*cases)])

    grids = lab.some([RESOLUTION, 9.6, 14.4, 19.2], 2)
    wis = lab.some([0.5, 1.0, 2.0])
    table = forces(*(held(wi, grid) for grid in grids[::-1]
                     for wi in wis[::-1]))[::-1].reshape(len(grids), -1)
    for wi, column in zip(wis, table.T):
        usual, = lab.run(held(wi, RESOLUTION))
        others = forces(held(wi, RESOLUTION, 1),
                        held(wi, RESOLUTION) | fixed_step(usual, 1 / 2))
        for grid, force in zip(grids[:-1], column):
            values = np.append(force, others if grid == RESOLUTION else [])
            case = f"Wi = {wi:g}, a/h = {grid:g}"
            if grid >= RESOLUTION * (1 + max(wi, 2)) * 0.99 or wi < 0.75:
                _judge(report, case, values, column[-1],
                       0.05 + 0.1 * abs(column[-1]), digits=2)
            else:
                report.state(case, ", ".join(f"{f:.2f}" for f in values),
                             f"the sign of {column[-1]:.2f}",
                             bool((values * column[-1] > 0).all()))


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

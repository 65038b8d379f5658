"""The measurement behind the table of source/contacts/grid_share.cc."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from ..results import Array
from . import gridless
from .lab import Lab
from .mobility import WIDE
from .report import Report
from .setups import (NO_INERTIA, STEADY_START, Settings, listed, lower_wall,
                     polymer, spheres, until)

GAPS = np.array([0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4])  # In cells.
RESOLUTIONS = 3.2, 4.8, 8.0
TIME = 0.02  # The relaxation time.
SHARE = 1 / 2  # The polymer's, and the solvent's.
END = 8 * TIME
STEPS: Settings = until(END) | {"Time/Step": TIME / 4,
                                "Method/Tolerance": 1e-5}

# Over a wall, the speeds and spins that slide, roll, and do both.
MOTIONS = np.array([(0.5, -0.5), (1, 1), (1, 0)])


def grid_share(lab: Lab, report: Report) -> None:
    """The elastic force across a gap of a few cells, at first order in Wi and
    s = 1/2, in the flows on which
    [its table](../contacts.md#gaps-of-a-few-cells) is *calibrated*. One is a
    held pair along x, in a cube of 15a, or 12.5a on the finest grid. In the
    others a sphere slides and rolls over a wall, in a fluid at rest and a cube
    of 7.5a, or over an immersed wall in a duct 10a wide. The box's effect is
    taken out. The figures are what the table's entries still lack, at gaps of
    0.1, 0.25, 0.5, 1, 1.5, 2, 3 and 4 cells. They are no evidence, but tell
    whether the table is current. Its last entry stays zero, so that the
    correction ends without a jump."""
    measures: list[Callable[[Lab, float, Array], dict[str, Array]]] = [
        _of_pair, partial(_of_wall, is_immersed=False),
        partial(_of_wall, is_immersed=True)]
    for measure, grid in product(measures, lab.some(RESOLUTIONS)):
        gaps = (GAPS[-2:] if lab.quick else GAPS) / lab.resolution(grid)
        for name, entries in measure(lab, grid, gaps).items():
            report.judge(f"{name}, a/h = {grid:g} (calibrated)",
                         listed(entries.round(3) + 0), "under 0.02",
                         abs(entries).max(), 0.02)


def _held_pairs(lab: Lab, grid: float, gaps: Array,
                edge: float) -> tuple[Array, Array]:
    """The parting forces per m lambda, and the spins. Each is the mean of a gap
    on a plane of pressure nodes, and one between two."""
    runs = lab.run(*(
        lab.box((edge, edge, edge), grid) | polymer(TIME, SHARE) | STEADY_START
        | NO_INERTIA | STEPS | {"Spheres/Motion": "fixed center"}
        | spheres((middle - 1 - gap / 2, 0, 0), (middle + 1 + gap / 2, 0, 0))
        for gap in gaps for middle in (0, 1 / lab.resolution(grid))))
    forces, spins = np.reshape(
        [(np.diff(run.spheres["fx"][-1])[0] / 2, run.spheres["wy"][-1, 0])
         for run in runs], (-1, 2, 2)).mean(axis=1).T
    return forces / (SHARE * TIME), spins


def _of_pair(lab: Lab, grid: float, gaps: Array) -> dict[str, Array]:
    edge = 15 if grid < RESOLUTIONS[-1] else 12.5
    forces, spins = _held_pairs(lab, grid, gaps, edge)

    # The box's effect goes as its inverse volume. The coarsest grid shows it.
    small, large = (_held_pairs(lab, RESOLUTIONS[0], gaps[-1:], size)[0]
                    for size in (edge, WIDE))
    forces -= (small - large) / (1 - (edge / WIDE)**3)

    exact = np.array([gridless.pair_force(2 + gap, "x") for gap in gaps])
    return {"Equal spheres":
            (exact - forces) * gaps / (np.pi * ((2 + gaps) * spins)**2)}


def _of_wall(lab: Lab, grid: float, gaps: Array,
             is_immersed: bool) -> dict[str, Array]:
    """The sphere is so heavy that it keeps its spin."""
    box = lab.box((7.5, 10 if is_immersed else 7.5, 7.5), grid)
    if is_immersed:
        box |= {"Domain/Cross-section": "rectangle"}
    cases = [(1 + gap, *motion) for motion in MOTIONS for gap in gaps]
    runs = lab.run(*(
        box | polymer(TIME, SHARE) | STEPS
        | spheres((0, 0, lower_wall(box) + z))
        | {"Flow/Shear rate": 0, "Flow/Mean velocity": -speed,
           "Spheres/Motion": "fixed center", "Spheres/Densities": 1e12,
           "Spheres/Initial angular velocities": f"0, {spin:g}, 0"}
        for z, speed, spin in cases))
    lacks = np.reshape(
        [gridless.wall_lift(*case) - run.spheres["fz"][-1, 0] / (SHARE * TIME)
         for case, run in zip(cases, runs)], (len(MOTIONS), -1))

    # What is left at the end of the table's range is the box's effect.
    lacks = (lacks - lacks[:, -1:]) * gaps / (2 * np.pi)

    # The force is a quadratic form in the film's sliding v and rolling u.
    speeds, spins = MOTIONS.T
    v = speeds - np.outer(1 + gaps, spins)
    u = -v / 2 - spins
    entries = np.linalg.solve(np.stack([v * v, u * u, v * u], axis=-1),
                              lacks.T[..., None])[..., 0]
    wall = "Immersed wall" if is_immersed else "Wall"
    return {f"{wall}, {motion}": row for motion, row
            in zip(("sliding", "rolling", "both"), entries.T)}

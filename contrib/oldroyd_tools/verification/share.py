"""The measurement behind the table of source/contacts/grid_share.cc."""

from collections.abc import Callable
from itertools import product

import numpy as np

from ..results import Array
from . import gridless
from .lab import Lab
from .report import Report
from .setups import (NO_INERTIA, STEADY_START, Settings, listed, polymer,
                     spheres, until)

GAPS = np.array([0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4])  # In cells.
RESOLUTIONS = 3.2, 4.8, 8.0
TIME = 0.02  # The relaxation time.
SHARE = 1 / 2  # The polymer's, and the solvent's.
END = 8 * TIME
STEPS: Settings = until(END) | {"Time/Step": TIME / 4,
                                "Method/Tolerance": 1e-5}

# The force that the program lacks, per m lambda, and the speed of sliding.
Lack = tuple[float, float]


def grid_share(lab: Lab, report: Report) -> None:
    """The elastic force across a gap of a few cells, at first order in Wi and
    s = 1/2, in the two flows on which
    [its table](../contacts.md#gaps-of-a-few-cells) is
    *calibrated*. One is a held pair along x, in a cube of 15a, or 12.5a on the
    finest grid. The other is a sphere that slides over a wall, in a fluid at
    rest and a cube of 7.5a. The figures are what the table's entries still
    lack, at gaps of 0.1, 0.25, 0.5, 1, 1.5, 2 and 3 cells. They are no
    evidence, but tell whether the table is current."""
    kinds: dict[str, tuple[float, Callable[[Lab, float, Array], list[Lack]]]]
    kinds = {"Equal spheres": (1 / 2, _of_pair), "Wall": (1, _of_wall)}
    for kind, grid in lab.some(list(product(kinds, RESOLUTIONS))):
        reduced_radius, measure = kinds[kind]
        gaps = (GAPS[-2:] if lab.quick else GAPS) / lab.resolution(grid)
        forces, speeds = np.transpose(measure(lab, grid, gaps))

        # What is left at the end of the table's range is the box's effect.
        entries = ((forces - forces[-1]) * gaps
                   / (2 * np.pi * reduced_radius * speeds**2))[:-1]
        report.state(f"{kind}, a/h = {grid:g} (calibrated)",
                     listed(entries.round(3) + 0), "under 0.02",
                     bool(abs(entries).max() < 0.02))


def _of_pair(lab: Lab, grid: float, gaps: Array) -> list[Lack]:
    """The mean of a gap on a plane of pressure nodes, and one between two."""
    edge = 15 if grid < RESOLUTIONS[-1] else 12.5
    runs = lab.run(*(
        lab.box((edge, edge, edge), grid) | polymer(TIME, SHARE) | STEADY_START
        | NO_INERTIA | STEPS | {"Spheres/Motion": "fixed center"}
        | spheres((middle - 1 - gap / 2, 0, 0), (middle + 1 + gap / 2, 0, 0))
        for gap in gaps for middle in (0, 1 / lab.resolution(grid))))
    forces, spins = np.reshape(
        [(np.diff(run.spheres["fx"][-1])[0] / 2, run.spheres["wy"][-1, 0])
         for run in runs], (-1, 2, 2)).mean(axis=1).T
    return [(gridless.pair_force(2 + gap, "x") - force / (SHARE * TIME),
             (2 + gap) * spin) for gap, force, spin in zip(gaps, forces, spins)]


def _of_wall(lab: Lab, grid: float, gaps: Array) -> list[Lack]:
    """The sphere is so heavy that it keeps its spin."""
    box = lab.box((7.5, 7.5, 7.5), grid)
    wall = -float(str(box["Domain/Size"]).split(",")[2]) / 2
    runs = lab.run(*(
        box | polymer(TIME, SHARE) | STEPS | spheres((0, 0, wall + 1 + gap))
        | {"Flow/Shear rate": 0, "Flow/Mean velocity": -1 / 2,
           "Spheres/Motion": "fixed center", "Spheres/Densities": 1e12,
           "Spheres/Initial angular velocities": "0, -0.5, 0"} for gap in gaps))
    return [(gridless.sliding_lift(1 + gap)
             - run.spheres["fz"][-1, 0] / (SHARE * TIME), 1 + gap / 2)
            for gap, run in zip(gaps, runs)]

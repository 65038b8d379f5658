"""Spheres in a Newtonian fluid, where one solve gives the answer.

Here and in the other studies, the docstring goes above the study's table.
"""

import numpy as np

from ..paper.reference import confinement_law
from ..results import Results
from . import gridless, theory
from .lab import Lab
from .report import Report, worst
from .setups import ONE_SOLVE, RESOLUTION, Settings, lower_wall, spheres

WIDE = 20  # The edge of a box that stands for an unbounded fluid.

# In cells. The grid repeats after two, which make a pressure cell.
PLACES = [0, 1, 3, 5]  # Four of the SHIFTS, with the extremes of a pair.
SHIFTS = np.array([(0, 0, 0), (0.37, 0.81, 0.23), (0.5, 0.5, 0.5), (1, 0, 0),
                   (0, 0.5, 1), (1, 1, 1), (0.5, 0, 0), (0.75, 0.25, 0.6)])

DIRECTIONS = {"in the shear plane": (-0.924, 0, 0.383),
              "oblique": (0.40, 0.55, 0.73)}


def _between_walls(lab: Lab, k: float, resolution: float = RESOLUTION,
                   width: float = WIDE) -> Settings:
    return (lab.box((width, width, 2 / k), resolution) | spheres((0, 0, 0))
            | ONE_SOLVE)


def _confinement(run: Results) -> float:
    return float(2 / run.size[2])


def lone(lab: Lab, report: Report) -> None:
    """A free sphere midway between the walls of a box 20a wide, against the
    leading order in K = 2a/H (derived). The shell's radius is calibrated on the
    stresslet, and that of its second layer on the torque. So those rows check
    the calibration and are no evidence."""
    cases = lab.some([(0.2, 4.8), (0.3, 4.8), (0.2, 2.6), (0.2, 3.2),
                      (0.2, 6.4)], 2)
    runs = lab.run(*(_between_walls(lab, *case) for case in cases))
    for (k, resolution), run in zip(cases, runs):
        omega, stresslet = run.spheres["wy"][0, 0], run.spheres["sxz"][0, 0]
        stresslet /= theory.LONE_STRESSLET
        exact_omega = confinement_law(_confinement(run))
        exact_stresslet = theory.stresslet_growth(_confinement(run))
        if resolution == RESOLUTION:
            report.compare_relative(f"1/2 − ω, K = {k}", 0.5 - omega,
                                    0.5 - exact_omega, 0.1)
            report.compare_relative(f"Stresslet/(10πa³/3), K = {k}, calibrated",
                                    stresslet, exact_stresslet, 0.03)
        if k == 0.2:
            report.plot("ω", lab.resolution(resolution),
                        omega / exact_omega - 1)
            report.plot("stresslet", lab.resolution(resolution),
                        stresslet / exact_stresslet - 1)

    held, = lab.run(_between_walls(lab, 0.2) | {"Spheres/Motion": "fixed"})
    report.compare_relative(
        "Torque on a fixed sphere/(4πa³), K = 0.2, calibrated",
        held.spheres["ty"][0, 0] / (4 * np.pi), 1, 0.02)


def shifted(lab: Lab, report: Report) -> None:
    """A free sphere at eight places within a pressure cell, in a box 10a wide.
    The figures are the largest value less the smallest."""
    for k in lab.some([0.2, 0.3]):
        runs = lab.run(*(_between_walls(lab, k, width=10)
                         | spheres(shift / lab.resolution())
                         for shift in SHIFTS[:2 if lab.quick else None]))
        omega, stresslet = (np.array([run.spheres[name][0, 0] for run in runs])
                            for name in ("wy", "sxz"))
        report.limit(f"Range of ω, K = {k}", np.ptp(omega), 0.001)
        report.limit_percent(f"Range of the stresslet, K = {k}",
                             np.ptp(stresslet) / stresslet.mean(), 0.01)

    coarse = 3.2
    runs = lab.run(*(lab.box((10, 10, 10), coarse) | ONE_SOLVE
                     | spheres(shift / lab.resolution(coarse))
                     for shift in SHIFTS[:2 if lab.quick else None]))
    stresslet = np.array([run.spheres["sxz"][0, 0] for run in runs])
    report.limit_percent(f"Range of the stresslet, K = 0.2, a/h = {coarse}",
                         np.ptp(stresslet) / stresslet.mean(), 0.02)


def squeezing(lab: Lab, report: Report) -> None:
    """A sphere without inertia is pushed toward a wall in a cube of 15a. The
    figure is its drag over 6πaU, against the reference without a grid."""
    gaps = lab.some([0.005, 0.02, 0.06, 0.12, 0.2, 0.5])
    cube = lab.box((15, 15, 15))
    wall = lower_wall(cube)
    runs = lab.run(*(
        cube | ONE_SOLVE | spheres((0.07, 0.13, wall + 1 + gap))
        | {"Flow/Shear rate": 0, "Fluid/Density": 0.001,
           "Flow/Gravity": "0, 0, 4500"} for gap in gaps))  # F = -6 pi
    for gap, run in zip(gaps, runs):
        report.compare_relative(f"Gap {gap:g}a", -1 / run.spheres["vz"][0, 0],
                                gridless.drag_toward_wall(1 + gap), 0.05)


def wall(lab: Lab, report: Report) -> None:
    """A free sphere at each wall of a cube of 20a, half a period apart in x
    and y, against Goldman, Cox and Brenner (recalled). U is relative to the
    wall. Each figure is the worse of two places within a cell."""
    cube = lab.box((WIDE, WIDE, WIDE))
    half = round(WIDE * lab.resolution() / 2) / lab.resolution()
    heights = list(theory.NEAR_WALL)
    for lower, upper in lab.some([heights[:2], heights[2:]]):
        runs = lab.run(*(
            cube | ONE_SOLVE | spheres((x, y, lower - half),
                                       (x + half, y + half, half - upper))
            for x, y, _ in SHIFTS[:2] / lab.resolution()))
        for sphere, (side, z) in enumerate([(-1, lower), (1, upper)]):
            speeds = [(half - side * run.spheres["vx"][0, sphere]) / z
                      for run in runs]
            spins = [2 * run.spheres["wy"][0, sphere] for run in runs]
            for name, values, exact in zip(("U/z", "2ω"), (speeds, spins),
                                           theory.NEAR_WALL[z]):
                report.compare_relative(f"{name}, gap {z - 1:.3g}a",
                                        worst(values, exact), exact, 0.02)


def _pairs_at(lab: Lab, distance: float) -> list[tuple[float, float]]:
    """A and B for each direction, each at another place within a cell."""
    def pair(index: int, direction: tuple[float, ...]) -> Settings:
        arm = distance / 2 * np.divide(direction, np.linalg.norm(direction))
        middle = SHIFTS[index] / lab.resolution()
        return (lab.box((WIDE, WIDE, WIDE)) | ONE_SOLVE
                | spheres(middle - arm, middle + arm))

    return [_mobility_functions(run) for run in lab.run(
        *(pair(*entry) for entry in enumerate(DIRECTIONS.values())))]


def _mobility_functions(run: Results) -> tuple[float, float]:
    """The relative velocity is (grad u) r - [A nn + B (I - nn)] E r."""
    r, velocity = (np.diff(run.vectors(prefix)[0], axis=0)[0]
                   for prefix in ("", "v"))
    n = r / np.linalg.norm(r)
    lag = np.array([r[2], 0, 0]) - velocity
    strain = np.array([r[2], 0, r[0]]) / 2
    across = strain - (strain @ n) * n
    return (lag @ n) / (strain @ n), (lag @ across) / (across @ across)


def pair(lab: Lab, report: Report) -> None:
    """Two free spheres in a cube of 20a, against Batchelor and Green. One pair
    lies in the shear plane, along (−0.924, 0, 0.383), and one along (0.40,
    0.55, 0.73) and off the grid's nodes. Each figure is the worse of the two.
    Close spheres approach at a speed in proportion to 1 − A, so the smaller of
    A and 1 − A is judged by its own size."""
    for distance, (a, b) in lab.some(list(theory.PAIR.items())):
        every_a, every_b = np.transpose(_pairs_at(lab, distance))
        name, values, exact = (("A", every_a, a) if a < 0.5
                               else ("1 − A", 1 - every_a, 1 - a))
        report.compare_relative(f"{name}, r = {distance:g}a",
                                worst(values, exact), exact, 0.05)
        report.compare_worst(f"B, r = {distance:g}a", every_b, b, 0.01)
        report.plot("A", distance - 2, worst(every_a, a) - a)
        report.plot("B", distance - 2, worst(every_b, b) - b)


def contact(lab: Lab, report: Report) -> None:
    """The same two pairs at a gap of 0.001a, against the asymptote 1 − A =
    4.077 gap/a (recalled)."""
    gap = 0.001
    for name, (a, _) in zip(DIRECTIONS, _pairs_at(lab, 2 + gap)):
        report.compare_relative(f"1 − A, {name}", 1 - a,
                                theory.CONTACT_SLOPE * gap, 0.15)


def einstein(lab: Lab, report: Report) -> None:
    """One sphere midway between the walls of a box 20a wide. The coefficient
    is (stress − 1)/φ, divided by the walls' 1 + 1.78113K³ (derived). It
    follows from the calibrated stresslet, and is no evidence either."""
    ks = lab.some([0.2, 0.3])
    for k, run in zip(ks, lab.run(*(_between_walls(lab, k) for k in ks))):
        fraction = theory.SPHERE_VOLUME / run.size.prod()
        coefficient = (run.flow["shear_stress"][0] - 1) / fraction
        report.compare_relative(
            f"K = {k}, calibrated",
            coefficient / theory.stresslet_growth(_confinement(run)), 2.5, 0.03)


def settling(lab: Lab, report: Report) -> None:
    """A sphere without inertia, driven along the mid-plane by its buoyancy,
    against Faxén (recalled). Its mobility in boxes 20a and 30a wide is
    extrapolated linearly in 1/(Lx·Ly)."""
    unit_speed: Settings = {"Flow/Shear rate": 0, "Fluid/Density": 0.001,
                            "Flow/Gravity": "-4500, 0, 0"}  # F = 6 pi
    for k in lab.some([0.3, 0.2]):
        runs = lab.run(*(_between_walls(lab, k, width=width) | unit_speed
                         for width in (WIDE, 1.5 * WIDE)))
        _, mobility = np.polyfit([1 / run.size[:2].prod() for run in runs],
                                 [run.spheres["vx"][0, 0] for run in runs], 1)
        report.compare_relative(
            f"F/(6πaU), K = {k}", 1 / mobility,
            1 / theory.faxen_mobility(_confinement(runs[0])), 0.02)

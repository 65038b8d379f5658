"""Ellipsoids. Lengths are in units of the shortest semi-axis b."""

import numpy as np

from .. import shapes
from ..results import Array, Results
from . import spheroids
from .lab import Lab
from .report import Report
from .setups import (NEWTONIAN, NO_INERTIA, ONE_SOLVE, RESOLUTION, REYNOLDS,
                     STEADY_START, WEAK, Settings, Triple, listed, polymer,
                     spheres, until)

PROLATE = 2, 1, 1


def body(lab: Lab, semi_axes: Triple, direction: Triple, edge: float,
         resolution: float = RESOLUTION) -> Settings:
    """Alone in the middle of a cube, with its own x along the `direction`."""
    return lab.box((edge, edge, edge), resolution) | spheres((0, 0, 0)) | {
        "Spheres/Radii": "", "Spheres/Semi-axes": listed(semi_axes),
        "Spheres/Orientations": listed(spheroids.pointing(direction))}


def _far_from_walls(runs: list[Results], column: str, power: int) -> float:
    """Extrapolate from three cubes, whose effect starts with this power."""
    edges = np.array([run.size[2] for run in runs])
    terms = edges[:, np.newaxis]**-np.array([0, power, power + 2])
    return float(np.linalg.solve(
        terms, [run.spheres[column][0, 0] for run in runs])[0])


def _orbit_constants(run: Results) -> Array:
    """C, each time that the axis crosses the plane x = 0."""
    p = shapes.directors(run)[:, 0]
    before = np.flatnonzero(p[:-1, 0] * p[1:, 0] < 0)
    share = p[before, 0] / (p[before, 0] - p[before + 1, 0])
    times = run.time[before] + share * np.diff(run.time)[before]
    return np.interp(times, run.time, spheroids.orbit_constant(p, 2))


def _period_and_drags(lab: Lab, report: Report, name: str, semi_axes: Triple,
                      edges: Triple) -> None:
    """Of a spheroid about x, in three cubes with these edges.

    They must put the center at one place in a pressure cell, or the
    extrapolation magnifies the grid's ripple.
    """
    # The body has no mass, and buoyancy is a unit force along x.
    volume = 4 / 3 * np.pi * float(np.prod(semi_axes))
    lift = {"Flow/Gravity": listed([-1 / (volume * REYNOLDS), 0, 0])}
    runs = lab.run(*(body(lab, semi_axes, direction, edge) | ONE_SOLVE | lift
                     for direction in ((1, 0, 0), (0, 0, 1)) for edge in edges))
    along, across = runs[:3], runs[3:]

    ratio = semi_axes[0] / semi_axes[1]
    spins = _far_from_walls(along, "wy", 3) * _far_from_walls(across, "wy", 3)
    report.compare_relative(f"Period, {name}", 2 * np.pi / np.sqrt(spins),
                            2 * np.pi * (ratio + 1 / ratio), 0.01)
    for way, three, exact in zip(("along", "across"), (along, across),
                                 spheroids.drags(semi_axes)):
        report.compare_relative(f"Drag {way} the axis, {name}",
                                1 / _far_from_walls(three, "vx", 1), exact,
                                0.02)


def jeffery(lab: Lab, report: Report) -> None:
    """Free spheroids in a Newtonian fluid, at b/h = 4.8. The period follows
    from the spins along and across the flow. It and the drags are extrapolated
    from cubes of 15b, 20b and 25b. The triaxial body has the semi-axes 2, 1.5
    and 1, in the largest. The orbit constant is followed in a cube of 12b."""
    for name, semi_axes in lab.some([("prolate 2", PROLATE),
                                     ("prolate 4", (4, 1, 1)),
                                     ("oblate 1/2", (1, 2, 2))]):
        _period_and_drags(lab, report, name, semi_axes, (15, 20, 25))

    triaxial = 2, 1.5, 1
    errors = []
    for run in lab.run(*(body(lab, triaxial, direction, 25) | ONE_SOLVE
                         for direction in ((1, 2, 3), (3, -1, 1)))):
        exact = spheroids.jeffery_spin(triaxial, shapes.body_axes(run, 0)[0])
        errors.append(np.linalg.norm(run.vectors("w")[0, 0] - exact)
                      / np.linalg.norm(exact))
    report.limit_percent("Angular velocity, triaxial", float(max(errors)), 0.01)

    run, = lab.run(body(lab, PROLATE, (1, 1, 0), 12) | NEWTONIAN | NO_INERTIA
                   | until(21))
    constants = _orbit_constants(run)
    report.limit_percent("Change of the orbit constant in a period",
                         abs(constants[2] / constants[0] - 1), 0.01)


def slender(lab: Lab, report: Report) -> None:
    """The same periods and drags for longer and flatter spheroids. The cubes
    are 30b, 35b and 40b for the prolate one, and 20b, 25b and 30b for the
    oblate one."""
    for name, semi_axes, edges in lab.some([
            ("oblate 1/4", (1, 4, 4), (20, 25, 30)),
            ("prolate 8", (8, 1, 1), (30, 35, 40))]):
        _period_and_drags(lab, report, name, semi_axes, edges)


def held_spheroid(lab: Lab, report: Report) -> None:
    """A prolate spheroid of aspect ratio 2 is fixed in a cube of 16b, with its
    axis along two diagonals. The elastic torque is per m·Wi, at Wi = 0.05 and
    s = 1/2, against the first order in Wi (derived). It lies along an axis
    about which the Newtonian torque vanishes."""
    for direction, newtonian, axis, elastic in lab.some([
            ((1, 1, 0), (2.572, 17.70, 0), 2, -4.09),
            ((0, 1, 1), (0, 40.40, -20.12), 0, -7.80)]):
        held = {"Spheres/Motion": "fixed"}
        plain = body(lab, PROLATE, direction, 16) | held
        runs = lab.run(
            plain | polymer(WEAK, 0.5) | STEADY_START | until(8 * WEAK),
            body(lab, PROLATE, direction, 16, 7.2) | held | ONE_SOLVE,
            plain | ONE_SOLVE)
        with_polymer, fine, coarse = (run.vectors("t")[-1, 0] for run in runs)
        for name, torque in ("", coarse), (", b/h = 7.2", fine):
            report.limit_percent(
                f"Error of the torque, {direction}{name}",
                float(np.linalg.norm(torque - newtonian)
                      / np.linalg.norm(newtonian)), 0.02)
        report.compare_relative(f"Elastic torque, {direction}",
                                with_polymer[axis] / (WEAK / 2), elastic, 0.1)


def orbit_drift(lab: Lab, report: Report) -> None:
    """The same spheroid is free in a cube of 12b, at Wi = 0.1. The figure is
    the change of ln C in a period per m·Wi, from half a period, against the
    first order in Wi (derived). C is the orbit constant. Its ripple in a
    Newtonian run is taken off."""
    wi, exact = 0.1, {0.3: -0.432, 1: -0.870}
    cases = lab.some([(0.3, 0.5, 7.2), (0.3, 0.5, 4.8), (0.3, 0.1, 4.8),
                      (1, 0.5, 4.8)])
    starts = [body(lab, PROLATE, (2 * c, 1, 0), 12, resolution) | NO_INERTIA
              | until(12.6) for c, _, resolution in cases]
    runs = lab.run(*(start | polymer(wi, 1 - m) | STEADY_START
                     for start, (_, m, _) in zip(starts, cases)))
    ripples = lab.run(*(start | NEWTONIAN for start in starts))

    def growth(run: Results) -> float:
        first, second = _orbit_constants(run)
        return float(2 * np.log(second / first))

    for (c, m, resolution), run, ripple in zip(cases, runs, ripples):
        report.compare_relative(f"C = {c}, m = {m}, b/h = {resolution}",
                                (growth(run) - growth(ripple)) / (m * wi),
                                exact[c], 0.1)

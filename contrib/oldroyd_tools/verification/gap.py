"""The closed-form law for a narrow gap's elastic force, and its judge.

The units are those of thin_film: l = U = 1, so that lambda = De.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from . import thin_film
from .lab import Lab
from .report import Report

# The steady force over De at small De, per speed squared. Both are integrals of
# a second-order fluid's stress in the Newtonian flow.
SLIDING = math.pi / 4
ROLLING = 51 * math.pi / 125

# Calibrated: how soon fluid that passes through the film forgets its shear (c1)
# and, in rolling, its normal stress (c2). Of the pairs that leave as much room
# in DRAGS as SLIDES has, a third of the bound, this one does best in ROLLS.
SHEAR_FLUSHING = 2.1
NORMAL_FLUSHING = 3.7

RELATIVE_BOUND = 0.2
ABSOLUTE_BOUND = 0.02

# The solver against the first-order limits. What they leave out is of relative
# order De^2, or a few times that.
SMALL_DEBORAH = 0.01
FIRST_ORDER_TIME = 8
FIRST_ORDER_BOUND = 0.02


class Motion(NamedTuple):
    name: str
    slide: float
    mean: float
    times: dict[float, tuple[float, ...]]  # In lambda, by De.
    role: str = ""  # In the calibration.


# The times end sooner at high De, where a strand of polymer outruns the mesh.
SLIDES = Motion("Sliding", 1, 0, {
    0.5: (0.5, 1, 2, 3, 6), 1: (0.5, 1, 2, 3, 6), 2: (0.5, 1, 2, 3),
    4: (0.5, 1, 2), 8: (0.5,)})
DRAGS = Motion("One surface at rest", 1, 0.5, {
    0.5: (0.5, 1, 2, 4), 1: (0.5, 1, 2, 4), 2: (0.5, 1, 2, 4), 4: (0.5, 1, 2)},
    "calibrated")
ROLLS = Motion("Rolling", 0, 1, dict.fromkeys((0.25, 0.5, 1), (0.5, 1, 2, 4)),
               "calibrated")
MIXTURES = [Motion(f"Mean/slide = {mean:g}", 1, mean,
                   dict.fromkeys((1, 2), (0.5, 1, 2)), "not in the fit")
            for mean in (0.25, 1)]


def law(time: float, deborah: float, slide: float, mean: float) -> float:
    """The parting force at that many relaxation times from rest,

        F = (SLIDING N_slide + ROLLING N_mean) / (2 lambda).
    """
    relaxation = 1 / deborah
    shear_decay = math.hypot(relaxation, SHEAR_FLUSHING * mean)
    normal_decay = math.hypot(relaxation, NORMAL_FLUSHING * mean)
    sliding = _normal_stress(time * deborah, slide, shear_decay, relaxation)
    rolling = _normal_stress(time * deborah, mean, shear_decay, normal_decay)
    return (SLIDING * sliding + ROLLING * rolling) / (2 * deborah)


def _normal_stress(time: float, speed: float, shear_decay: float,
                   normal_decay: float) -> float:
    """N, from  dS/dt = u - S / T  and  dN/dt = 2 S u - N / T_N.  The decay
    rates are 1 / T and 1 / T_N, and the matrix acts on (1, S, N)."""
    rates = np.array([[0, 0, 0],
                      [speed, -shear_decay, 0],
                      [0, 2 * speed, -normal_decay]])
    return float(expm(time * rates)[2, 0])


def gap_law(lab: Lab, report: Report) -> None:
    """The closed-form law for the elastic force that parts two surfaces,
    against a solution of the thin-film equations whose flow responds to the
    polymer. The program takes no part. The fluid is Oldroyd-B at s = 1/2, the
    gap is fixed, and the surfaces start from rest. With the film's width
    l = √(2R·gap), De is λU/l and the force is in ηp·U·l³/gap². U is the sliding
    speed, or in rolling the speed of both surfaces. The bound is 20% plus 0.02.
    The law has two calibrated constants, c1 = 2.1 and c2 = 3.7, for how soon
    fluid that passes through the film forgets its stress. They were fitted to
    the rows marked *calibrated*, which are thus no evidence. Sliding does not
    depend on them. Rows that begin with *Solver* check the solution itself."""
    for name, slide, mean, limit in [("sliding", 1, 0, SLIDING),
                                     ("rolling", 0, 1, ROLLING)]:
        (force,) = thin_film.parting_force([FIRST_ORDER_TIME], SMALL_DEBORAH,
                                           slide, mean).values
        start_up = 1 - (1 + FIRST_ORDER_TIME) * math.exp(-FIRST_ORDER_TIME)
        report.compare_relative(f"Solver: steady force/De at small De, {name}",
                                force / (SMALL_DEBORAH * start_up), limit,
                                FIRST_ORDER_BOUND)
    for motion in lab.some([SLIDES, DRAGS, ROLLS, *MIXTURES], 2):
        _judge(report, motion, lab.some(list(motion.times)))


def _judge(report: Report, motion: Motion, deborahs: Sequence[float]) -> None:
    role = f" ({motion.role})" if motion.role else ""
    meshes: list[tuple[float, float]] = []
    for deborah in deborahs:
        case, times = f"{motion.name}, De = {deborah:g}", motion.times[deborah]
        try:
            forces = thin_film.parting_force(times, deborah, motion.slide,
                                             motion.mean)
        except thin_film.NotConverged as error:
            report.state(f"Solver: {case}", str(error), "converges", False)
            continue
        meshes += zip(forces.changes, forces.tolerances)
        for time, force in zip(times, forces.values):
            value = law(time, deborah, motion.slide, motion.mean)
            bound = RELATIVE_BOUND * abs(force) + ABSOLUTE_BOUND
            report.judge(f"{case}, t/λ = {time:g}{role}",
                         f"{value:.3f} ({value - force:+.3f})",
                         f"{force:.3f} ± {bound:.3f}",
                         abs(value - force), bound)
    if meshes:
        change, tolerance = max(meshes, key=lambda pair: pair[0] / pair[1])
        report.limit("Solver: worst change between two meshes, "
                     f"{motion.name.lower()}", change, round(tolerance, 4))

"""Values to compare with, none of which comes from the program."""

import numpy as np
from scipy.integrate import solve_ivp

from ..results import Array, Table

LONE_STRESSLET = 10 / 3 * np.pi
SPHERE_VOLUME = 4 / 3 * np.pi

# A free sphere above one wall: by the height of its center, its velocity and
# spin over those of the fluid (Goldman, Cox and Brenner 1967, recalled).
NEAR_WALL = {
    1.005004: (0.47861, 0.50818),
    1.1276: (0.76692, 0.77916),
    1.5431: (0.92185, 0.92368),
    3.7622: (0.99436, 0.99430),
}

# Batchelor and Green's A and B by the distance of the centers, converted from
# a table of exact two-sphere mobilities.
PAIR = {
    2.025: (0.91204, 0.21784),
    2.05: (0.84184, 0.19008),
    2.2: (0.58198, 0.11437),
    2.5: (0.34765, 0.05650),
    3.0: (0.18666, 0.02228),
    4.0: (0.07629, 0.00525),
}
CONTACT_SLOPE = 4.077  # Of 1 - A against the gap (recalled).

MOBILITY_FACTOR, PTT_EPSILON, EXTENSIBILITY = 0.2, 0.1, 100


def stresslet_growth(k: float) -> float:
    """Midway between walls, to leading order in K = 2a/H (derived)."""
    return 1 + 1.78113 * k**3


def faxen_mobility(k: float) -> float:
    """6 pi a U / F along the mid-plane (Faxen, recalled)."""
    return 1 - 1.004 * k + 0.418 * k**3 + 0.21 * k**4 - 0.169 * k**5


def complex_modulus(frequency: float, solvent: float) -> complex:
    """G' + i G'' of Oldroyd-B, with a relaxation time of 1 (exact)."""
    return 1j * frequency * (solvent + (1 - solvent) / (1 + 1j * frequency))


def linear_start_up(wi: float, solvent: float, times: Array) -> Table:
    """start_up() for Oldroyd-B, in closed form."""
    x, m = times / wi, 1 - solvent
    return {"shear_stress": solvent - m * np.expm1(-x),
            "n1": -2 * m * wi * (np.expm1(-x) + x * np.exp(-x)),
            "n2": 0 * x}


def start_up(model: str, wi: float, solvent: float, times: Array) -> Table:
    """The stresses in homogeneous shear from rest, named as in flow.csv."""
    gradient = np.outer([1, 0, 0], [0, 0, 1])

    def derivative(_: float, entries: Array) -> Array:
        c = entries.reshape(3, 3)
        relaxation = _stress_and_relaxation(model, c)[1]
        return (gradient @ c + c @ gradient.T - relaxation / wi).ravel()

    solution = solve_ivp(derivative, (0, times[-1]), np.eye(3).ravel(),
                         "DOP853", times, rtol=1e-11, atol=1e-13)
    stress = (1 - solvent) / wi * np.array([
        _stress_and_relaxation(model, c.reshape(3, 3))[0]
        for c in solution.y.T])
    return {"shear_stress": solvent + stress[:, 0, 2],
            "n1": stress[:, 0, 0] - stress[:, 2, 2],
            "n2": stress[:, 2, 2] - stress[:, 1, 1]}


def _stress_and_relaxation(model: str, c: Array) -> tuple[Array, Array]:
    if model == "FENE-P":
        c = c * (EXTENSIBILITY - 3) / (EXTENSIBILITY - c.trace())
    stress = c - np.eye(3)
    if model == "Giesekus":
        return stress, stress + MOBILITY_FACTOR * stress @ stress
    if model == "PTT":
        return stress, np.exp(PTT_EPSILON * stress.trace()) * stress
    return stress, stress

"""The start-up from rest, solved on two meshes so that its error is known."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from ...results import Array
from .mesh import Mesh
from .polymer import Polymer

# The second mesh's resolution, over the first's.
COARSER = 0.75
# Below this the coarser mesh has too few nodes to judge the finer by.
LEAST_RESOLUTION = 0.5
# The meshes must agree to this share of the force. As a force may pass through
# zero, they may also differ by a little of its scale, min(De, 1) times the
# speeds squared.
RELATIVE_CHANGE = 0.05
ABSOLUTE_CHANGE = 0.005

# These two are for a resolution of 1. The tolerance of a step follows the
# mesh's error, so that the two solutions differ in both.
STEP_TOLERANCE = 2e-5
# Stretched polymer makes the equation stiff. So a blow-up shows as ever shorter
# steps, long before anything overflows.
MOST_EVALUATIONS = 2000


class NotConverged(ArithmeticError):
    """The mesh does not resolve the polymer's stress."""


class Forces(NamedTuple):
    """Each has an entry for each time."""

    values: Array
    changes: Array  # Their distance from the coarser mesh's.
    tolerances: Array  # Which the changes do not exceed.


def parting_force(times: Sequence[float], deborah: float, slide: float,
                  mean: float, share: float = 1 / 2,
                  resolution: float = 1.0) -> Forces:
    """The force that parts the surfaces, in eta_p U l^3 / gap^2.

    From t = 0 they move along X at mean -+ slide / 2. The times are in lambda.
    `share` is the polymer's share m of the viscosity, and 0 leaves the flow
    Newtonian. `resolution` multiplies the nodes in each direction.

    Raises NotConverged if a coarser mesh gives another answer. That happens at
    high De and late times, once a strand of polymer is thinner than the mesh.
    """
    if not (len(times) and np.all(np.diff([0, *times]) > 0)):
        raise ValueError("The times must be positive and increasing.")
    if not (deborah > 0 and 0 <= share < 1):
        raise ValueError("De must be positive, and m from 0 to under 1.")
    if not np.isfinite([*times, deborah, slide, mean]).all():
        raise ValueError("The times, De and the speeds must be finite.")
    if not resolution >= LEAST_RESOLUTION:
        raise ValueError(f"The resolution must be {LEAST_RESOLUTION} or more.")

    coarse, fine = (
        _integrate(Polymer(Mesh(level), deborah, slide, mean, share), times,
                   level) for level in (COARSER * resolution, resolution))
    scale = min(deborah, 1) * (slide**2 + mean**2)
    tolerances = RELATIVE_CHANGE * abs(fine) + ABSOLUTE_CHANGE * scale
    for time, first, second, tolerance in zip(times, coarse, fine, tolerances):
        if not abs(second - first) <= tolerance:
            raise NotConverged(
                f"Two meshes give {first:.3g} and {second:.3g} at t/λ = "
                f"{time:g}. Raise the resolution, or stop sooner.")
    return Forces(fine, abs(fine - coarse), tolerances)


def _integrate(polymer: Polymer, times: Sequence[float],
               resolution: float) -> Array:
    deborah, shape = polymer.deborah, polymer.at_rest.shape
    evaluations = count()

    def rate(time: float, state: Array) -> Array:
        """Per relaxation time."""
        if next(evaluations) > MOST_EVALUATIONS * resolution**2:
            raise NotConverged(
                f"The steps ran out at t/λ = {time:.3g}, as they do when the "
                "stress blows up. Raise the resolution, or stop sooner.")
        return deborah * polymer.rate(state.reshape(shape)).ravel()

    tolerance = STEP_TOLERANCE / resolution**3
    # The force comes from the terms of B in De^2.
    solution = solve_ivp(rate, (0, times[-1]), polymer.at_rest.ravel(), "RK23",
                         t_eval=times, rtol=tolerance,
                         atol=tolerance * min(deborah, 1)**2)
    if not solution.success:
        raise NotConverged(solution.message)
    return np.array([polymer.parting_force(state.reshape(shape))
                     for state in solution.y.T])

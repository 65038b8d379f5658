"""Two spheres in unbounded shear."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...results import Array
from .flows import SHEAR
from .geometry import X, Y, Z, pair
from .quadrature import up_to_planes
from .reciprocal import disturbance, response
from .stokes import Stokes
from .stress import series_term


def pair_mobility(r: float, resolution: float = 1.0) -> tuple[float, float]:
    """Batchelor and Green's A and B, for equal free spheres:

    V = Gamma r - (A n n + B (I - n n)) E r.
    """
    # In this direction E r has parts both along n and across it.
    n = (X + Y + Z) / np.sqrt(3)
    motions = Stokes(pair(r * n), resolution).solve(sheared=True).motions
    lag = r * SHEAR @ n - (motions[1, :3] - motions[0, :3])
    strain = r * (SHEAR + SHEAR.T) @ n / 2
    across = strain - (strain @ n) * n
    return (float(lag @ n / (strain @ n)),
            float(lag @ across / (across @ across)))


def pair_forces(separation: ArrayLike, radii: tuple[float, float] = (1.0, 1.0),
                resolution: float = 1.0) -> Array:
    """The elastic force on each sphere per m Wi, at first order in Wi.

    The spheres turn freely. Their centers are held at rest, at minus and plus
    half of the separation. The Newtonian force is not included.
    """
    spheres = pair(separation, radii)
    stokes = Stokes(spheres, resolution)
    # The integrand is of degree 5 in the angle about the axis.
    order = round(20 * resolution)
    fluid = up_to_planes(spheres, order, order, angles=6)
    held = stokes.solve(sheared=True, velocities=0.0)
    tau = disturbance(partial(series_term, order=1), held.flow, fluid)

    # U = 0 and there are no torques, so a unit U' leaves one component of F.
    moved = (stokes.solve(sheared=False, velocities=unit.reshape(2, 3))
             for unit in np.eye(6))
    return np.array([response(tau, each.flow.gradient(fluid.points), fluid)
                     for each in moved]).reshape(2, 3)


def pair_force(r: float, axis: str, resolution: float = 1.0) -> float:
    """The force that parts equal spheres, side by side along "x" or "y"."""
    if axis not in ("x", "y"):
        raise ValueError(f'The axis must be "x" or "y", not {axis!r}.')
    n = X if axis == "x" else Y
    first, second = pair_forces(r * n, resolution=resolution)
    return float((second - first) @ n / 2)

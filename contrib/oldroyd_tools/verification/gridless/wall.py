"""A free sphere with its center at the height z above one wall."""

from dataclasses import replace
from functools import partial

import numpy as np

from .geometry import X, Y, Z, above_wall
from .quadrature import Quadrature, up_to_planes
from .reciprocal import Stress, disturbance, response
from .stokes import Stokes
from .stress import along_paths, series_term


def free_near_wall(z: float, resolution: float = 1.0) -> tuple[float, float]:
    """U/z and 2 omega in a Newtonian fluid."""
    stokes = Stokes([above_wall(z)], resolution, wall=True)
    motion = stokes.solve(sheared=True).motions[0]
    return float(motion[0] / z), float(2 * motion[4])


def drag_toward_wall(z: float, resolution: float = 1.0) -> float:
    """Over 6 pi a U, in a Newtonian fluid."""
    stokes = Stokes([above_wall(z)], resolution, wall=True)
    return float(stokes.resistance[2, 2] / (6 * np.pi))


def wall_drift(z: float, resolution: float = 1.0) -> float:
    """The velocity away from the wall per m Wi, at first order in Wi."""
    sphere, order = above_wall(z), round(20 * resolution)
    # The integrand is of degree 2 in the angle about the axis.
    return _drift(Stokes([sphere], resolution, wall=True),
                  partial(series_term, order=1),
                  up_to_planes([sphere], order, order, angles=4))


def wall_drift_at(z: float, wi: float, resolution: float = 1.0) -> float:
    """The velocity away from the wall per m, at first order in m."""
    # The quadrature of the stress's thin sheets sets the error, so the effort
    # goes there. With still fewer forces, paths would leak into the sphere.
    sphere = above_wall(z)
    return _drift(Stokes([sphere], 0.75 * max(resolution, 1), wall=True),
                  partial(along_paths, wi=wi, resolution=0.65 * resolution),
                  up_to_planes([sphere], layers=round(32 * resolution),
                               latitudes=round(12 * resolution),
                               angles=2 * round(16 * resolution)))


def wall_lift(z: float, speed: float, spin: float,
              resolution: float = 1.0) -> float:
    """The force away from the wall per m lambda, in a fluid at rest. The sphere
    moves along x, and spins about y."""
    sphere, order = above_wall(z), round(20 * resolution)
    stokes = Stokes([sphere], resolution, wall=True)
    fluid = up_to_planes([sphere], order, order, angles=4)
    moving = stokes.moving(np.append(speed * X, spin * Y)[None], sheared=False)
    tau = series_term(replace(moving.flow, frame=speed * X), fluid.points, 1)
    lifted = stokes.solve(sheared=False, velocities=Z)
    return response(tau, lifted.flow.gradient(fluid.points), fluid)


def _drift(stokes: Stokes, stress: Stress, whole: Quadrature) -> float:
    fluid = whole.folded(Y)

    # The flow is steady for one who moves with the sphere.
    free = stokes.solve(sheared=True)
    tau = disturbance(stress, replace(free.flow, frame=free.motions[0, :3]),
                      fluid)

    # F = 0, so a unit force F' away from the wall leaves U_z.
    pulled = stokes.solve(sheared=False, loads=np.append(Z, np.zeros(3)))
    return response(tau, pulled.flow.gradient(fluid.points), fluid)

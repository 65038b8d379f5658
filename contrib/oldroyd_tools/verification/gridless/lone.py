"""A free sphere in unbounded shear, and a dilute suspension of them."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

from ...results import Array
from .flows import SHEAR, LoneSphere
from .geometry import X, Y, Z
from .quadrature import Quadrature, around_unit_sphere
from .reciprocal import disturbance, far_stress, response
from .stress import along_paths, plus_transpose, series_term

VOLUME = 4 / 3 * np.pi
FREE = LoneSphere(SHEAR)

# Contracted with a stress, these give xz, xx - zz and zz - yy.
MEASURES = np.array([plus_transpose(SHEAR) / 2, np.diag(X - Z), np.diag(Z - Y)])


class Dilute(NamedTuple):
    """What elasticity adds to the stresslet over the sphere's volume, and to
    the spheres' share of the mean stress over their volume fraction."""

    stresslet_shear: float
    stresslet_n1: float
    stresslet_n2: float
    total_shear: float
    total_n1: float
    total_n2: float


def spin_change(wi: float, resolution: float = 1.0) -> float:
    """The change of omega per m, at first order in m."""
    fluid = _fluid(wi, resolution)
    tau = disturbance(partial(along_paths, wi=wi, resolution=resolution),
                      FREE, fluid)

    # A unit torque drives u' = e_y x x / (8 pi r^3). As tau is symmetric, only
    # the derivative of 1/r^3 counts.
    x = fluid.points
    r = np.linalg.norm(x, axis=1)[:, None, None]
    gradient = -3 * np.cross(Y, x)[:, :, None] * x[:, None] / (8 * np.pi * r**5)
    return response(tau, gradient, fluid)


def dilute_stresses(wi: float, resolution: float = 1.0) -> Dilute:
    """The stresses per m, at first order in m."""
    fluid = _fluid(wi, resolution)
    stress = partial(along_paths, wi=wi, resolution=resolution)
    tau, far = disturbance(stress, FREE, fluid), far_stress(stress)
    stresslet = _stresslet(tau, far, fluid)

    # The polymer's stress is tau + A. Its mean disturbance P obeys the mean of
    # the constitutive equation: P - Wi (Gamma P + P Gamma^T) = Wi Q.
    q = _product(tau, far, fluid) + _product_of_term(0, fluid)
    polymer = solve_continuous_lyapunov(np.eye(3) / 2 - wi * SHEAR, wi * q)
    return Dilute(*stresslet, *(stresslet + _measure(polymer)))


def dilute_coefficients(resolution: float = 1.0) -> Dilute:
    """The shear stresses per m Wi^2 and the normal stress differences per m Wi,
    for small m and Wi."""
    fluid = _fluid(0, resolution)
    stresslets, totals, polymer = [], [], np.zeros((3, 3))
    for order in 1, 2:
        stress = partial(series_term, order=order)
        stresslets.append(_stresslet(disturbance(stress, FREE, fluid),
                                     far_stress(stress), fluid))
        # P[k] = Gamma P[k - 1] + P[k - 1] Gamma^T + Q[k - 1]
        polymer = (plus_transpose(SHEAR @ polymer)
                   + _product_of_term(order - 1, fluid))
        totals.append(stresslets[-1] + _measure(polymer))
    return Dilute._make([stresslets[1][0], *stresslets[0][1:],
                         totals[1][0], *totals[0][1:]])


def _fluid(wi: float, resolution: float) -> Quadrature:
    """A quarter of it: the flow is symmetric in y, and under half a turn.

    The stress has a sheet near the sphere, which thins as Wi grows.
    """
    return around_unit_sphere(
        layers=round(resolution * (30 + 50 * max(wi, 0))),
        latitudes=2 * round(8 * resolution),
        angles=2 * round(28 * resolution)).folded(Y).folded(Z)


def _stresslet(tau: Array, far: Array, fluid: Quadrature) -> Array:
    """S : E' = V tau_far : E' - integral of tau : grad(u'), where u' equals
    E' x on the sphere and decays."""
    return _measure(far) + np.array([
        response(tau, e - LoneSphere(e).gradient(fluid.points), fluid)
        for e in MEASURES]) / VOLUME


def _product_of_term(order: int, fluid: Quadrature) -> Array:
    stress = partial(series_term, order=order)
    return _product(disturbance(stress, FREE, fluid), far_stress(stress), fluid)


def _product(change: Array, far: Array, fluid: Quadrature) -> Array:
    """Q = integral of (dL dp + dp dL^T) / V over fluid and sphere, where d is a
    disturbance and p a stress.

    The integral of dp itself depends on the shape of the far boundary. This one
    does not, and the terms linear in dL drop out since the mean of L is Gamma.
    """
    outside = fluid.integrate((FREE.gradient(fluid.points) - SHEAR) @ change)
    outside[1, ::2] = outside[::2, 1] = 0  # Odd in y, which was folded.
    # The sphere only turns and holds no polymer: dL = -E and dp = -p_far.
    inside = plus_transpose(SHEAR) / 2 @ far
    return plus_transpose(outside / VOLUME + inside)


def _measure(stress: Array) -> Array:
    return np.einsum("kij,ij->k", MEASURES, stress)

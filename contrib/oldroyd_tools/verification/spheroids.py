"""Exact results for ellipsoids in an unbounded fluid of unit viscosity."""

from collections.abc import Sequence

import numpy as np
from scipy.integrate import quad

from ..results import Array


def drags(semi_axes: Sequence[float]) -> Array:
    """Oberbeck's force at unit speed along each axis."""
    squares = np.square(semi_axes)
    return np.array([16 * np.pi / quad(
        lambda t: (1 + square / (square + t)) / np.sqrt(np.prod(squares + t)),
        0, np.inf)[0] for square in squares])


def jeffery_spin(semi_axes: Sequence[float], axes: Array) -> Array:
    """Of a free body with these `axes` as columns, at unit shear rate."""
    strain = axes.T @ np.array([[0, 0, 0.5], [0, 0, 0], [0.5, 0, 0]]) @ axes
    squares = np.square(semi_axes)
    j, k = [1, 2, 0], [2, 0, 1]
    return [0, 0.5, 0] + axes @ ((squares[j] - squares[k])
                                 / (squares[j] + squares[k]) * strain[j, k])


def orbit_constant(p: Array, ratio: float) -> Array:
    """Of the axis of symmetry p[..., 3]. It is 0 along the vorticity."""
    return np.hypot(p[..., 0], ratio * p[..., 2]) / (ratio * abs(p[..., 1]))


def pointing(direction: Sequence[float]) -> Array:
    """The quaternion of the least turn that takes x to this direction."""
    x, y, z = np.divide(direction, np.linalg.norm(direction))
    return np.array([1 + x, 0, -z, y]) / np.sqrt(2 + 2 * x)

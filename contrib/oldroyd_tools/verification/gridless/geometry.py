"""Spheres, each with the plane that parts it from its neighbor.

A sphere of radius a at a distance d from a plane is the surface xi = xi0 of
bispherical coordinates, with cosh(xi0) = d/a, and the plane is xi = 0. That
plane is the wall, or for a pair the one that gives both spheres the same foci.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...results import Array

X, Y, Z = np.eye(3)


@dataclass(frozen=True)
class Sphere:
    center: Array
    radius: float
    axis: Array  # The unit vector from the center toward the plane.
    distance: float  # From the center to the plane.

    @property
    def xi(self) -> float:
        return float(np.arccosh(self.distance / self.radius))

    def rings(self, along: Array, across: Array, angles: Array) -> Array:
        """Points on circles about the axis, circle after circle."""
        first = np.cross(self.axis, X if abs(self.axis[1]) > 0.9 else Y)
        first /= np.linalg.norm(first)
        outward = (np.outer(np.cos(angles), first)
                   + np.outer(np.sin(angles), np.cross(self.axis, first)))
        return (self.center + along[:, None, None] * self.axis
                + across[:, None, None] * outward).reshape(-1, 3)


def lone() -> Sphere:
    return Sphere(np.zeros(3), 1.0, Z, np.inf)


def above_wall(z: float) -> Sphere:
    """A sphere of radius 1 over the wall z = 0."""
    if not 1 < z < np.inf:
        raise ValueError(f"The height must be finite and above 1, not {z}.")
    return Sphere(z * Z, 1.0, -Z, z)


def pair(separation: ArrayLike,
         radii: tuple[float, float] = (1.0, 1.0)) -> list[Sphere]:
    """Two spheres, at minus and plus half of the separation."""
    vector = np.asarray(separation, float)
    r, (a, b) = float(np.linalg.norm(vector)), radii
    if not (min(radii) > 0 and a + b < r < np.inf):
        raise ValueError(f"Spheres of radii {a} and {b} need positive radii "
                         f"and a finite gap, but their centers are {r} apart.")
    # The foci are shared if d^2 - a^2 = (r - d)^2 - b^2.
    d = (r**2 + a**2 - b**2) / (2 * r)
    return [Sphere(-vector / 2, a, vector / r, d),
            Sphere(vector / 2, b, -vector / r, r - d)]


def midpoints(count: float, length: float) -> Array:
    """The middles of about so many equal parts of [0, length]."""
    parts = round(count)
    return (np.arange(parts) + 0.5) * length / parts

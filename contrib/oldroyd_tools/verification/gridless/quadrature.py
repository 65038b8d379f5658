"""Points and weights that fill the fluid out to infinity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import roots_legendre

from ...results import Array
from .geometry import Sphere, midpoints


@dataclass(frozen=True)
class Quadrature:
    points: Array
    weights: Array

    def integrate(self, values: Array) -> Array:
        return np.tensordot(self.weights, values, 1)

    def folded(self, normal: Array) -> "Quadrature":
        """Half of the points, for an integrand that is the same at a point and
        at its partner beyond this plane through the origin."""
        side = np.sign((self.points @ normal).round(9))
        return Quadrature(self.points[side >= 0],
                          (self.weights * (1 + side))[side >= 0])


def around_unit_sphere(layers: int, latitudes: int, angles: int) -> Quadrature:
    """Gauss's rule in 1/r and in y/r, and equal steps about the y axis."""
    (t, dt), (s, ds) = _gauss(layers), _gauss(latitudes)
    r, cosine, phi = np.meshgrid(1 / t, 2 * s - 1, midpoints(angles, 2 * np.pi),
                                 indexing="ij")
    across = r * np.sqrt(1 - cosine**2)
    points = np.stack([across * np.cos(phi), r * cosine, across * np.sin(phi)])
    # dV = r^4 d(1/r) d(cosine) d(phi)
    weights = r**4 * np.outer(dt, 2 * ds)[:, :, None] * 2 * np.pi / angles
    return Quadrature(points.reshape(3, -1).T, weights.ravel())


def up_to_planes(spheres: Sequence[Sphere], layers: int, latitudes: int,
                 angles: int) -> Quadrature:
    """The fluid between each sphere and its plane, in bispherical coordinates.

    The three counts are of points along xi, along eta and about the axis.
    With c = a sinh(xi0) and D = cosh(xi) - cos(eta), a point is c sinh(xi) / D
    from the plane and c sin(eta) / D from the axis.
    """
    points, weights = [], []
    for sphere in spheres:
        xi, eta, area = _rectangle(sphere.xi, layers, latitudes)
        # c / D, in a form that keeps its digits far away.
        scale = sphere.radius * np.sinh(sphere.xi) / (
            2 * np.sinh(xi / 2)**2 + 2 * np.sin(eta / 2)**2)
        points.append(sphere.rings(sphere.distance - scale * np.sinh(xi),
                                   scale * np.sin(eta),
                                   midpoints(angles, 2 * np.pi)))
        # dV = (c / D)^3 sin(eta) d(xi) d(eta) d(phi)
        weights.append(np.repeat(
            scale**3 * np.sin(eta) * area * 2 * np.pi / angles, angles))
    return Quadrature(np.concatenate(points), np.concatenate(weights))


def _rectangle(xi0: float, layers: int,
               latitudes: int) -> tuple[Array, Array, Array]:
    """xi, eta and the weights on [0, xi0] x [0, pi].

    Infinity is the corner (0, 0), where an integrand depends on the direction.
    Two triangles that fan out from there make it smooth (Duffy's rule). The
    rest, which leads into the gap, is divided in log(eta).
    """
    (s, ds), (t, dt) = _gauss(layers), _gauss(latitudes)
    s, t = (grid.ravel() for grid in np.meshgrid(s, t))
    area = np.outer(dt, ds).ravel()
    eta0 = min(2 * xi0, np.pi / 2)
    span = np.log(np.pi / eta0)
    eta = eta0 * np.exp(span * t)
    fan = xi0 * eta0 * area
    return (xi0 * np.concatenate([s, s * t, s]),
            np.concatenate([eta0 * s * t, eta0 * t, eta]),
            np.concatenate([fan * s, fan * t, xi0 * span * eta * area]))


def _gauss(order: int) -> tuple[Array, Array]:
    """Gauss's rule on [0, 1]."""
    nodes, weights = roots_legendre(order)
    return (nodes + 1) / 2, weights / 2

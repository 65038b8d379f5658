"""The Stokes flow of point forces 8 pi f at y, unbounded or over a wall.

n counts the points x, m the forces, and i, j are components. A velocity is
u[i, n, m], for each force. A gradient is L[n, i, j] = du_i/dx_j, for their sum.
"""

import numpy as np

from ...results import Array
from .geometry import Z

MIRROR = np.array([1.0, 1.0, -1.0])
IDENTITY = np.eye(3)


def stokeslet(x: Array, y: Array, f: Array) -> Array:
    """u = f / r + (r.f) r / r^3, with r = x - y."""
    r, inverse = _separations(x, y)
    return inverse * (_by_component(f) + _dot(r, f) * inverse**2 * r)


def stokeslet_gradient(x: Array, y: Array, f: Array) -> Array:
    """L = ((r.f) I + r f - f r) / r^3 - 3 (r.f) r r / r^5."""
    r, inverse = _separations(x, y)
    square = inverse**2
    scaled = r * (square * inverse)
    rf = (scaled @ f).swapaxes(0, 1)
    return (np.einsum("nkk,ij->nij", rf, IDENTITY) + rf - rf.swapaxes(1, 2)
            - 3 * _sum_outer(scaled, r * (_dot(r, f) * square)))


def blake(x: Array, y: Array, f: Array) -> Array:
    """The flow with no slip on z = 0. With a star for the mirror image,

    u = stokeslet(y, f) - stokeslet(y*, f*) + z grad(phi) - phi e_z,
    phi = q / R - (R.p) / R^3,  R = x - y*,  q = 2 f_z,  p = 2 y_z f*.
    """
    r, inverse = _separations(x, y * MIRROR)
    q, p = 2 * f[:, 2], 2 * y[:, 2, None] * f * MIRROR
    square = inverse**2
    rp = _dot(r, p) * square
    u = stokeslet(x, y, f) - stokeslet(x, y * MIRROR, f * MIRROR)
    u += x[:, 2, None] * square * inverse * ((3 * rp - q) * r
                                             - _by_component(p))
    u[2] -= (q - rp) * inverse
    return u


def blake_gradient(x: Array, y: Array, f: Array) -> Array:
    """phi adds z grad(grad(phi)) + grad(phi) e_z - e_z grad(phi) to L."""
    r, inverse = _separations(x, y * MIRROR)
    q, p = 2 * f[:, 2], 2 * y[:, 2, None] * f * MIRROR
    square = inverse**2
    cube, rp = square * inverse, _dot(r, p) * square

    # grad(phi) = radial R - p / R^3
    radial = (3 * rp - q) * cube
    turning = (np.einsum("inm,nm->ni", r, radial) - cube @ p)[:, :, None] * Z

    # grad(grad(phi)) = radial I + 3 (R p + p R + (q - 5 R.p / R^2) R R) / R^5
    scaled = r * (3 * cube * square)
    mixed = (scaled @ p).swapaxes(0, 1)
    hessian = (radial.sum(1)[:, None, None] * IDENTITY + mixed
               + mixed.swapaxes(1, 2) + _sum_outer(scaled, r * (q - 5 * rp)))

    return (stokeslet_gradient(x, y, f)
            - stokeslet_gradient(x, y * MIRROR, f * MIRROR)
            + x[:, 2, None, None] * hessian + turning - turning.swapaxes(1, 2))


def _separations(x: Array, y: Array) -> tuple[Array, Array]:
    """r[i, n, m] = x - y, and 1 / |r|."""
    r = x.T.copy()[:, :, None] - _by_component(y)
    return r, 1 / np.sqrt(np.einsum("inm,inm->nm", r, r))


def _by_component(f: Array) -> Array:
    return f.T.copy()[:, None]


def _dot(r: Array, f: Array) -> Array:
    return np.einsum("inm,im->nm", r, f.T.copy())


def _sum_outer(a: Array, b: Array) -> Array:
    return a.transpose(1, 0, 2) @ b.transpose(1, 2, 0)

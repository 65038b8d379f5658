"""Nodes in the half Y > 0 of the film, and calculus on them.

A field's last three axes are X, Y and c. Along the film the nodes are evenly
spaced in asinh(X / core), and derivatives are finite differences. Across it
they are Gauss points, and a field is the polynomial through them.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...results import Array

# Nodes at a resolution of 1: from the center to an edge, and across the film.
NODES_X = 36
NODES_Y = 24
NODES_ACROSS = 16
# The spacing is about even up to here, and then grows with the distance.
# The polymer stretches most in a strand along Y = 0, out to X = 5 or so.
CORE_X = 1.5
CORE_Y = 0.5
# The share of the force that comes from beyond this falls as 1 / EDGE^2.
EDGE = 50.0

# Central differences of sixth order.
FIRST = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60
SECOND = np.array([2, -27, 270, -490, 270, -27, 2]) / 180
# The dissipation of the upwind difference of third order, per unit of speed.
# That of fifth order is too weak: C loses its definiteness at De = 4.
UPWIND = np.array([1, -4, 6, -4, 1]) / 12
# Its counterpart across the film damps a Legendre mode by this power of its
# degree.
DAMPING_ORDER = 6

EVEN, ODD = 1, -1


class Axis:
    """Cell-centered nodes from -EDGE, or from 0, to EDGE."""

    def __init__(self, nodes_to_edge: int, core: float, is_half: bool) -> None:
        self.step = math.asinh(EDGE / core) / nodes_to_edge
        cells = np.arange(0 if is_half else -nodes_to_edge, nodes_to_edge)
        self.mapped = (cells + 0.5) * self.step
        self.nodes = core * np.sinh(self.mapped)
        self.widths = core * np.cosh(self.mapped) * self.step

    def difference(self, stencil: Array, start: int = EVEN,
                   end: int = EVEN) -> Array:
        """The stencil over the cells' widths, as a matrix, for a field that
        has these parities about the two ends."""
        reach = len(stencil) // 2
        inside = np.eye(len(self.nodes))
        mirrored = np.vstack([start * inside[:reach][::-1], inside,
                              end * inside[::-1][:reach]])
        return sum(weight * mirrored[k:k + len(inside)]
                   for k, weight in enumerate(stencil)) / self.widths[:, None]

    def odd_derivatives(self) -> tuple[Array, Array]:
        """The first and second derivative of a field that is 0 at both ends."""
        first, second = (self.difference(stencil, ODD, ODD)
                         for stencil in (FIRST, SECOND))
        stretching = self.step * np.tanh(self.mapped)[:, None]
        return first, (second - stretching * first) / self.widths[:, None]


class Across:
    """Gauss points in -1/2 < c < 1/2. Each matrix acts from the right."""

    def __init__(self, count: int) -> None:
        legendre: Any = np.polynomial.legendre  # NumPy has not annotated it.
        points, weights = legendre.leggauss(count)
        self.nodes, self.weights = points / 2, weights / 2
        modes = np.linalg.inv(legendre.legvander(points, count - 1))

        self.derivative = legendre.legval(points,
                                          legendre.legder(modes, scl=2))
        # From the lower surface.
        self.integral = legendre.legval(
            points, legendre.legint(modes, lbnd=-1, scl=1 / 2))
        # From f to the u with -u'' = f that is 0 on both surfaces.
        twice = legendre.legint(modes, m=2, lbnd=-1, scl=1 / 2)
        self.green = (np.outer(legendre.legval(1, twice), self.nodes + 1 / 2)
                      - legendre.legval(points, twice))
        rates = count * np.linspace(0, 1, count)**DAMPING_ORDER
        self.damping = legendre.legval(points, rates[:, None] * modes)


class Mesh:
    """`parity` gives that of each of a field's components under Y -> -Y.
    Past the outer edges a field is even."""

    def __init__(self, resolution: float) -> None:
        self.x = Axis(round(NODES_X * resolution), CORE_X, is_half=False)
        self.y = Axis(round(NODES_Y * resolution), CORE_Y, is_half=True)
        self.across = Across(round(NODES_ACROSS * resolution))

        x, y, self.c = np.meshgrid(self.x.nodes, self.y.nodes,
                                   self.across.nodes, indexing="ij")
        self.position = np.array([x, y])
        self.thickness = 1 + x**2 + y**2
        self.log_slope = 2 * self.position / self.thickness  # grad ln H
        # Of dX dY dc, for both halves of the film.
        self.weights = 2 * np.einsum("i,j,k", self.x.widths, self.y.widths,
                                     self.across.weights)
        self._first, self._upwind = (
            (self.x.difference(stencil), self.y.difference(stencil, EVEN),
             self.y.difference(stencil, ODD)) for stencil in (FIRST, UPWIND))

    def gradient(self, field: Array, parity: ArrayLike) -> list[Array]:
        """The derivatives by X, Y and c."""
        return [*self.gradient_along(field, parity),
                _across(self.across.derivative, field)]

    def gradient_along(self, field: Array,
                       parity: ArrayLike) -> tuple[Array, Array]:
        """The derivatives by X and Y."""
        return _along(self._first, field, parity)

    def damping(self, field: Array, parity: ArrayLike) -> list[Array]:
        """What upwinding adds to each derivative, for a positive speed."""
        return [*_along(self._upwind, field, parity),
                _across(self.across.damping, field)]

    def mean(self, field: Array) -> Array:
        """Across the film. The axis of c is kept, with a length of 1."""
        return _across(self.across.weights[:, None], field)


def _along(matrices: tuple[Array, Array, Array], field: Array,
           parity: ArrayLike) -> tuple[Array, Array]:
    in_x, even, odd = matrices
    in_y = np.where(np.reshape(parity, (-1, 1, 1, 1)) == EVEN, even, odd)
    rows = field.reshape(len(field), len(in_x), -1)
    return (in_x @ rows).reshape(field.shape), in_y @ field


def _across(matrix: Array, field: Array) -> Array:
    rows = field.reshape(-1, len(matrix))
    return (rows @ matrix).reshape(*field.shape[:-1], -1)

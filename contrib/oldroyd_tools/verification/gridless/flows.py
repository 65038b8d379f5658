"""Newtonian flows, which give their velocity and its gradient at any points."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ...results import Array
from . import kernels
from .geometry import X, Z

SHEAR = np.outer(X, Z)
AT_REST = np.zeros((3, 3))
PAIRS_IN_CACHE = 10000  # Of a point and a force, evaluated at once.


class Flow(Protocol):
    def velocity(self, x: Array) -> Array:
        """u[n, i] at the points x[n]."""

    def gradient(self, x: Array) -> Array:
        """L[n, i, j] = du_i/dx_j."""


class SimpleShear:
    """The flow without spheres."""

    def velocity(self, x: Array) -> Array:
        return x @ SHEAR.T

    def gradient(self, x: Array) -> Array:
        return np.broadcast_to(SHEAR, (len(x), 3, 3))


@dataclass(frozen=True)
class LoneSphere:
    """A free unit sphere in the flow Gamma x, whose strain rate is E:

    u = Gamma x - E x / r^5 - (5/2) (x.E.x) (1/r^5 - 1/r^7) x.
    """

    ambient: Array

    def velocity(self, x: Array) -> Array:
        ex, xex, r2, r5 = self._terms(x)
        return x @ self.ambient.T - r5 * (ex + 2.5 * xex * (1 - r2) * x)

    def gradient(self, x: Array) -> Array:
        ex, xex, r2, r5 = self._terms(x)
        beside_x = 2.5 * xex * r2 * (5 - 7 * r2) * x - 5 * (1 - r2) * ex
        return self.ambient + r5[:, None] * (
            x[:, :, None] * beside_x[:, None]
            + (5 * r2 * ex)[:, :, None] * x[:, None]
            - (2.5 * xex * (1 - r2))[:, None] * np.eye(3)
            - (self.ambient + self.ambient.T) / 2)

    def _terms(self, x: Array) -> tuple[Array, Array, Array, Array]:
        """E x, x.E.x, 1/r^2 and 1/r^5."""
        ex = x @ (self.ambient + self.ambient.T) / 2
        r2 = 1 / np.einsum("ni,ni->n", x, x)[:, None]
        return (ex, np.einsum("ni,ni->n", x, ex)[:, None], r2,
                r2 * r2 * np.sqrt(r2))


@dataclass(frozen=True)
class PointForces:
    """u = Gamma x + sum of G(x, y) f / (8 pi), seen from a moving frame."""

    ambient: Array
    positions: Array
    forces: Array
    wall: bool
    frame: Array = field(default_factory=lambda: np.zeros(3))

    def velocity(self, x: Array) -> Array:
        kernel = kernels.blake if self.wall else kernels.stokeslet
        f = self.forces / (8 * np.pi)
        return x @ self.ambient.T - self.frame + np.concatenate([
            kernel(part, self.positions, f).sum(axis=2).T
            for part in self._parts(x)])

    def gradient(self, x: Array) -> Array:
        kernel = (kernels.blake_gradient if self.wall
                  else kernels.stokeslet_gradient)
        f = self.forces / (8 * np.pi)
        return self.ambient + np.concatenate([
            kernel(part, self.positions, f) for part in self._parts(x)])

    def _parts(self, x: Array) -> Iterator[Array]:
        size = max(16, PAIRS_IN_CACHE // len(self.positions))
        return (x[start:start + size] for start in range(0, len(x), size))

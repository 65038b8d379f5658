"""Stokes flow around rigid bodies, by the method of fundamental solutions.

Point forces inside the bodies satisfy the equations exactly. Their strengths
are fitted to no slip on the surfaces, by least squares.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from ...results import Array
from . import kernels
from .flows import AT_REST, SHEAR, PointForces
from .geometry import Sphere
from .sources import sources, surface

# Many sets of forces give almost the same flow. This penalty picks a small one,
# whose sum loses few digits.
PENALTY = 1e-11


@dataclass(frozen=True)
class Solution:
    flow: PointForces
    motions: Array  # For each body, its velocity and then its spin.
    loads: Array  # For each body, the force and torque that it puts on fluid.


class Stokes:
    """Fits each rigid motion and the shear once, and then superposes them."""

    def __init__(self, bodies: Sequence[Sphere], resolution: float = 1.0,
                 wall: bool = False) -> None:
        inside = [sources(body, resolution) for body in bodies]
        outside = [surface(body, resolution) for body in bodies]
        x, y = np.concatenate(outside), np.concatenate(inside)
        self.wall, self.positions = wall, y

        # G f / (8 pi) = U + omega x (x - center) - Gamma x on the surfaces.
        kernel = kernels.blake if wall else kernels.stokeslet
        g = np.array([kernel(x, y, np.tile(e, (len(y), 1))) for e in np.eye(3)])
        matrix = g.transpose(2, 1, 3, 0).reshape(x.size, -1) / (8 * np.pi)
        targets = np.column_stack([_rigid_motions(bodies, outside),
                                   -(x @ SHEAR.T).ravel()])
        self.forces = _least_squares(matrix, targets)

        # F = sum of f, and T = sum of (y - center) x f, within each body.
        self.resistance = _rigid_motions(bodies, inside).T @ self.forces

    def solve(self, sheared: bool, velocities: ArrayLike | None = None,
              loads: ArrayLike = 0.0) -> Solution:
        """The flow with given loads (a row of six for each body). If the
        centers have given velocities, only the torques apply."""
        shape = len(self.resistance) // 6, 6
        motions, free = np.zeros(shape), np.ones(shape, bool)
        if velocities is not None:
            motions[:, :3], free[:, :3] = velocities, False

        # loads = resistance (motions, shear rate), in the rows that are free.
        amounts = np.append(motions, float(sheared))
        rows = np.flatnonzero(free)
        lacking = (np.broadcast_to(np.asarray(loads), shape).ravel()
                   - self.resistance @ amounts)
        amounts[rows] = np.linalg.solve(self.resistance[np.ix_(rows, rows)],
                                        lacking[rows])
        return self.moving(amounts[:-1].reshape(shape), sheared)

    def moving(self, motions: Array, sheared: bool) -> Solution:
        """The flow with given motions, a row of six for each body."""
        amounts = np.append(motions, float(sheared))
        flow = PointForces(SHEAR if sheared else AT_REST, self.positions,
                           (self.forces @ amounts).reshape(-1, 3), self.wall)
        return Solution(flow, motions,
                        (self.resistance @ amounts).reshape(motions.shape))


def _rigid_motions(bodies: Sequence[Sphere], points: list[Array]) -> Array:
    """The matrix from each body's U and omega to its points' velocities."""
    return linalg.block_diag(*(
        np.column_stack(
            [np.tile(e, len(x)) for e in np.eye(3)]
            + [np.cross(e, x - body.center).ravel() for e in np.eye(3)])
        for body, x in zip(bodies, points)))


def _least_squares(matrix: Array, targets: Array) -> Array:
    """Minimize |matrix f - target|^2 + |PENALTY f|^2 for each target."""
    n = matrix.shape[1]
    (r,) = linalg.qr(np.block([
        [matrix, targets],
        [PENALTY * np.eye(n), np.zeros((n, targets.shape[1]))]]), mode="r")
    return linalg.solve_triangular(r[:n, :n], r[:n, n:])

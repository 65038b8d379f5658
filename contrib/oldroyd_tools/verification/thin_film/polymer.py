"""Oldroyd-B's conformation in the film, and the force that it exerts.

C has contravariant components in (X, Y, c), for which the upper-convected
derivative keeps its Cartesian form. In a thin film the unit tensor is
e_c e_c / H^2, to leading order. The unknown is B = H^2 C, which stays of order
one far from the center. Its six distinct components are stored.
"""

import numpy as np

from ...results import Array
from . import flow
from .mesh import Mesh

# Each stored component's row and column, and each entry's stored component.
ROW, COLUMN = np.triu_indices(3)
STORED = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])
PARITY = flow.PARITY[ROW] * flow.PARITY[COLUMN]

# Upwinding damps nothing at a stagnation point, which is where the polymer
# stretches most. So it takes each speed as faster by this share of the fastest
# surface's. Like upwinding itself, that vanishes as the mesh is refined.
ADDED_SPEED = 0.2


class Polymer:
    """The equation for B, with the flow that B itself helps to drive."""

    def __init__(self, mesh: Mesh, deborah: float, slide: float, mean: float,
                 share: float) -> None:
        self.mesh, self.deborah = mesh, deborah
        self.viscosity_ratio = share / (1 - share)
        self.added_speed = ADDED_SPEED * (abs(mean) + abs(slide) / 2)
        self.newtonian = flow.newtonian(mesh, slide, mean)
        self.response = flow.Response(mesh)
        self.at_rest = np.zeros((len(ROW), *mesh.c.shape))
        self.at_rest[STORED[2, 2]] = 1

    def rate(self, state: Array) -> Array:
        """With the velocity's gradient L,

        B_t = L B + B L^T + (2 u . grad ln H) B - u . grad B - (B - B_rest) / De
        """
        mesh = self.mesh
        slopes = mesh.gradient(state, PARITY)
        velocity = self.newtonian + self.response.velocity(
            self.viscosity_ratio * self._load(state, slopes))

        stretching = np.einsum("ki...,kj...->ij...",
                               mesh.gradient(velocity, flow.PARITY),
                               state[STORED])
        rate = stretching[ROW, COLUMN] + stretching[COLUMN, ROW]
        rate += 2 * (velocity[:2] * mesh.log_slope).sum(axis=0) * state
        for speed, slope, damping in zip(velocity, slopes,
                                         mesh.damping(state, PARITY)):
            rate -= speed * slope + (abs(speed) + self.added_speed) * damping
        rate -= (state - self.at_rest) / self.deborah
        return rate

    def parting_force(self, state: Array) -> float:
        """The integral of the pressure, by the reciprocal theorem.

        Surfaces that part at unit speed draw in the Newtonian flow
        v_i = -3 (1/4 - c^2) X_i / H. Then F is the integral of f . v, or

            F = -(1 / De) integral of H C^ik dv_i/dx^k  dX dY dc.

        The solvent adds nothing, as the Newtonian pressure is odd in X.
        """
        mesh, tensor = self.mesh, state[STORED[:2]]
        radial = np.einsum("i...,ik...->k...", mesh.position, tensor)
        along = (tensor[0, 0] + tensor[1, 1]
                 - (radial[:2] * mesh.log_slope).sum(axis=0))
        density = flow.poiseuille(mesh) / 2 * along - 6 * mesh.c * radial[2]
        return float((mesh.weights * density / mesh.thickness**2).sum()
                     / self.deborah)

    def _load(self, state: Array, slopes: list[Array]) -> Array:
        """H^2 f, where f^i = d(H C^ik)/dx^k / (H De) along the film."""
        divergence = sum(slope[STORED[k, :2]] for k, slope in enumerate(slopes))
        thinning = np.einsum("k...,ki...->i...", self.mesh.log_slope,
                             state[STORED[:2, :2]])
        return (divergence - thinning) / self.deborah

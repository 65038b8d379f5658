"""The velocity in the film, as the rates of change of X, Y and c.

The pressure p is uniform across the film. With the solvent's share s = 1 - m
and the polymer's force f, momentum along the film and continuity read

    s u_cc / H^2 = grad p - m f,        (H w)_c = -div(H u).

Their solution is the Newtonian flow plus a response to f, which vanishes on
both surfaces.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...results import Array
from .mesh import EVEN, ODD, Mesh

PARITY = np.array([EVEN, ODD, EVEN])  # Of a vector's components.


def poiseuille(mesh: Mesh) -> Array:
    """The parabola across the film that has a mean of 1."""
    return 6 * (1 / 4 - mesh.c**2)


def newtonian(mesh: Mesh, slide: float, mean: float) -> Array:
    """Between surfaces that move along X at mean -+ slide / 2. Reynolds'
    equation gives the pressure -12 mean X / (5 H^2)."""
    (x, y), c, h = mesh.position, mesh.c, mesh.thickness
    parabola = poiseuille(mesh)
    return np.array([
        mean + slide * c + mean / 5 * parabola * (1 - 4 * x * x / h),
        -mean / 5 * parabola * 4 * x * y / h,
        (slide + 4 * mean * c) * parabola * x / (6 * h)])


class Response:
    """The flow that a force drives between surfaces at rest.

    Without a pressure it would be the u0 with -u0_cc = H^2 m f / s. The
    pressure adds a parabola, so that the flux q = H <u> has no divergence. Here
    <> is the mean across the film. With a stream function, q = (psi_Y, -psi_X),
    the curl of  q / H^3 = <u0> / H^2 - grad p / (12 s)  is free of p:

        laplace psi - 3 grad ln H . grad psi = -H^3 curl(<u0> / H^2).

    No flux crosses Y = 0 or the outer edges, so psi is 0 there.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.parabola = mesh, poiseuille(mesh)
        self.thickness = mesh.thickness[..., :1]
        self.log_slope = mesh.log_slope[..., :1]
        in_x = [sparse.kron(matrix, sparse.eye(len(mesh.y.nodes)), "csr")
                for matrix in mesh.x.odd_derivatives()]
        in_y = [sparse.kron(sparse.eye(len(mesh.x.nodes)), matrix, "csr")
                for matrix in mesh.y.odd_derivatives()]
        self.curl = sparse.vstack([in_y[0], -in_x[0]])
        operator = sum(second - 3 * sparse.diags(slope.ravel()) @ first
                       for (first, second), slope
                       in zip((in_x, in_y), self.log_slope))
        self.factors = splu(sparse.csc_matrix(operator))

    def velocity(self, load: Array) -> Array:
        """`load` holds the two components of H^2 m f / s."""
        mesh = self.mesh
        free = load @ mesh.across.green
        mean = mesh.mean(free)
        # The parabola carries the flux. The rest has none, and alone makes the
        # fluid cross the lines of constant c.
        rest = free - self.parabola * mean
        by_x, by_y = mesh.gradient_along(rest, PARITY[:2])
        spreading = by_x[0] + by_y[1] + (mesh.log_slope * rest).sum(axis=0)
        u, v = rest + self.parabola * self._flux(mean) / self.thickness
        return np.array([u, v, -spreading @ mesh.across.integral])

    def _flux(self, mean: Array) -> Array:
        by_x, by_y = self.mesh.gradient_along(mean, PARITY[:2])
        slope = self.log_slope
        curl = by_x[1] - by_y[0] - 2 * (slope[0] * mean[1] - slope[1] * mean[0])
        psi = self.factors.solve(-(self.thickness * curl).ravel())
        return (self.curl @ psi).reshape(mean.shape)

"""Exact flows of a fluid with inertia. The viscosity and the gap are 1."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..results import Array

N_WAVES = 400


@dataclass(frozen=True)
class Fluid:
    """Oldroyd-B, or Newtonian if the solvent has all of the viscosity."""

    density: float
    solvent: float = 1
    relaxation_time: float = 1

    def waves(self, ks: Array, time: float, starts: Array | float,
              forces: Array | float) -> Array:
        """The amplitudes a of standing waves, with the polymer at rest first.

        rho a' = force - eta_s k^2 a - k tau, lambda tau' + tau = eta_p k a
        """
        rho, lam = self.density, self.relaxation_time
        rates, vectors = np.linalg.eig([
            [[-self.solvent * k**2 / rho, -k / rho],
             [(1 - self.solvent) * k / lam, -1 / lam]] for k in ks])
        steady = forces / ks**2
        excess = np.stack([starts - steady, (self.solvent - 1) * ks * steady])
        shares = np.linalg.solve(vectors, excess.T[..., np.newaxis])[..., 0]
        fading = vectors[:, 0] * shares * np.exp(rates * time)
        return steady + fading.sum(axis=1).real

    def couette(self, z: Array, time: float) -> Array:
        """From rest, once the walls move at a shear rate of 1."""
        ks = 2 * np.pi * np.arange(1, N_WAVES)
        return z + np.sin(np.outer(z, ks)) @ self.waves(
            ks, time, 2 * np.cos(ks / 2) / ks, 0)

    def channel(self, z: Array, time: float) -> Array:
        """From rest, under the pressure gradient -1."""
        ks = np.pi * np.arange(1, 2 * N_WAVES, 2)
        return np.cos(np.outer(z, ks)) @ self.waves(
            ks, time, 0, 4 * np.sin(ks / 2) / ks)

    def oscillating(self, z: Array, time: float, frequency: float) -> Array:
        """Long after the start. The upper wall moves at sin(w t) alone."""
        viscosity = self.solvent + (1 - self.solvent) / (
            1 + 1j * frequency * self.relaxation_time)
        k = np.sqrt(1j * frequency * self.density / viscosity)
        return (np.exp(1j * frequency * time) * np.sinh(k * (z + 1 / 2))
                / np.sinh(k)).imag


def _invert_laplace(transform: Callable[[Any], Any], times: Array) -> Array:
    """Along Talbot's contour."""
    n = 24
    theta = np.pi * (np.arange(n) + 0.5) / n
    cotangent = 1 / np.tan(theta)
    radius = 2 * n / 5 / times[:, np.newaxis]
    s = radius * theta * (cotangent + 1j)
    ds = radius * (cotangent - theta * (1 + cotangent**2) + 1j)
    return (np.exp(s * times[:, np.newaxis]) * transform(s) * ds).imag.mean(1)


def falling_speed(times: Array, ratio: float) -> Array:
    """Of a slow sphere from rest, over its last speed, by Basset's equation.

    The radius and the kinematic viscosity are 1, and `ratio` is the sphere's
    density over the fluid's.
    """
    return _invert_laplace(
        lambda s: 1 / s / (1 + np.sqrt(s) + (2 * ratio + 1) / 9 * s), times)


def fading_spin(times: Array, ratio: float) -> Array:
    """Likewise, of a sphere that starts with a spin of 1 in fluid at rest."""
    inertia = ratio / 15
    return _invert_laplace(
        lambda s: inertia / (inertia * s + 1 + s / 3 / (1 + np.sqrt(s))), times)

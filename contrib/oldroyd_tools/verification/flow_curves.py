"""Exact results for fluids that are given by a flow curve."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize
from scipy.special import roots_legendre

from ..results import Array
from .setups import Settings


@dataclass(frozen=True)
class Fluid:
    settings: Settings
    stress: Callable[[float], float]  # In steady shear at a rate.

    def rate(self, stress: float) -> float:
        least = 1e-14
        if self.stress(least) >= stress:
            return 0.0
        return float(optimize.brentq(lambda g: self.stress(g) - stress,
                                     least, 1e9, xtol=1e-14))

    def flow_rate(self, wall_stress: float, is_pipe: bool) -> float:
        """In a pipe of diameter 1, or in a slit of height and width 1.

        The stress is linear in the distance s from the middle, so this is the
        integral of the rate times πs² or 2s.
        """
        value, _ = integrate.quad(
            lambda s: (np.pi * s * s if is_pipe else 2 * s)
            * self.rate(2 * s * wall_stress), 0, 0.5, limit=200)
        return float(value)


def carreau(index: float = 0.5, time: float = 1, at_infinity: float = 0,
            yasuda: float = 2) -> Fluid:
    return Fluid(
        {"Fluid/Model": "Carreau", "Fluid/Power-law index": index,
         "Fluid/Time constant": time, "Fluid/Yasuda exponent": yasuda,
         "Fluid/Infinite-shear viscosity": at_infinity},
        lambda g: g * (at_infinity + (1 - at_infinity)
                       * (1 + (time * g)**yasuda)**((index - 1) / yasuda)))


def herschel_bulkley(yield_stress: float, index: float) -> Fluid:
    return Fluid({"Fluid/Model": "Herschel-Bulkley",
                  "Fluid/Yield stress": yield_stress,
                  "Fluid/Power-law index": index},
                 lambda g: yield_stress + g**index)


def saramito(yield_stress: float, time: float, solvent: float) -> Fluid:
    """With κ = 1 − τy/|τ|, it has τxz = ηp·g/κ and N1 = 2λ·g·τxz/κ."""
    def stress(g: float) -> float:
        def excess(shear: float) -> float:
            first_normal = 2 * time * shear**2 / (1 - solvent)
            size = np.hypot(shear, first_normal / np.sqrt(3))
            return float(shear * (1 - yield_stress / size) - (1 - solvent) * g)

        return solvent * g + float(optimize.brentq(
            excess, 1e-9, 2 * (yield_stress + g), xtol=1e-14))

    return Fluid({"Fluid/Model": "Saramito", "Fluid/Relaxation time": time,
                  "Fluid/Yield stress": yield_stress,
                  "Fluid/Solvent viscosity": solvent}, stress)


def creep_strain(time: Array, relaxation: float, retardation: float) -> Array:
    """Of Oldroyd-B fluid, for a stress equal to its viscosity from t = 0 on."""
    time = np.maximum(time, 0)
    return time - (relaxation - retardation) * np.expm1(-time / retardation)


def first_order_integrals() -> tuple[float, float]:
    """What a viscosity 1 + k·g² adds to a sphere's drag and xz stresslet.

    Both are over k, at a radius, speed and shear rate of 1. By the reciprocal
    theorem, the power grows by k∫g⁴ over the Newtonian flow. In shear, part
    of that is the fluid's own mean stress, k∫g²·2Dxz. The terms that are
    linear in the disturbance would converge only conditionally. Over the fluid
    they add up to the rate times the sphere's volume, which does not deform.
    """
    nodes, weights = roots_legendre(24)
    s, cosine, angle = np.meshgrid((nodes + 1) / 2, nodes,
                                   np.pi * np.arange(32) / 16, indexing="ij")
    volume = np.outer(weights / 2, weights)[..., None] * np.pi / 16 / s**4
    sine = np.sqrt(1 - cosine**2)
    points = np.stack([sine * np.cos(angle), sine * np.sin(angle), cosine]) / s

    def strain_of(velocity: Callable[[Array], Array]) -> Array:
        gradient = np.stack([
            velocity(points + 1e-30j * axis[:, None, None, None]).imag / 1e-30
            for axis in np.eye(3)])
        return np.asarray(gradient + gradient.swapaxes(0, 1))

    def translation(x: Array) -> Array:
        r = np.sqrt((x * x).sum(0))
        u = 0.75 * (r**-3 - r**-5) * x[2] * x
        u[2] += 0.75 / r + 0.25 * r**-3
        return np.asarray(u)

    def shear(x: Array) -> Array:
        r = np.sqrt((x * x).sum(0))
        return np.asarray(2.5 * (r**-7 - r**-5) * x[0] * x[2] * x
                          - 0.5 * r**-5 * np.stack([x[2], 0 * x[1], x[0]]))

    drag = np.sum(volume * ((strain_of(translation)**2).sum((0, 1)) / 2)**2)
    disturbance = strain_of(shear)
    xz = disturbance[0, 2]
    square = 1 + 2 * xz + (disturbance**2).sum((0, 1)) / 2
    stresslet = 4 / 3 * np.pi + np.sum(
        volume * (square**2 - square * (1 + xz) - xz))
    return float(drag), float(stresslet)

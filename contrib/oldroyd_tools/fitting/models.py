"""The fluid models in steady shear, and the fit of their nonlinear constant.

Each function takes Wi = lambda * rate and the constant. It returns a mode's
viscosity and N1 over those of Oldroyd-B, which are eta and 2 eta Wi * rate.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import lambertw

from ..results import Array
from .measurements import FlowCurve
from .spectrum import Spectrum


def _oldroyd_b(wi: Array, _: float) -> tuple[Array, Array]:
    return np.ones_like(wi), np.ones_like(wi)


def _giesekus(wi: Array, alpha: float) -> tuple[Array, Array]:
    # The usual f = (1 - chi) / (1 + (1 - 2 alpha) chi), rearranged so that
    # nothing cancels at small Wi.
    chi = np.sqrt(2 / (1 + np.sqrt(1 + 16 * alpha * (1 - alpha) * wi**2)))
    divisor = 1 + (1 - 2 * alpha) * chi
    f_over_alpha_wi2 = 4 * (1 - alpha) * chi**4 / ((1 + chi) * divisor)
    f = alpha * wi**2 * f_over_alpha_wi2
    return ((1 - f)**2 / (1 + (1 - 2 * alpha) * f),
            f_over_alpha_wi2 * (1 - alpha * f) / (1 - f))


def _fene_p(wi: Array, extensibility: float) -> tuple[Array, Array]:
    # The real root of f^3 - f^2 = 2 Wi^2 / L^2.
    f = (1 + 2 * np.cosh(np.arccosh(1 + 27 * wi**2 / extensibility) / 3)) / 3
    return 1 / f, 1 / f**2


def _ptt(wi: Array, epsilon: float) -> tuple[Array, Array]:
    # The root of f^2 ln f = 2 epsilon Wi^2.
    f = np.exp(lambertw(4 * epsilon * wi**2).real / 2)
    return 1 / f, 1 / f**2


@dataclass(frozen=True)
class Model:
    name: str
    thinning: Callable[[Array, float], tuple[Array, Array]]
    key: str = ""  # That of the constant, if the model has one.
    weakest: float = 0  # The constants that thin least and most.
    strongest: float = 0


MODELS = {model.name: model for model in (
    Model("Oldroyd-B", _oldroyd_b),
    Model("Giesekus", _giesekus, "Mobility factor", 1e-6, 0.99),
    Model("FENE-P", _fene_p, "Extensibility", 1e7, 3.01),
    Model("PTT", _ptt, "PTT epsilon", 1e-7, 10))}


@dataclass(frozen=True)
class Fluid:
    spectrum: Spectrum
    model: Model
    constant: float = 0

    def steady_shear(self, rate: Array) -> tuple[Array, Array]:
        """The viscosity and N1."""
        wi = np.outer(rate, self.spectrum.times)
        shear, normal = self.model.thinning(wi, self.constant)
        viscosities = self.spectrum.viscosities
        return (self.spectrum.solvent + shear @ viscosities,
                2 * rate * ((wi * normal) @ viscosities))


def flow_misfit(fluid: Fluid, curve: FlowCurve) -> float:
    """The mean square of the relative errors."""
    viscosity, n1 = fluid.steady_shear(curve.rate)
    # Where N1 is far below the shear stress, what is measured is mostly noise.
    stress = curve.viscosity * curve.rate
    ratios = [viscosity / curve.viscosity, (n1 + stress) / (curve.n1 + stress)]
    return float(np.nanmean(np.log(ratios)**2))


def fit_constant(spectrum: Spectrum, model: Model, curve: FlowCurve) -> Fluid:
    """One constant serves all modes, which stay as the moduli gave them."""
    def misfit(logarithm: float) -> float:
        return flow_misfit(Fluid(spectrum, model, np.exp(logarithm)), curve)

    # The misfit is flat where nothing thins, so a scan brackets the minimum.
    scan = np.sort(np.log(np.geomspace(model.weakest, model.strongest, 60)))
    i = int(np.argmin([misfit(logarithm) for logarithm in scan]))
    bracket = scan[max(i - 1, 0)], scan[min(i + 1, scan.size - 1)]
    best = minimize_scalar(misfit, bounds=bracket, method="bounded").x
    return Fluid(spectrum, model, float(np.exp(best)))

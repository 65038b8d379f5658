"""Fit laws to a flow curve by least squares, with standard errors.

The residuals are relative errors, and the unknowns are logarithms.
"""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from ..launch import UserError
from ..results import Array
from . import laws
from .laws import Constants, Law
from .measurements import FlowCurve, Sweep

# No constant is spent on a misfit below this, however smooth the data are.
RESOLUTION = 0.001
# What more constants must gain in the information criterion. With no such
# margin, noise alone buys a constant in about one data set of fifteen.
STRONG_EVIDENCE = 6


@dataclass(frozen=True)
class LawFit:
    law: Law
    constants: Constants
    errors: Constants  # One standard deviation, of those that were fitted.
    at_limit: list[str]  # The keys that ended at a limit of their range.
    residuals: Array  # ln(fitted / measured), of the viscosity.
    score: float  # The Bayesian information criterion. Less is better.

    @property
    def misfit(self) -> float:
        return _rms(self.residuals)

    def steady_shear(self, rate: Array) -> tuple[Array, Array]:
        return self.law.steady_shear(rate, self.constants)

    def moduli(self, frequency: Array) -> tuple[Array, Array]:
        return laws.unyielded_moduli(frequency, self.constants)


def rank_laws(candidates: Iterable[Law], curve: FlowCurve,
              sweep: Sweep | None = None) -> list[LawFit]:
    """The fits of those laws for which there are enough data.

    The chosen one comes first: the simplest that no other clearly beats.
    """
    problems = [_Problem(law, curve, sweep) for law in candidates]
    rates = np.unique(problems[0].rate).size
    fits = [problem.solve() for problem in problems
            if len(problem.law.free) < rates]
    if not fits:
        law = problems[0].law
        raise UserError(
            f"{curve.place}: {rates} shear rates are too few for the "
            f"{len(law.free)} constants of {law.name} and their errors. Choose "
            "a simpler --model, or a wider --rate-range.")
    fits.sort(key=lambda fit: fit.score)
    chosen = min((fit for fit in fits
                  if fit.score < fits[0].score + STRONG_EVIDENCE),
                 key=lambda fit: len(fit.law.free))
    return sorted(fits, key=lambda fit: fit is not chosen)


def best_of_each(fits: list[LawFit]) -> list[LawFit]:
    """The first fit of each name, as a law may come in several forms."""
    by_name: dict[str, LawFit] = {}
    for fit in fits:
        by_name.setdefault(fit.law.name, fit)
    return list(by_name.values())


def shows_solvent(sweep: Sweep) -> bool:
    """Whether G'' grows like the frequency. That of most gels is flat."""
    known = np.isfinite(sweep.loss)
    x, y = np.log([sweep.frequency, sweep.loss])[:, known]
    return bool(np.polyfit(x, y, 1)[0] > 0.8)


class _Problem:
    def __init__(self, law: Law, curve: FlowCurve, sweep: Sweep | None) -> None:
        self.law, self.curve, self.sweep = law, curve, sweep
        known = np.isfinite(curve.viscosity)
        self.rate, self.viscosity = curve.rate[known], curve.viscosity[known]
        self.uses_loss = sweep is not None and shows_solvent(sweep)

    def solve(self) -> LawFit:
        lows, guesses, highs = zip(*map(self._range, self.law.free))
        bounds = np.log([lows, highs])
        starts = [np.clip(np.log(guess), bounds[0] + 0.01, bounds[1] - 0.01)
                  for guess in itertools.product(*guesses)]
        noises = np.ones(len(self._residuals(starts[0])))

        def weighted(x: Array) -> Array:
            return np.concatenate([part / noise for part, noise
                                   in zip(self._residuals(x), noises)])

        def refine(x: Array) -> Array:
            return least_squares(weighted, x, bounds=bounds, max_nfev=200,
                                 ftol=1e-10, gtol=1e-13).x

        def cost(x: Array) -> float:
            return _rms(weighted(x))

        x = min(map(refine, sorted(starts, key=cost)[:2]), key=cost)
        # Each measured quantity has its own noise, which its misfit shows.
        for _ in range(2 if noises.size > 1 else 0):
            noises[:] = [np.hypot(_rms(part), RESOLUTION)
                         for part in self._residuals(x)]
            x = refine(x)

        at_limit = abs(x - bounds).min(axis=0) < 0.01
        return LawFit(self.law, self.law.constants(np.exp(x)),
                      self._errors(x, weighted),
                      list(itertools.compress(self.law.free, at_limit)),
                      self._residuals(x)[0], self._score(x))

    def _range(self, key: str) -> tuple[float, Iterable[float], float]:
        """An unknown's least value, some first guesses, and its greatest."""
        rate, viscosity = self.rate, self.viscosity
        stress, indices = rate * viscosity, np.array([0.2, 0.5, 1, 1.5])
        least, most = viscosity.min(), viscosity.max()
        times = np.geomspace(1 / rate[-1], 3 / rate[0], 7)
        match key:
            case laws.VISCOSITY if self.law.model == "Saramito":
                return 1e-3 * least, [0.1 * least, 0.8 * least], 10 * most
            case laws.VISCOSITY:
                return 1e-3 * least, [viscosity[0]], 1e3 * most
            case laws.INFINITE_SHEAR | laws.SOLVENT:
                return 1e-4 * least, [0.1 * least, 0.7 * least], most
            case laws.YIELD_STRESS:
                return (1e-5 * stress.min(), [0.8 * stress.min()],
                        1e3 * stress.max())
            case laws.CONSISTENCY:
                guesses = stress[-1] / rate[-1]**indices
                return (1e-6 * guesses.min(), [*guesses, *guesses / 5],
                        1e6 * guesses.max())
            case laws.TIME_CONSTANT:
                return 1e-2 * times[0], times, 1e2 * times[-1]
            case laws.RELAXATION_TIME:
                return 1e-6 * times[0], times / 100, 1e4 * times[-1]
            case laws.INDEX:
                return 0.05, indices, 2
        return 0.1, [1], 10  # Yasuda's exponent.

    def _residuals(self, x: Array) -> list[Array]:
        """One array for each measured quantity, the viscosity first."""
        curve, c = self.curve, self.law.constants(np.exp(x))
        viscosity, n1 = self.law.steady_shear(curve.rate, c)
        ratios = [viscosity / curve.viscosity]
        if self.law.model == "Saramito":
            # An N1 far below the shear stress is mostly noise.
            floor = 0.1 * curve.viscosity * curve.rate
            ratios.append((n1 + floor) / (curve.n1 + floor))
        if self.sweep:
            storage, loss = laws.unyielded_moduli(self.sweep.frequency, c)
            ratios.append(storage / self.sweep.storage)
            if self.uses_loss:
                ratios.append(loss / self.sweep.loss)
        parts = (np.log(ratio[~np.isnan(ratio)]) for ratio in ratios)
        return [part for part in parts if part.size]

    def _score(self, x: Array) -> float:
        parts = self._residuals(x)
        count = sum(part.size for part in parts)
        # The last factor keeps a few points from buying as many constants.
        return float(
            sum(part.size * np.log(_rms(part)**2 + RESOLUTION**2)
                for part in parts)
            + x.size * np.log(count) * count / (count - x.size))

    def _errors(self, x: Array,
                residuals: Callable[[Array], Array]) -> Constants:
        """From the covariance s^2 (J^T J)^-1, carried over to the constants."""
        def constants(x: Array) -> Array:
            return np.array([*self.law.constants(np.exp(x)).values()])

        r = residuals(x)
        variance = r @ r / (r.size - x.size)
        # Neighbors that err alike, as in a drift, count as fewer points.
        correlation = max(0, float(r[1:] @ r[:-1] / (r @ r or 1)))
        variance *= (1 + correlation) / (1 - correlation)

        _, singular, axes = np.linalg.svd(_jacobian(residuals, x), False)
        spread = _jacobian(constants, x) @ axes.T / np.maximum(singular, 1e-12)
        errors = np.sqrt(variance * np.sum(spread**2, axis=1))
        return {key: float(error) for key, error
                in zip(self.law.constants(np.exp(x)), errors)
                if key in self.law.free}


def _jacobian(function: Callable[[Array], Array], x: Array) -> Array:
    step = 1e-4
    return np.column_stack([function(x + shift) - function(x - shift)
                            for shift in step * np.eye(x.size)]) / (2 * step)


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))

"""Fit a solvent and Maxwell modes to a frequency sweep:

    G' + i G'' = i w (eta_s + sum_k eta_k / (1 + i w lambda_k)).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
from scipy.optimize import least_squares, nnls

from ..launch import UserError
from ..results import Array
from .measurements import Sweep

MOST_MODES = 16  # The solver's limit.
# A rheometer's error in the phase moves each modulus by a share of |G*|. So the
# error of a modulus is relative to itself plus this share.
PHASE_SHARE = 0.1
# No mode is spent on a misfit below this, however smooth the data are.
RESOLUTION = 0.005
# The share of G'' that a solvent may have if it only stands in for none.
STAND_IN_SHARE = 0.002
# The solver finds the solvent by subtraction, and refuses a share of the
# viscosity below half of this.
LEAST_SOLVENT_SHARE = 2e-12


class Solvent(Enum):
    FITTED = auto()
    GIVEN = auto()
    STAND_IN = auto()
    RAISED = auto()


@dataclass(frozen=True)
class Spectrum:
    times: Array
    viscosities: Array
    solvent: float

    @property
    def viscosity(self) -> float:
        return float(self.solvent + self.viscosities.sum())

    def moduli(self, frequency: Array) -> tuple[Array, Array]:
        storage, loss = _unit_modes(frequency, self.times) @ self.viscosities
        return storage, loss + self.solvent * frequency


def fit_spectrum(sweep: Sweep, modes: int | None = None,
                 solvent: float | None = None) -> tuple[Spectrum, Solvent]:
    """The modes, longest first, and where the solvent's viscosity is from."""
    spectrum, origin = _fit(sweep, modes, solvent)
    least = LEAST_SOLVENT_SHARE * spectrum.viscosity
    if spectrum.solvent < least:
        return replace(spectrum, solvent=least), Solvent.RAISED
    return spectrum, origin


def _fit(sweep: Sweep, modes: int | None,
         solvent: float | None) -> tuple[Spectrum, Solvent]:
    problem = _Problem(sweep, solvent)
    _check_request(problem, modes)
    best = problem.search(modes)
    if solvent is not None:
        return best, Solvent.GIVEN

    melt = _Problem(sweep, problem.stand_in)
    without = melt.refine(best)
    if melt.score(without) <= problem.score(best):
        return without, Solvent.STAND_IN
    return best, Solvent.FITTED


def _check_request(problem: "_Problem", modes: int | None) -> None:
    place = problem.sweep.place
    if modes and modes > problem.most_modes:
        raise UserError(f"{place}: {problem.data.size} values are too few for "
                        f"{modes} modes. Give --modes {problem.most_modes} or "
                        "fewer.")
    if (problem.solvent or 0) >= (limit := np.nanmax(problem.dynamic)):
        raise UserError(f"{place}: The whole fluid has only {limit:.3g} Pa s. "
                        "Give a smaller --solvent-viscosity, in Pa s.")


def _unit_modes(frequency: Array, times: Array) -> Array:
    """G' and G'' of modes of unit viscosity, by [modulus, frequency, mode]."""
    x = np.outer(frequency, times)
    loss = frequency[:, None] / (1 + x**2)
    return np.stack([x * loss, loss])


class _Problem:
    """Least squares in the logarithms of the times and the viscosities.

    The solvent's viscosity is the last unknown, unless `solvent` fixes it.
    """

    def __init__(self, sweep: Sweep, solvent: float | None) -> None:
        self.sweep, self.solvent = sweep, solvent
        w, moduli = sweep.frequency, np.stack([sweep.storage, sweep.loss])
        self.known = np.isfinite(moduli)
        self.data = moduli[self.known]
        size = np.sqrt(np.nansum(moduli**2, axis=0))
        self.offset = PHASE_SHARE * np.stack([size, size])[self.known]
        self.unit_solvent = np.stack([0 * w, w])[self.known]
        self.most_modes = min(MOST_MODES, (self.data.size - 2) // 2)

        self.dynamic = sweep.loss / w  # The viscosity in phase with the rate.
        self.stand_in = STAND_IN_SHARE * float(np.nanmin(self.dynamic))
        # Noise in G' is best fitted by an endlessly slow mode, of any
        # viscosity. So modes may lie far below the lowest frequency only if the
        # fluid is elastic there: one mode has lambda w = G'/G''.
        elasticity = sweep.storage / sweep.loss
        reach = 1 + 10 * elasticity[np.isfinite(elasticity)][0]
        self.time_range = 0.03 / w[-1], reach / w[0]

    def search(self, modes: int | None) -> Spectrum:
        """Add modes up to that number, or until two more have not paid."""
        fits: list[Spectrum] = []
        for count in range(1, (modes or self.most_modes) + 1):
            starts = self._starts(fits[-1].times if fits else np.empty(0))
            fits.append(min(map(self.refine, starts), key=self.score))
            best = min(fits, key=self.score)
            if not modes and count >= best.times.size + 2:
                break
        return fits[-1] if modes else best

    def score(self, spectrum: Spectrum) -> float:
        """The Bayesian information criterion. Less is better."""
        unknowns = 2 * spectrum.times.size + (self.solvent is None)
        variance = np.mean(self._residuals(spectrum)**2) + RESOLUTION**2
        count = self.data.size
        return float(count * np.log(variance) + unknowns * np.log(count))

    def refine(self, start: Spectrum) -> Spectrum:
        ones = np.ones(start.times.size)
        shortest, longest = self.time_range
        least, most = 1e-3 * self.stand_in, 1e12 * np.nanmax(self.dynamic)
        low = self._pack(shortest * ones, least * ones, self.stand_in)
        high = self._pack(longest * ones, most * ones, most)
        x = self._pack(start.times, start.viscosities, start.solvent)
        x = least_squares(lambda x: self._residuals(self._unpack(x)),
                          np.clip(x, low + 1e-6, high - 1e-6), self._jacobian,
                          (low, high), ftol=1e-6, max_nfev=150).x
        found = self._unpack(x)
        order = np.argsort(-found.times)
        return Spectrum(found.times[order], found.viscosities[order],
                        found.solvent)

    def _starts(self, times: Array) -> Iterator[Spectrum]:
        """Guesses with one mode more: evenly spread, or with the best added."""
        w = self.sweep.frequency
        spread = np.geomspace(1 / w[-1], 1 / w[0], 2 * times.size + 3)[1::2]
        yield self._linear_fit(spread)
        yield min((self._linear_fit(np.append(times, time))
                   for time in np.geomspace(*self.time_range, 30)),
                  key=self.score)

    def _linear_fit(self, times: Array) -> Spectrum:
        """The viscosities that suit these times."""
        basis = _unit_modes(self.sweep.frequency, times)[self.known]
        target = self.data - (self.solvent or 0) * self.unit_solvent
        if self.solvent is None:
            basis = np.column_stack([basis, self.unit_solvent])
        scale = self.data + self.offset
        basis = basis / scale[:, None]
        largest = basis.max(axis=0)
        shares = nnls(basis / largest, target / scale, maxiter=1000)[0]
        # In logarithms, a viscosity that starts near zero could never grow.
        viscosities = np.maximum(shares, 1e-3) / largest
        return Spectrum(times, viscosities[:times.size],
                        self.solvent or viscosities[-1])

    def _pack(self, times: Array, viscosities: Array, solvent: float) -> Array:
        return np.log([*times, *viscosities,
                       *([solvent] if self.solvent is None else [])])

    def _unpack(self, x: Array) -> Spectrum:
        values, count = np.exp(x), x.size // 2
        return Spectrum(values[:count], values[count:2 * count],
                        self.solvent or values[-1])

    def _model(self, spectrum: Spectrum) -> Array:
        moduli = np.stack(spectrum.moduli(self.sweep.frequency))
        return moduli[self.known] + self.offset

    def _residuals(self, spectrum: Spectrum) -> Array:
        return np.log(self._model(spectrum) / (self.data + self.offset))

    def _jacobian(self, x: Array) -> Array:
        spectrum, w = self._unpack(x), self.sweep.frequency
        modes = _unit_modes(w, spectrum.times) * spectrum.viscosities
        lag = 2 / (1 + np.outer(w, spectrum.times)**2)
        by_time = modes * np.stack([lag - 1, lag - 2])
        columns = np.column_stack([by_time[self.known], modes[self.known],
                                   spectrum.solvent * self.unit_solvent])
        return columns[:, :x.size] / self._model(spectrum)[:, None]

"""The laws that a flow curve can determine, in steady shear.

Their constants go by the solver's keys. A `Law` is one of the solver's models
with some constants held: Bingham's is Herschel-Bulkley's with an index of 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ..results import Array

Constants = dict[str, float]

VISCOSITY = "Viscosity"
INFINITE_SHEAR = "Infinite-shear viscosity"
TIME_CONSTANT = "Time constant"
INDEX = "Power-law index"
YASUDA = "Yasuda exponent"
YIELD_STRESS = "Yield stress"
CONSISTENCY = "Consistency"
SOLVENT = "Solvent viscosity"
RELAXATION_TIME = "Relaxation time"

# Each key's unit, in the order in which they are printed.
UNITS = {YIELD_STRESS: "Pa", VISCOSITY: "Pa s", SOLVENT: "Pa s",
         INFINITE_SHEAR: "Pa s", CONSISTENCY: "Pa s^n", TIME_CONSTANT: "s",
         RELAXATION_TIME: "s", INDEX: "", YASUDA: ""}

# The solver's own share of solvent, for data that do not show one.
DEFAULT_SOLVENT_SHARE = 1 / 8


def _newtonian(rate: Array, c: Constants) -> tuple[Array, Array]:
    return c[VISCOSITY] + 0 * rate, 0 * rate


def _carreau(rate: Array, c: Constants) -> tuple[Array, Array]:
    a = c[YASUDA]
    thinning = (1 + (c[TIME_CONSTANT] * rate)**a)**((c[INDEX] - 1) / a)
    return (c[INFINITE_SHEAR] + (c[VISCOSITY] - c[INFINITE_SHEAR]) * thinning,
            0 * rate)


def _herschel_bulkley(rate: Array, c: Constants) -> tuple[Array, Array]:
    return (c[YIELD_STRESS] + c[CONSISTENCY] * rate**c[INDEX]) / rate, 0 * rate


def _saramito(rate: Array, c: Constants) -> tuple[Array, Array]:
    """With the polymer's shear stress s and its modulus G, N1 = 2 s^2 / G.

    Then |tau|^2 = s^2 + N1^2 / 3, and s (1 - tau_y / |tau|) = eta_p rate. The
    left side grows with s, so bisection finds it.
    """
    modulus = elastic_modulus(c)
    viscous = (c[VISCOSITY] - c[SOLVENT]) * rate
    low, high = viscous, viscous + c[YIELD_STRESS]
    for _ in range(55):
        s = np.sqrt(low * high)
        plastic = c[YIELD_STRESS] / np.sqrt(1 + 4 / 3 * (s / modulus)**2)
        is_above = s > viscous + plastic
        low, high = np.where(is_above, low, s), np.where(is_above, s, high)
    return c[SOLVENT] + s / rate, 2 * s**2 / modulus


def elastic_modulus(c: Constants) -> float:
    return (c[VISCOSITY] - c[SOLVENT]) / c[RELAXATION_TIME]


def unyielded_moduli(frequency: Array, c: Constants) -> tuple[Array, Array]:
    """Below its yield stress, Saramito's fluid is a Kelvin-Voigt solid."""
    return elastic_modulus(c) + 0 * frequency, c[SOLVENT] * frequency


_STEADY_SHEAR = {"Newtonian": _newtonian, "Carreau": _carreau,
                 "Herschel-Bulkley": _herschel_bulkley, "Saramito": _saramito}


@dataclass(frozen=True)
class Law:
    name: str
    model: str  # The solver's.
    free: tuple[str, ...]
    held: Constants = field(default_factory=dict)

    def steady_shear(self, rate: Array, c: Constants) -> tuple[Array, Array]:
        """The viscosity and N1."""
        return _STEADY_SHEAR[self.model](rate, c)

    def constants(self, unknowns: Array) -> Constants:
        """Any positive unknowns give a fluid that the solver accepts.

        For that, the viscosity's unknown is its excess over the one that
        remains at high rates.
        """
        c = self.held | dict(zip(self.free, map(float, unknowns)))
        if self.model == "Saramito":
            share = DEFAULT_SOLVENT_SHARE
            c.setdefault(SOLVENT, c[VISCOSITY] * share / (1 - share))
        if VISCOSITY in c:
            c[VISCOSITY] += c.get(INFINITE_SHEAR, 0) + c.get(SOLVENT, 0)
        return {key: c[key] for key in UNITS if key in c}

    def holding(self, given: Constants) -> "Law":
        return replace(self, held=self.held | given, free=tuple(
            key for key in self.free if key not in given))

    def freeing(self, key: str, name: str | None = None) -> "Law":
        held = {other: self.held[other] for other in self.held if other != key}
        return Law(name or self.name, self.model, (*self.free, key), held)


NEWTONIAN = Law("Newtonian", "Newtonian", (VISCOSITY,))
HERSCHEL_BULKLEY = Law("Herschel-Bulkley", "Herschel-Bulkley",
                       (YIELD_STRESS, CONSISTENCY, INDEX))
POWER_LAW = replace(HERSCHEL_BULKLEY.holding({YIELD_STRESS: 0}),
                    name="power law")
BINGHAM = replace(HERSCHEL_BULKLEY.holding({INDEX: 1}), name="Bingham")
CARREAU = Law("Carreau", "Carreau", (VISCOSITY, TIME_CONSTANT, INDEX),
              {INFINITE_SHEAR: 0, YASUDA: 2})
CARREAU_YASUDA = CARREAU.freeing(YASUDA, "Carreau-Yasuda")
SARAMITO = Law("Saramito", "Saramito",
               (YIELD_STRESS, VISCOSITY, RELAXATION_TIME))

INELASTIC = (NEWTONIAN, POWER_LAW, BINGHAM, HERSCHEL_BULKLEY, CARREAU,
             CARREAU_YASUDA)


def inelastic_laws(name: str | None, solvent: float | None) -> Iterator[Law]:
    """The forms of the named law, or of all, among which the data choose."""
    for law in INELASTIC:
        if law.model != "Carreau":
            if name in (None, law.name):
                yield law
        elif name in (None, law.name, law.model):
            yield law.holding({INFINITE_SHEAR: solvent or 0})
            if solvent is None:
                yield law.freeing(INFINITE_SHEAR)

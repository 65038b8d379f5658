"""Fit Saramito's model, which needs some measure of elasticity."""

import numpy as np

from ..launch import UserError
from .laws import (BINGHAM, CONSISTENCY, RELAXATION_TIME, SARAMITO, SOLVENT,
                   YIELD_STRESS)
from .measurements import FlowCurve, Sweep
from .regression import LawFit, rank_laws, shows_solvent


def fit_saramito(curve: FlowCurve, sweep: Sweep | None, time: float | None,
                 solvent: float | None) -> LawFit:
    has_n1 = np.isfinite(curve.n1 * curve.viscosity).any()
    if not (sweep or has_n1 or time):
        raise _lack_of_elasticity(curve)

    law = SARAMITO.holding({RELAXATION_TIME: time}) if time else SARAMITO
    # The shear stress shows little but the sum of the two viscosities.
    if solvent:
        candidates = [law.holding({SOLVENT: solvent})]
    elif sweep and shows_solvent(sweep):
        candidates = [law.freeing(SOLVENT)]
    elif has_n1:
        candidates = [law, law.freeing(SOLVENT)]
    else:
        candidates = [law]
    return rank_laws(candidates, curve, sweep)[0]


def _lack_of_elasticity(curve: FlowCurve) -> UserError:
    # Without elasticity, Saramito's fluid is Bingham's.
    bingham = rank_laws([BINGHAM], curve)[0].constants
    return UserError(
        f"{curve.place}: The shear stress gives a yield stress of about "
        f"{bingham[YIELD_STRESS]:.3g} Pa and a viscosity of "
        f"{bingham[CONSISTENCY]:.3g} Pa s, but not Saramito's relaxation time. "
        "Give a table of moduli, a column of N1 or --relaxation-time, or use "
        "--model Bingham, which has no elasticity.")
